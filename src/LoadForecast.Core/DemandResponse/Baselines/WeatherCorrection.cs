using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse.Baselines;

/// <summary>
/// Corrects an earlier day's load to the temperature of the event's day. Events are called on the coldest and the
/// hottest days, which a plain mean of the days before would understate.
/// </summary>
internal sealed class WeatherCorrection(MeterLoad? load, List<int> daysEarlier)
{
    private const int MostDays = 20;
    private const int FewestDays = 5;

    /// <summary>A building follows the temperature of the hours before, too.</summary>
    private const int LagHours = 6;

    /// <summary>How far beyond the temperatures that were seen the fitted line is followed.</summary>
    private const double ReachCelsius = 12;

    private readonly Dictionary<Intervals, Dictionary<int, double>> _shifts = [];

    public static WeatherCorrection None => new(null, []);

    public static WeatherCorrection For(MeterLoad load, Intervals intervals, DayRule rule)
    {
        if (double.IsNaN(CelsiusOf(load, intervals, daysEarlier: 0)))
        {
            return None;
        }

        var days = DayBaseline.OrdinaryDays(load, intervals, rule.LookbackDays).Take(MostDays);
        return new(load, [.. days.Select(day => day.DaysEarlier)]);
    }

    /// <summary>The day's energy in each interval, with its correction spread evenly over them.</summary>
    public double[] Corrected(OrdinaryDay day, Intervals intervals)
    {
        var each = ShiftKwh(intervals, day.DaysEarlier) / intervals.Count;
        var least = load is { IsNet: false } ? 0 : double.NegativeInfinity;
        return each == 0 ? day.Kwh : Array.ConvertAll(day.Kwh, kwh => Math.Max(least, kwh + each));
    }

    /// <summary>How much more an earlier day would have used in a span; 0 where that is not known.</summary>
    public double ShiftKwh(Intervals span, int day)
    {
        if (load is null)
        {
            return 0;
        }

        if (!_shifts.TryGetValue(span, out var shifts))
        {
            _shifts[span] = shifts = ShiftsOf(load, span);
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

    private Dictionary<int, double> ShiftsOf(MeterLoad meter, Intervals span)
    {
        var today = CelsiusOf(meter, span, daysEarlier: 0);
        var days = daysEarlier
            .Select(earlier => new Day(earlier, CelsiusOf(meter, span, earlier), meter.Kwh(span, earlier).Sum()))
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
