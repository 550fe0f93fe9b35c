using LoadForecast.Core.Models;

namespace LoadForecast.Core.Scoring;

/// <summary>
/// Sums over forecast periods that have been read. Live scores, the errors of forecasts on record and backtests all
/// take their mean absolute error and their coverage from these. The names are stored.
/// </summary>
/// <param name="Hours">The number of periods.</param>
/// <param name="Weight">The same, where the earlier periods have faded.</param>
/// <param name="ErrorKwh">Of the median's absolute error.</param>
/// <param name="Covered">Of the periods inside the forecast's interval.</param>
internal readonly record struct ErrorSums(long Hours, double Weight, double ErrorKwh, double ActualKwh, double Covered)
{
    public static ErrorSums Of(IEnumerable<(Estimate Forecast, double ActualKwh)> periods) =>
        periods.Aggregate(default(ErrorSums), (sums, period) => sums.With(period.Forecast, period.ActualKwh));

    /// <summary>The mean absolute error of the median.</summary>
    public double MaeKwh() => ErrorKwh / Weight;

    /// <summary>That error over the mean size of the load.</summary>
    public double RelativeError() => ErrorKwh / ActualKwh;

    /// <summary>The share of periods from p10 to p90, which should be 0.8.</summary>
    public double Coverage() => Covered / Weight;

    /// <param name="fade">What the periods so far are multiplied by.</param>
    public ErrorSums With(Estimate forecast, double actualKwh, double fade = 1) =>
        new(
            Hours + 1,
            (fade * Weight) + 1,
            (fade * ErrorKwh) + Math.Abs(forecast.Median - actualKwh),
            (fade * ActualKwh) + Math.Abs(actualKwh),
            (fade * Covered) + (forecast.IsExceededBy(actualKwh) || forecast.IsUndercutBy(actualKwh) ? 0 : 1)
        );

    /// <param name="sign">1 to add, -1 to take away.</param>
    public ErrorSums Plus(ErrorSums other, int sign) =>
        new(
            Hours + (sign * other.Hours),
            Weight + (sign * other.Weight),
            ErrorKwh + (sign * other.ErrorKwh),
            ActualKwh + (sign * other.ActualKwh),
            Covered + (sign * other.Covered)
        );
}
