using LoadForecast.Core.Models;

namespace LoadForecast.Core;

/// <summary>
/// The library's way in: the models that the service and the command line run, on readings in memory. The same input
/// gives the same result. Each call trains afresh; <see cref="FittedFleet"/> trains once and forecasts often.
/// </summary>
public static class Forecasts
{
    /// <summary>The names that <see cref="ForecastOptions.Model"/> takes.</summary>
    public static IReadOnlyList<string> Models => ModelCatalogue.Names;

    /// <summary>Fits one meter, and forecasts it from its last complete hour.</summary>
    /// <exception cref="ArgumentException">
    /// An option or the meter is not valid, or the meter has no complete hour of readings.
    /// </exception>
    public static HourlyForecast ForMeter(MeterData meter, ForecastOptions? options = null) =>
        ForFleet([meter], options).Meters.Values.SingleOrDefault()
        ?? throw new ArgumentException($"Meter '{meter.Id}' has no complete hour of readings.", nameof(meter));

    /// <summary>
    /// Forecasts meters together, on all cores, which lets them pair, share pooled models and add up to their groups.
    /// </summary>
    /// <exception cref="ArgumentException">An option or a meter is not valid, or two meters have one id.</exception>
    public static ForecastSet ForFleet(IEnumerable<MeterData> meters, ForecastOptions? options = null) =>
        FittedFleet.FitAndForecast(meters, options, trained: null, CancellationToken.None).Forecasts;
}
