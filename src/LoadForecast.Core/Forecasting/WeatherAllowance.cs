using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting;

/// <summary>
/// Models are calibrated on weather that was observed, but they forecast with weather that is not certain. So the
/// intervals of a load that follows the weather widen for as long as issued forecasts miss too often (adaptive
/// conformal inference).
/// </summary>
internal static class WeatherAllowance
{
    /// <summary>Before this many hours ahead, the last readings matter more than the weather.</summary>
    private const int FirstLead = 6;
    private const int EndLead = 48;

    private const double StepPerHour = 0.008;
    private const double ExpectedMisses = 1 - (Estimate.UpperLevel - Estimate.LowerLevel);

    /// <summary>So much excess is put down to chance, and widens nothing.</summary>
    private const double ChanceExcess = 0.1;
    private const double MostExcess = 1.5;

    public static bool AppliesTo(FittedMeter fit) => fit.Regression is not null || fit.HasSolar;

    /// <summary>The running excess of misses, after the hours of a forecast that have since been read.</summary>
    public static double Excess(double before, MeterForecast issued, MeterHistory history)
    {
        var net = issued.As(Quantity.Net);
        var read = history.Since(issued.Origin).As(Quantity.Net);
        var excess = before;
        for (var lead = FirstLead; lead < Math.Min(EndLead, net.Hours.Length); lead++)
        {
            var start = net.StartOf(lead);
            var isInEvent = history.HasEventIn(start);
            if (!double.IsNaN(read.At(start)) && !isInEvent)
            {
                var miss = net.Hours[lead].Covers(read.At(start)) ? 0 : 1;
                excess += StepPerHour * (miss - ExpectedMisses);
            }
        }

        return Math.Clamp(excess, 0, MostExcess);
    }

    public static Estimate[] Widen(Estimate[] hours, double excess)
    {
        Estimate Widened(Estimate hour, int lead)
        {
            var onset = Math.Min(1, (lead + 1.0) / FirstLead);
            var factor = Math.Exp(onset * (excess - ChanceExcess));
            return hour.Stretched(factor, factor).Ordered();
        }

        return excess > ChanceExcess ? [.. hours.Select(Widened)] : hours;
    }
}
