using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Series;

namespace LoadForecast.Core;

/// <summary>
/// The trained models of some meters: fit them once, and forecast from newer readings as often as you like. It holds no
/// readings, never changes, and is safe to share between threads.
/// </summary>
public sealed class FittedFleet
{
    private readonly FitOptions _options;
    private readonly PooledModels _pooled;
    private readonly Dictionary<string, FittedMeter> _fits;

    private FittedFleet(FitOptions options, PooledModels pooled, Dictionary<string, FittedMeter> fits)
    {
        _options = options;
        _pooled = pooled;
        _fits = fits;
    }

    /// <summary>The meters that have a fit of their own.</summary>
    public IReadOnlyCollection<string> MeterIds => _fits.Keys;

    /// <summary>Trains the pooled models that the meters call for, and fits each meter.</summary>
    /// <exception cref="ArgumentException">An option or a meter is not valid, or two meters have one id.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static FittedFleet Fit(
        IEnumerable<MeterData> meters,
        ForecastOptions? options = null,
        CancellationToken cancellationToken = default
    ) => FitAndForecast(meters, options, trained: null, cancellationToken).Fleet;

    /// <summary>Reads what <see cref="Save"/> wrote, to the end of the stream, and leaves the stream open.</summary>
    /// <exception cref="InvalidDataException">It is damaged, or was saved by a newer release.</exception>
    public static FittedFleet Load(Stream stream)
    {
        using var bytes = new MemoryStream();
        stream.CopyTo(bytes);
        if (
            StoredBytes.Read<SavedFleet>(bytes.ToArray())
            is not { Options: not null, Pooled: not null, Fits: not null } saved
        )
        {
            throw new InvalidDataException("The stream does not hold a saved fleet.");
        }

        return new FittedFleet(saved.Options, new PooledModels(saved.Pooled.Select(PooledModel.FromBytes)), saved.Fits);
    }

    /// <summary>
    /// Fits each meter again, but keeps the pooled models, which is much quicker than <see cref="Fit"/>. The service
    /// does this every week, and trains pooled models every four.
    /// </summary>
    /// <param name="meters">The meters of the new fleet.</param>
    /// <param name="options">Its model and window are not used: those of the first fit stay.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ArgumentException">An option or a meter is not valid, or two meters have one id.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public FittedFleet Refit(
        IEnumerable<MeterData> meters,
        ForecastOptions? options = null,
        CancellationToken cancellationToken = default
    ) => FitAndForecast(meters, options, new FittedFleet(_options, _pooled, []), cancellationToken).Fleet;

    /// <summary>Forecasts meters from their last complete hours, and their groups, without training.</summary>
    /// <param name="meters">
    /// Any of the fleet's, each with at least its last 91 days of readings. One that is new is fitted for this call.
    /// </param>
    /// <param name="options">Its model and window are not used: those of the fit stay.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ArgumentException">An option or a meter is not valid, or two meters have one id.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public ForecastSet Forecast(
        IEnumerable<MeterData> meters,
        ForecastOptions? options = null,
        CancellationToken cancellationToken = default
    ) => FitAndForecast(meters, options, this, cancellationToken).Forecasts;

    /// <summary>Writes the models to a stream, and leaves it open.</summary>
    public void Save(Stream stream) =>
        stream.Write(
            StoredBytes.Write(new SavedFleet(_options, [.. _pooled.All.Select(model => model.ToBytes())], _fits))
        );

    /// <param name="trained">Gives the pooled models and any fits that stay; null to train everything.</param>
    internal static (FittedFleet Fleet, ForecastSet Forecasts) FitAndForecast(
        IEnumerable<MeterData> meters,
        ForecastOptions? options,
        FittedFleet? trained,
        CancellationToken cancellation
    )
    {
        options = LibraryInput.Checked(options);
        var ordered = LibraryInput.Checked(meters);
        cancellation.ThrowIfCancellationRequested();
        var weather = LibraryInput.WeatherOf(options.Weather);
        var inputs = LibraryInput.InputsOf(options.Inputs);
        var fitOptions = trained?._options ?? new FitOptions(options.Model, options.WindowHours);
        var forecaster = new FleetForecaster(fitOptions, weather, options.MaxThreads)
        {
            RefitIsDue = (_, _) => false,
            Report = options.Progress is { } progress ? progress.Report : null,
            Cancellation = cancellation,
            WithEvents = options.WithEvents,
            Overrides = LoadOverride.All(options.Overrides),
            Explains = options.Explain,
        };

        var fleet = forecaster.WithInputs([.. ordered.Select(meter => meter.History(weather, inputs))]);
        var pooled = trained?._pooled ?? forecaster.Train(fleet);
        forecaster.Resume(pooled, trained?._fits ?? []);
        var made = forecaster.Forecast(fleet, pooled, options.Hours, withGroups: true);

        var fits = ordered
            .Zip(forecaster.Fits)
            .Where(each => each.Second is { CanForecast: true })
            .ToDictionary(each => each.First.Id, each => each.Second!);
        return (new FittedFleet(fitOptions, pooled, fits), new ForecastSet(fleet, made));
    }

    private sealed record SavedFleet(FitOptions Options, byte[][] Pooled, Dictionary<string, FittedMeter> Fits);
}
