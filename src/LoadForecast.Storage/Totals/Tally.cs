using LoadForecast.Storage.Meters;

namespace LoadForecast.Storage.Totals;

/// <summary>Counts over some meters.</summary>
/// <param name="Flagged">Those whose data has a quality flag.</param>
/// <param name="Hours">Their recent complete hours of readings.</param>
internal sealed record Tally(long Meters, long Forecasts, long Flagged, long Hours, LiveErrors Live)
{
    public static Tally Zero { get; } = new(0, 0, 0, 0, default);

    public static Tally Of(MeterRecord meter) =>
        new(
            1,
            meter.Forecast?.Origin is null ? 0 : 1,
            meter.Forecast?.Quality.Flags.Length > 0 ? 1 : 0,
            meter.Forecast?.Quality.Hours ?? 0,
            meter.Live?.Errors ?? default
        );

    public static Tally Sum(IEnumerable<Tally> all) =>
        all.Aggregate(Zero, (a, b) =>
            new Tally(
                a.Meters + b.Meters,
                a.Forecasts + b.Forecasts,
                a.Flagged + b.Flagged,
                a.Hours + b.Hours,
                LiveErrors.Sum([a.Live, b.Live])
            )
        );
}
