using System.Numerics.Tensors;
using LoadForecast.Core.Numerics;

namespace LoadForecast.Core.Models.Solar;

/// <summary>
/// Estimates what a meter's panels generate, from its net load alone. Their yield for each W/m² is learnt for each hour
/// of the day, which allows for their direction and for shade, and anew every few days, which follows the seasons and
/// new panels.
/// </summary>
internal static class Generation
{
    private const int DaysBetweenYields = 3;
    private const int DaysOfEvidence = 42;

    /// <summary>On this quantile of the days the panels are taken to be unshaded, and the premises idle.</summary>
    private const double IdleLevel = 0.7;

    /// <summary>Without irradiance, the sky too must have been clear. Clouds then count as load.</summary>
    private const double ClearLevel = 0.95;

    /// <summary>A dimmer hour says little of the yield.</summary>
    private const double LeastWm2 = 50;

    /// <param name="netKwh">The past hours; NaN where not read.</param>
    /// <returns>In kWh, for every hour that has an irradiance.</returns>
    public static double[] Of(double[] netKwh, Irradiance irradiance)
    {
        var wm2 = irradiance.Wm2;
        var standby = StandbyKwh(netKwh, wm2);
        var kwh = new double[wm2.Length];
        var level = irradiance.IsMeasured ? IdleLevel : ClearLevel;
        var installed = Installation(netKwh);
        for (var first = installed; first < Math.Min(installed + 24, netKwh.Length); first++)
        {
            double ApparentYield(int hour) => wm2[hour] >= LeastWm2 ? (standby - netKwh[hour]) / wm2[hour] : double.NaN;

            var days = (netKwh.Length - first + 23) / 24;
            var yields = DailyYields(
                [.. Enumerable.Range(0, days).Select(day => ApparentYield(first + (24 * day)))],
                level
            );
            for (var hour = first; hour < kwh.Length; hour += 24)
            {
                kwh[hour] = yields[Math.Min((hour - first) / 24, days - 1)] * wm2[hour];
            }
        }

        if (irradiance.IsMeasured)
        {
            TensorPrimitives.Multiply(kwh, Gain(netKwh, kwh), kwh);
        }

        return kwh;
    }

    /// <summary>The morning of the first export, where two weeks without any came before it; else 0.</summary>
    private static int Installation(double[] netKwh)
    {
        var firstExport = Array.FindIndex(netKwh, kwh => kwh < 0);
        return firstExport >= 14 * 24 ? firstExport - 6 : 0;
    }

    /// <summary>The load of idle premises: a low quantile of the recent hours without sun.</summary>
    private static double StandbyKwh(double[] netKwh, double[] wm2)
    {
        var dark = netKwh.Where((kwh, hour) => wm2[hour] == 0 && !double.IsNaN(kwh)).TakeLast(12 * 56);
        return double.MaxNumber(0, OrderStatistics.Quantile(dark, 0.4));
    }

    /// <summary>For each day, a high quantile of the apparent yields of the weeks up to it.</summary>
    private static double[] DailyYields(double[] apparent, double level)
    {
        var days = apparent.Length;
        double UpTo(int day)
        {
            var end = Math.Min(days, Math.Max(day + 1, DaysOfEvidence));
            var known = Array.FindAll(apparent[Math.Max(0, end - DaysOfEvidence)..end], double.IsFinite);
            return double.MaxNumber(0, OrderStatistics.Quantile(known, level));
        }

        var yields = new double[days];
        var later = UpTo(days - 1);
        for (var last = days - 1; last >= 0; last -= DaysBetweenYields)
        {
            var earlier = UpTo(last - DaysBetweenYields);
            for (var back = 0; back < DaysBetweenYields && back <= last; back++)
            {
                yields[last - back] = double.Lerp(later, earlier, (double)back / DaysBetweenYields);
            }

            later = earlier;
        }

        return yields;
    }

    /// <summary>
    /// The slope of the net load's fall on the estimate's rise, each against its last days. Premises that are never
    /// idle by day hide some of their yield, and dull days show how much.
    /// </summary>
    private static double Gain(double[] netKwh, double[] generatedKwh)
    {
        var first = Math.Max(0, netKwh.Length - (91 * 24));
        var usualNet = MovingAverage.Trailing(netKwh.AsSpan(first), memory: 7, period: 24);
        var usualGenerated = MovingAverage.Trailing(generatedKwh.AsSpan(first..netKwh.Length), memory: 7, period: 24);

        // The prior, a slope of 1, counts for a few hours of full output.
        var peak = TensorPrimitives.Max<double>(generatedKwh);
        var squares = (3 * peak * peak) + 1e-12;
        var products = squares;
        for (var hour = first; hour < netKwh.Length; hour++)
        {
            var rise = generatedKwh[hour] - usualGenerated[hour - first];
            var fall = usualNet[hour - first] - netKwh[hour];
            if (!double.IsNaN(fall))
            {
                squares += rise * rise;
                products += rise * fall;
            }
        }

        return Math.Clamp(products / squares, 0.7, 1.5);
    }
}
