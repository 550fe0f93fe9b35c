using System.Numerics.Tensors;
using LoadForecast.Core.Numerics;

namespace LoadForecast.Core.Models.Solar;

/// <summary>
/// Estimates what a meter's panels generate, from its net load alone. Their yield for each W/m² is learnt for each hour
/// of the day, which allows for their direction and for shade, and for each four weeks, which follows the seasons.
/// </summary>
internal static class Generation
{
    /// <summary>
    /// The last span and the forecast share one yield. An error in it then shows in the recent load as well, where the
    /// models allow for it.
    /// </summary>
    private const int SpanDays = 28;

    /// <summary>On this quantile of the days the panels are taken to be unshaded, and the premises idle.</summary>
    private const double IdleLevel = 0.7;

    /// <summary>Without irradiance, the sky too must have been clear. Clouds then count as load.</summary>
    private const double ClearLevel = 0.9;

    /// <summary>A dimmer hour says little of the yield.</summary>
    private const double LeastWm2 = 50;

    private const double GainHalfLifeHours = 24 * 14;
    private const double MostGain = 1.5;

    /// <summary>Sunshine is steady where nine days in ten have this share of the brightest's.</summary>
    private const double SteadyShare = 0.7;

    private const double SteadyYieldShare = 0.95;

    /// <param name="netKwh">The past hours; NaN where not read.</param>
    /// <returns>In kWh, for every hour that has an irradiance.</returns>
    public static double[] Of(double[] netKwh, Irradiance irradiance)
    {
        var wm2 = irradiance.Wm2;
        var standby = StandbyKwh(netKwh, wm2);
        var level = irradiance.IsMeasured ? IdleLevel : ClearLevel;
        var installed = Installation(netKwh);
        var kwh = new double[wm2.Length];
        Observation[] DaysFrom(int first)
        {
            var hours = Enumerable.Range(0, (netKwh.Length - first + 23) / 24).Select(day => first + (24 * day));
            return [.. hours.Select(hour => new Observation(standby - netKwh[hour], wm2[hour]))];
        }

        var byHour = Enumerable.Range(installed, Math.Min(24, netKwh.Length - installed)).Select(DaysFrom).ToList();
        var leastYield = irradiance.IsMeasured ? LeastYield(byHour) : 0;
        foreach (var (offset, days) in byHour.Index())
        {
            var first = installed + offset;
            var yields = Array.ConvertAll(DailyYields(days, level), own => Math.Max(own, leastYield));
            for (var hour = first; hour < kwh.Length; hour += 24)
            {
                kwh[hour] = yields[Math.Min((hour - first) / 24, days.Length - 1)] * wm2[hour];
            }
        }

        if (irradiance.IsMeasured)
        {
            TensorPrimitives.Multiply(kwh, Gain(netKwh, kwh), kwh);
        }

        return kwh;
    }

    /// <summary>
    /// After weeks of the same sunshine, an hour's busy load cannot be told from panels that yield little. They are
    /// then taken to yield at every hour nearly as they do in the brightest.
    /// </summary>
    /// <returns>0 where the last span's days differ enough to tell.</returns>
    private static double LeastYield(List<Observation[]> byHour)
    {
        var brightest = byHour
            .Select(days => days.TakeLast(SpanDays).ToArray())
            .MaxBy(days => days.Sum(day => day.Wm2));
        var wm2 = brightest?.Select(day => day.Wm2).ToList() ?? [];
        var isSteady = wm2.Count >= SpanDays / 2 && OrderStatistics.Quantile(wm2, 0.1) > SteadyShare * wm2.Max();
        return isSteady ? SteadyYieldShare * Yield(brightest!, IdleLevel) : 0;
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

    /// <summary>Through each earlier span, the yield moves evenly from its own to that of the next.</summary>
    private static double[] DailyYields(Observation[] days, double level)
    {
        var yields = new double[days.Length];
        double? next = null;
        for (var end = days.Length; end > 0; end -= SpanDays)
        {
            var start = Math.Max(0, end - SpanDays);
            var own = Yield(days[start..Math.Min(days.Length, start + SpanDays)], level);
            for (var day = start; day < end; day++)
            {
                yields[day] = double.Lerp(next ?? own, own, (double)(end - day) / SpanDays);
            }

            next = own;
        }

        return yields;
    }

    /// <summary>A quantile of the days' yields, in which each counts by its irradiance.</summary>
    private static double Yield(Observation[] days, double level)
    {
        var telling = days.Where(day => day.Wm2 >= LeastWm2 && !double.IsNaN(day.Kwh))
            .OrderBy(day => day.Yield)
            .ToList();
        var left = level * telling.Sum(day => day.Wm2);
        foreach (var day in telling)
        {
            left -= day.Wm2;
            if (left <= 0)
            {
                return Math.Max(0, day.Yield);
            }
        }

        return 0;
    }

    /// <summary>
    /// The slope of the net load's fall on the estimate's rise, each against its last days. It is above 1 where
    /// premises that are never idle hide some of their yield, and below 1 where the irradiance is a poor guide.
    /// </summary>
    private static double Gain(double[] netKwh, double[] generatedKwh)
    {
        var first = Math.Max(0, netKwh.Length - (91 * 24));
        var usualNet = MovingAverage.Trailing(netKwh.AsSpan(first), memory: 7, period: 24);
        var usualGenerated = MovingAverage.Trailing(generatedKwh.AsSpan(first..netKwh.Length), memory: 7, period: 24);

        // The prior, a slope of 1, counts for an hour of full output.
        var peak = TensorPrimitives.Max<double>(generatedKwh);
        var squares = (peak * peak) + 1e-12;
        var products = squares;
        for (var hour = first; hour < netKwh.Length; hour++)
        {
            var weight = Math.Pow(0.5, (netKwh.Length - hour) / GainHalfLifeHours);
            var rise = generatedKwh[hour] - usualGenerated[hour - first];
            var fall = usualNet[hour - first] - netKwh[hour];
            if (!double.IsNaN(fall))
            {
                squares += weight * rise * rise;
                products += weight * rise * fall;
            }
        }

        return Math.Clamp(products / squares, 0, MostGain);
    }

    /// <summary>One hour's irradiance, and how far the net load was then below that of idle premises.</summary>
    private readonly record struct Observation(double Kwh, double Wm2)
    {
        public double Yield => Kwh / Wm2;
    }
}
