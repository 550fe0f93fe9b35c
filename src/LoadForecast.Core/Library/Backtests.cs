using LoadForecast.Core.Evaluation;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core;

/// <summary>
/// Replays the past: models forecast from each origin with the readings before it, and are then scored.
/// </summary>
public static class Backtests
{
    /// <summary>Runs a backtest, refitting and retraining as the service would.</summary>
    /// <returns>A score for each of the plan's models, and then for each of your own.</returns>
    /// <exception cref="ArgumentException">The input is not valid, or no origin lies within the readings.</exception>
    /// <exception cref="InvalidOperationException">
    /// A model of your own returned other hours than were asked for.
    /// </exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static IReadOnlyList<ModelScore> Run(
        IEnumerable<MeterData> meters,
        BacktestPlan plan,
        ForecastOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        options = LibraryInput.Checked(options);
        var ordered = LibraryInput.Checked(meters);
        var settings = SettingsOf(plan, options) with { Cancellation = cancellationToken };
        var weather = LibraryInput.WeatherOf(options.Weather);
        var inputs = LibraryInput.InputsOf(options.Inputs);
        var fleet = ordered.ConvertAll(meter => meter.History(weather, inputs));
        if (Backtest.Origins(fleet, settings).Length == 0)
        {
            throw new ArgumentException("No origin lies within the readings. Change From or To.", nameof(plan));
        }

        Action<string>? report = options.Progress is { } progress ? progress.Report : null;
        var result = Backtest.Run(fleet, weather, settings, report).As(LibraryInput.QuantityOf(plan.Quantity));
        var ownRuns = plan.OwnModels.Select(model => RunOwn(model, ordered, result));
        return [.. result.Runs.Concat(ownRuns).Select(run => ScoreOf(result, run))];
    }

    private static BacktestOptions SettingsOf(BacktestPlan plan, ForecastOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(plan.StepHours, 1);
        ArgumentOutOfRangeException.ThrowIfNegative(plan.DelayHours);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(plan.DelayHours, Forecaster.MostHours - options.Hours);
        var models = plan.Models ?? [options.Model];
        foreach (var model in models)
        {
            LibraryInput.RequireModel(model, nameof(plan));
        }

        return new BacktestOptions(plan.From.ToUnixTimeSeconds(), options.Hours, plan.StepHours)
        {
            To = plan.To?.ToUnixTimeSeconds(),
            Models = models,
            WindowHours = options.WindowHours,
            DelayHours = plan.DelayHours,
            WeatherForecast = plan.WeatherForecast is { } points ? LibraryInput.WeatherOf(points) : null,
            Threads = options.MaxThreads,
            WithEvents = options.WithEvents,
        };
    }

    /// <param name="meters">In the order of the result's.</param>
    private static ModelRun RunOwn(IForecastModel model, List<MeterData> meters, BacktestResult result)
    {
        var sorted = meters.ConvertAll(meter => meter with { Readings = [.. meter.InOrder()] });
        MeterForecast?[] ForecastFrom(long origin) =>
            [
                .. sorted.Zip(result.Meters, (meter, history) =>
                    ForecastOwn(model, meter, history.Before(origin), origin, result.Options)
                ),
            ];

        var forecasts = Array.ConvertAll(result.Origins, ForecastFrom);
        return new ModelRun(new Variant(model.Name), forecasts, Groups: [], Fits: 0, TimeSpan.Zero, TimeSpan.Zero);
    }

    /// <returns>
    /// Null where the library's models make no forecast either: the meter has no readings yet, or no more.
    /// </returns>
    private static MeterForecast? ForecastOwn(
        IForecastModel model,
        MeterData meter,
        MeterHistory known,
        long origin,
        BacktestOptions settings
    )
    {
        settings.Cancellation.ThrowIfCancellationRequested();
        if (known.IsEmpty || origin - known.Origin >= UnixTime.Hour)
        {
            return null;
        }

        var start = DateTimeOffset.FromUnixTimeSeconds(known.Origin);
        var count = settings.DelayHours + settings.Hours;
        var past = meter with
        {
            Readings = [.. meter.Readings.Where(reading => reading.Start + reading.Length <= start)],
        };
        var hours = model.Forecast(past, start, count);
        if (
            !hours
                .Select(hour => hour.Start)
                .SequenceEqual(Enumerable.Range(0, count).Select(lead => start.AddHours(lead)))
        )
        {
            throw new InvalidOperationException(
                $"The model '{model.Name}' must return {count} consecutive hours from {UnixTime.Format(known.Origin)}."
            );
        }

        var estimates = hours.Select(hour =>
            Estimate.FromInterval(hour.MeanKwh, hour.P10Kwh, hour.P50Kwh, hour.P90Kwh)
        );
        return new MeterForecast(known.Origin, model.Name, [.. estimates], []).WithoutFirst(settings.DelayHours);
    }

    private static ModelScore ScoreOf(BacktestResult result, ModelRun run)
    {
        var scores = new Scores(ScoredPoint.Of(result, run));
        return new ModelScore(
            run.Variant.Model,
            scores.Points,
            scores.Mae,
            scores.MaeRatio,
            scores.Pinball,
            scores.Coverage
        );
    }
}
