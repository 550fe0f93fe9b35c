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
            (Fade * ActualKwh) + Math.Abs(actualKwh),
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

    /// <summary>As <see cref="Errors"/> are of import. Null until export has been forecast.</summary>
    public LiveErrors? NetErrors { get; init; }

    public LiveErrors? ExportErrors { get; init; }

    /// <summary>What the <see cref="WeatherAllowance"/> keeps.</summary>
    public double ExcessMisses { get; init; }

    /// <summary>
    /// Adds the hours of a forecast that have been read since it was issued, but for those of events.
    /// </summary>
    public LiveScore With(MeterForecast issued, MeterHistory history)
    {
        var score = this;
        var hasDrifted = false;
        foreach (var (forecast, actual) in HoursRead(issued, history))
        {
            score = score.With(forecast, actual);
            hasDrifted |= Math.Max(score.Above, score.Below) > DriftedShare;
        }

        if (issued.Export is not null)
        {
            LiveErrors Add(LiveErrors? errors, Quantity quantity) =>
                HoursRead(issued.As(quantity), history.As(quantity))
                    .Aggregate(errors ?? default, (sums, hour) => Scored(sums, hour.Forecast, hour.Actual));

            score = score with
            {
                NetErrors = Add(NetErrors, Quantity.Net),
                ExportErrors = Add(ExportErrors, Quantity.Export),
            };
        }

        return hasDrifted
            ? score with
            {
                Above = ExpectedShare,
                Below = ExpectedShare,
                DriftedAt = history.Origin,
            }
            : score;
    }

    private static IEnumerable<(Estimate Forecast, double Actual)> HoursRead(MeterForecast issued, MeterHistory history)
    {
        for (var lead = 0; lead < issued.Hours.Length && issued.StartOf(lead) < history.Origin; lead++)
        {
            var start = issued.StartOf(lead);
            var actual = history.At(start);
            var isInEvent = Array.Exists(history.Events, called => called.Overlaps(start, start + UnixTime.Hour));
            if (!double.IsNaN(actual) && !isInEvent)
            {
                yield return (issued.Hours[lead], actual);
            }
        }
    }

    private static bool IsAbove(Estimate forecast, double actual) =>
        actual > forecast.Upper + (Rounding * Math.Abs(forecast.Upper));

    private static bool IsBelow(Estimate forecast, double actual) =>
        actual < forecast.Lower - (Rounding * Math.Abs(forecast.Lower));

    private static LiveErrors Scored(LiveErrors errors, Estimate forecast, double actual) =>
        errors.With(forecast.Median, actual, isCovered: !IsAbove(forecast, actual) && !IsBelow(forecast, actual));

    private LiveScore With(Estimate forecast, double actual) =>
        this with
        {
            Errors = Scored(Errors, forecast, actual),
            Above = (Fade * Above) + (IsAbove(forecast, actual) ? 1 - Fade : 0),
            Below = (Fade * Below) + (IsBelow(forecast, actual) ? 1 - Fade : 0),
        };
}
