using LoadForecast.Core.Models;
using LoadForecast.Core.Scoring;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting;

/// <summary>How a meter's issued forecasts have fared, and whether its load has drifted away from them.</summary>
/// <param name="Errors">Of the hours that were forecast and then read. They fade by half every 14 days.</param>
/// <param name="Above">The recent share of hours above the interval, which should be a tenth.</param>
/// <param name="Below">The recent share of hours below it.</param>
/// <param name="DriftedAt">The end of the readings in which drift was last found, in Unix seconds.</param>
internal sealed record LiveScore(ErrorSums Errors, double Above, double Below, long? DriftedAt)
{
    private const double ExpectedShare = 0.1;
    private const double DriftedShare = 0.5;

    private static readonly double ErrorFade = Math.Pow(0.5, 1.0 / (14 * 24));

    // With a half-life of 18 hours, about 15 hours in a row outside one side of the interval are drift.
    private static readonly double Fade = Math.Pow(0.5, 1.0 / 18);

    public static LiveScore None { get; } = new(default, ExpectedShare, ExpectedShare, null);

    /// <summary>As <see cref="Errors"/> are of import. Null until export has been forecast.</summary>
    public ErrorSums? NetErrors { get; init; }

    public ErrorSums? ExportErrors { get; init; }

    public RecentUse Use { get; init; }

    /// <summary>What the <see cref="WeatherAllowance"/> keeps.</summary>
    public double ExcessMisses { get; init; }

    /// <summary>
    /// Adds the hours of a forecast that have been read since it was issued, but for those of events.
    /// </summary>
    public LiveScore With(MeterForecast issued, MeterHistory history)
    {
        var score = this;
        var hasDrifted = false;
        foreach (var hour in ScoredHour.Of(issued, history.OrdinaryAt))
        {
            score = score.With(hour.Forecast, hour.ActualKwh);
            hasDrifted |= Math.Max(score.Above, score.Below) > DriftedShare;
        }

        if (issued.Export is not null)
        {
            ErrorSums Add(ErrorSums? errors, Quantity quantity) =>
                ScoredHour
                    .Of(issued.As(quantity), history.As(quantity).OrdinaryAt)
                    .Aggregate(errors ?? default, (sums, hour) => sums.With(hour.Forecast, hour.ActualKwh, ErrorFade));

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

    private LiveScore With(Estimate forecast, double actual) =>
        this with
        {
            Errors = Errors.With(forecast, actual, ErrorFade),
            Use = Use.With(forecast, actual),
            Above = (Fade * Above) + (forecast.IsExceededBy(actual) ? 1 - Fade : 0),
            Below = (Fade * Below) + (forecast.IsUndercutBy(actual) ? 1 - Fade : 0),
        };
}
