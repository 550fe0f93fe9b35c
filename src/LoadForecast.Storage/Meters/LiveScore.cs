using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Storage.Meters;

/// <summary>Sums over the hours for which an issued forecast met its reading. Older hours fade, by half every 14 days.</summary>
/// <param name="Hours">All such hours, unfaded.</param>
/// <param name="ErrorKwh">Of the absolute error of p50.</param>
/// <param name="Covered">Of the hours from p10 to p90.</param>
internal readonly record struct LiveErrors(long Hours, double Weight, double ErrorKwh, double ActualKwh, double Covered)
{
    private static readonly double Fade = Math.Pow(0.5, 1.0 / (14 * 24));

    public static LiveErrors Sum(IEnumerable<LiveErrors> all) =>
        all.Aggregate(default(LiveErrors), (sum, each) =>
            new(
                sum.Hours + each.Hours,
                sum.Weight + each.Weight,
                sum.ErrorKwh + each.ErrorKwh,
                sum.ActualKwh + each.ActualKwh,
                sum.Covered + each.Covered
            )
        );

    public LiveErrors With(Estimate forecast, double actual) =>
        new(
            Hours + 1,
            (Fade * Weight) + 1,
            (Fade * ErrorKwh) + Math.Abs(forecast.P50 - actual),
            (Fade * ActualKwh) + actual,
            (Fade * Covered) + (actual >= forecast.P10 && actual <= forecast.P90 ? 1 : 0)
        );
}

/// <summary>How a meter's issued forecasts have fared.</summary>
/// <param name="Above">The recent share of hours above p90, which should be a tenth.</param>
/// <param name="Below">The recent share of hours below p10.</param>
/// <param name="DriftedAt">The end of the readings in which drift was last found, in Unix seconds.</param>
internal sealed record LiveScore(LiveErrors Errors, double Above, double Below, long? DriftedAt)
{
    private const double ExpectedShare = 0.1;
    private const double DriftedShare = 0.5;

    /// <summary>Forecasts are stored as float32, so a reading that equals a quantile may miss it by this fraction.</summary>
    private const double Rounding = 1e-6;

    // With a half-life of 18 hours, about 15 hours in a row outside one side of the band are drift.
    private static readonly double Fade = Math.Pow(0.5, 1.0 / 18);

    public static LiveScore None { get; } = new(default, ExpectedShare, ExpectedShare, null);

    /// <summary>Adds the hours of a forecast that have been read since it was issued, but for those of events.</summary>
    public LiveScore With(MeterForecast issued, MeterHistory history)
    {
        var (errors, above, below, drifted) = (Errors, Above, Below, false);
        for (var hour = 0; hour < issued.Hours.Length && issued.StartOf(hour) < history.Origin; hour++)
        {
            var (start, actual) = (issued.StartOf(hour), history.At(issued.StartOf(hour)));
            if (!double.IsNaN(actual) && !history.Events.Any(called => called.Overlaps(start, start + UnixTime.Hour)))
            {
                var band = issued.Hours[hour] with
                {
                    P10 = issued.Hours[hour].P10 * (1 - Rounding),
                    P90 = issued.Hours[hour].P90 * (1 + Rounding),
                };
                errors = errors.With(band, actual);
                above = (Fade * above) + (actual > band.P90 ? 1 - Fade : 0);
                below = (Fade * below) + (actual < band.P10 ? 1 - Fade : 0);
                drifted |= Math.Max(above, below) > DriftedShare;
            }
        }

        return drifted
            ? None with
            {
                Errors = errors,
                DriftedAt = history.Origin,
            }
            : new LiveScore(errors, above, below, DriftedAt);
    }
}
