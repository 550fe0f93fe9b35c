using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse.Baselines;

/// <summary>
/// Corrects an earlier day's load to the temperature of the event's day. Events are called on the coldest and the
/// hottest days, which a plain mean of the days before would understate.
/// </summary>
/// <param name="ordinaryDays">Those that it is fitted on. With too few, it corrects nothing.</param>
internal sealed class WeatherCorrection(MeterLoad load, Intervals intervals, List<OrdinaryDay> ordinaryDays)
{
    private const int MostDays = 20;
    private const int FewestDays = 5;

    /// <summary>A building follows the temperature of the hours before, too.</summary>
    private const int LagHours = 6;

    /// <summary>How far beyond the temperatures that were seen the fitted line is followed.</summary>
    private const double ReachCelsius = 12;

    private readonly Dictionary<Intervals, Dictionary<int, double>> _shifts = [];

    /// <summary>How many ordinary days to fit it on: none where the event's own temperature is not known.</summary>
    public static int DaysWanted(MeterLoad load, Intervals intervals) =>
        double.IsNaN(CelsiusOf(load, intervals, daysEarlier: 0)) ? 0 : MostDays;

    /// <summary>The day's energy in each interval, with its correction spread evenly over them.</summary>
    public double[] Corrected(OrdinaryDay day)
    {
        var each = ShiftKwh(intervals, day.DaysEarlier) / intervals.Count;
        var least = load.IsNet ? double.NegativeInfinity : 0;
        return each == 0 ? day.Kwh : Array.ConvertAll(day.Kwh, kwh => Math.Max(least, kwh + each));
    }

    /// <summary>How much more an earlier day would have used in a span; 0 where that is not known.</summary>
    public double ShiftKwh(Intervals span, int day)
    {
        if (ordinaryDays.Count < FewestDays)
        {
            return 0;
        }

        if (!_shifts.TryGetValue(span, out var shifts))
        {
            _shifts[span] = shifts = ShiftsOf(span);
        }

        return shifts.GetValueOrDefault(day);
    }

    private static double CelsiusOf(MeterLoad load, Intervals span, int daysEarlier)
    {
        var first = load.Earlier(span.Start, daysEarlier) - (LagHours * UnixTime.Hour);
        var hours = LagHours + (int)Math.Ceiling(new Period(span.Start, span.End).Hours);
        long[] times = [.. Enumerable.Range(0, hours).Select(hour => first + ((long)hour * UnixTime.Hour))];
        return load.Celsius(times).Average();
    }

    /// <summary>The least-squares slope b, times b² / (b² + 2 var b), so that a slope within its noise counts little.</summary>
    private static double KwhPerDegree(List<Day> days)
    {
        var meanCelsius = days.Average(day => day.Celsius);
        var meanKwh = days.Average(day => day.Kwh);
        var squares = days.Sum(day => Math.Pow(day.Celsius - meanCelsius, 2));
        var slope = days.Sum(day => (day.Celsius - meanCelsius) * (day.Kwh - meanKwh)) / squares;
        if (squares < 1 || Math.Abs(slope) < 1e-9)
        {
            return 0;
        }

        var residual = days.Sum(day => Math.Pow(day.Kwh - meanKwh - (slope * (day.Celsius - meanCelsius)), 2));
        var variance = residual / (days.Count - 2) / squares;
        return slope * slope * slope / ((slope * slope) + (2 * variance));
    }

    private Dictionary<int, double> ShiftsOf(Intervals span)
    {
        double[] KwhOn(OrdinaryDay day) => span == intervals ? day.Kwh : load.Kwh(span, day.DaysEarlier);

        var today = CelsiusOf(load, span, daysEarlier: 0);
        var days = ordinaryDays
            .Select(day => new Day(day.DaysEarlier, CelsiusOf(load, span, day.DaysEarlier), KwhOn(day).Sum()))
            .Where(day => double.IsFinite(day.Celsius + day.Kwh))
            .ToList();
        if (days.Count < FewestDays || double.IsNaN(today))
        {
            return [];
        }

        var slope = KwhPerDegree(days);
        var held = Math.Clamp(
            today,
            days.Min(day => day.Celsius) - ReachCelsius,
            days.Max(day => day.Celsius) + ReachCelsius
        );
        return days.ToDictionary(day => day.DaysEarlier, day => slope * (held - day.Celsius));
    }

    private readonly record struct Day(int DaysEarlier, double Celsius, double Kwh);
}
