using LoadForecast.Core.Forecasting;

namespace LoadForecast.Functions.Api;

/// <summary>How issued forecasts have fared against the readings that followed them.</summary>
/// <param name="Hours">The hours scored.</param>
/// <param name="MaeKwh">The mean absolute error of p50.</param>
/// <param name="RelativeError">That error over the mean reading; null where the readings were all zero.</param>
/// <param name="Coverage">The share of readings from p10 to p90, which should be 0.8.</param>
internal sealed record LiveView(long Hours, double MaeKwh, double? RelativeError, double Coverage)
{
    /// <returns>Null before any hour has been scored.</returns>
    public static LiveView? Of(LiveErrors sums) =>
        sums.Hours == 0
            ? null
            : new(
                sums.Hours,
                Math.Round(sums.ErrorKwh / sums.Weight, 6),
                ApiJson.OrNull(Math.Round(sums.ErrorKwh / sums.ActualKwh, 4)),
                Math.Round(sums.Covered / sums.Weight, 4)
            );
}
