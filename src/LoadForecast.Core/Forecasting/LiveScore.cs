using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting;

/// <summary>Sums over the hours in which an issued forecast met its reading. They fade by half every 14 days.</summary>
/// <param name="Hours">All such hours, unfaded.</param>
/// <param name="Weight">The faded number of hours.</param>
/// <param name="ErrorKwh">Of the median's absolute error.</param>
/// <param name="Covered">Of the hours inside the forecast's interval.</param>
internal readonly record struct LiveErrors(long Hours, double Weight, double ErrorKwh, double ActualKwh, double Covered)
{
    private static readonly double Fade = Math.Pow(0.5, 1.0 / (14 * 24));

    /// <param name="sign">1 to add, -1 to take away.</param>
    public LiveErrors Plus(LiveErrors other, int sign) =>
        new(
            Hours + (sign * other.Hours),
            Weight + (sign * other.Weight),
            ErrorKwh + (sign * other.ErrorKwh),
            ActualKwh + (sign * other.ActualKwh),
            Covered + (sign * other.Covered)
        );

    public LiveErrors With(double medianKwh, double actualKwh, bool isCovered) =>
        new(
            Hours + 1,
            (Fade * Weight) + 1,
            (Fade * ErrorKwh) + Math.Abs(medianKwh - actualKwh),
            (Fade * ActualKwh) + actualKwh,
            (Fade * Covered) + (isCovered ? 1 : 0)
        );
}

/// <summary>How a meter's issued forecasts have fared, and whether its load has drifted away from them.</summary>
/// <param name="Above">The recent share of hours above the interval, which should be a tenth.</param>
/// <param name="Below">The recent share of hours below it.</param>
/// <param name="DriftedAt">The end of the readings in which drift was last found, in Unix seconds.</param>
internal sealed record LiveScore(LiveErrors Errors, double Above, double Below, long? DriftedAt)
{
    private const double ExpectedShare = 0.1;
    private const double DriftedShare = 0.5;

    /// <summary>
    /// Forecasts are stored as float32, so a reading that equals a quantile may miss it by this much.
    /// </summary>
    private const double Rounding = 1e-6;

    // With a half-life of 18 hours, about 15 hours in a row outside one side of the interval are drift.
    private static readonly double Fade = Math.Pow(0.5, 1.0 / 18);

    public static LiveScore None { get; } = new(default, ExpectedShare, ExpectedShare, null);

    /// <summary>
    /// Adds the hours of a forecast that have been read since it was issued, but for those of events.
    /// </summary>
    public LiveScore With(MeterForecast issued, MeterHistory history)
    {
        var score = this;
        var hasDrifted = false;
        for (var lead = 0; lead < issued.Hours.Length && issued.StartOf(lead) < history.Origin; lead++)
        {
            var start = issued.StartOf(lead);
            var actual = history.At(start);
            var isInEvent = Array.Exists(history.Events, called => called.Overlaps(start, start + UnixTime.Hour));
            if (!double.IsNaN(actual) && !isInEvent)
            {
                score = score.With(issued.Hours[lead], actual);
                hasDrifted |= Math.Max(score.Above, score.Below) > DriftedShare;
            }
        }

        return hasDrifted ? None with { Errors = score.Errors, DriftedAt = history.Origin } : score;
    }

    private LiveScore With(Estimate forecast, double actual)
    {
        var isAbove = actual > forecast.Upper * (1 + Rounding);
        var isBelow = actual < forecast.Lower * (1 - Rounding);
        return this with
        {
            Errors = Errors.With(forecast.Median, actual, isCovered: !isAbove && !isBelow),
            Above = (Fade * Above) + (isAbove ? 1 - Fade : 0),
            Below = (Fade * Below) + (isBelow ? 1 - Fade : 0),
        };
    }
}
