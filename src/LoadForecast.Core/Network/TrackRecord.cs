using LoadForecast.Core.Models;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network;

/// <summary>What was forecast for a group's next 24 hours at one origin, in kWh.</summary>
/// <param name="FirstHour">In UTC hours since 1970.</param>
/// <param name="Summed">The sum of the members' means.</param>
/// <param name="Blended">The group's own mean.</param>
/// <param name="Width">The mean width of its interval before calibration, as a share of the load.</param>
/// <param name="WeekKwh">The total of the week before, by which a later change of members shows.</param>
internal sealed record IssuedDay(
    long FirstHour,
    float[] Summed,
    float[] Direct,
    float[] Blended,
    float Width,
    float WeekKwh
);

/// <summary>
/// A group's day-ahead forecasts of the last two weeks. They are scored anew against the totals each time, so late and
/// corrected readings count.
/// </summary>
internal sealed class TrackRecord
{
    public const int Hours = 24;

    private const int MostDays = 14;
    private const int LongestAgeHours = 28 * 24;

    /// <summary>Fewer days say too little, and would let the order in which files arrive show in a forecast.</summary>
    private const int FewestDays = 3;

    /// <summary>A day's weight falls by the factor e in this many days.</summary>
    private const double MemoryDays = 10;

    /// <summary>The number of days that each assumption counts for.</summary>
    private const double PriorDays = 3;
    private const double PriorDaysOfShare = 20;

    /// <summary>A day is not scored if the members have since changed the total by more than this share.</summary>
    private const double LargestChange = 0.2;

    private readonly IssuedDay[] _days;
    private readonly long _originHour;
    private readonly List<ScoredHour> _scored = [];

    /// <param name="ordinaryKwh">The totals up to the origin; NaN where most members were not read.</param>
    public TrackRecord(IssuedDay[] days, long originHour, double[] ordinaryKwh, GroupSums sums, LocalCalendar calendar)
    {
        _originHour = originHour;
        _days = Array.FindAll(days, day => day.FirstHour < originHour && day.FirstHour >= originHour - LongestAgeHours);
        var finished = Array.FindAll(_days, day => day.FirstHour + Hours <= originHour);
        foreach (var day in finished.Length >= FewestDays ? finished : [])
        {
            var growth = WeekBefore(day.FirstHour, sums) / day.WeekKwh;
            if (Math.Abs(growth - 1) <= LargestChange)
            {
                var first = ordinaryKwh.Length - (int)(originHour - day.FirstHour);
                Score(day, ordinaryKwh.AsSpan(first, Hours), growth, calendar);
            }
        }
    }

    public static double WeekBefore(long hour, GroupSums sums) =>
        Enumerable.Range(1, UtcHours.Week).Sum(back => sums.At(hour - back).Ordinary);

    /// <summary>The days to keep, with a new one unless the last is still running.</summary>
    public IssuedDay[] With(IssuedDay? today)
    {
        var isRunning = _days is [.., var last] && last.FirstHour + Hours > _originHour;
        return today is null || isRunning ? _days : [.. _days.Append(today).TakeLast(MostDays + 1)];
    }

    /// <summary>The direct forecast's weight that would have given the least squared error, drawn to a prior.</summary>
    public double DirectShare(double prior)
    {
        var days = _scored.Sum(hour => hour.Weight) / Hours;
        var squares = _scored.Sum(hour => hour.Weight * hour.DirectGap * hour.DirectGap);
        if (squares <= 0)
        {
            return prior;
        }

        var best = _scored.Sum(hour => hour.Weight * hour.DirectGap * hour.SummedError) / squares;
        return Math.Clamp(double.Lerp(prior, best, days / (days + PriorDaysOfShare)), 0, 1);
    }

    /// <summary>
    /// By local hour, the share by which the total has lately exceeded the sum of its members' means.
    /// </summary>
    public double[] BiasByHour()
    {
        var sums = new double[24];
        var weights = new double[24];
        foreach (var hour in _scored)
        {
            // An hour shares half of its evidence with its two neighbours.
            for (var offset = -1; offset <= 1; offset++)
            {
                var place = (hour.LocalHour + offset + 24) % 24;
                var weight = hour.Weight * (offset == 0 ? 0.5 : 0.25);
                sums[place] += weight * hour.SummedError;
                weights[place] += weight;
            }
        }

        return [.. sums.Zip(weights, (sum, weight) => sum / (weight + PriorDays))];
    }

    /// <summary>The factor on the interval's width that would have given it the right coverage, drawn to 1.</summary>
    public double WidthFactor()
    {
        var misses = _scored.Select(hour => hour.Miss).Where(double.IsFinite).ToList();
        if (misses.Count == 0)
        {
            return 1;
        }

        var days = (double)misses.Count / Hours;
        var factor = OrderStatistics.Quantile(misses, Estimate.UpperLevel - Estimate.LowerLevel);
        return Math.Pow(Math.Clamp(factor, 0.3, 3), days / (days + PriorDays));
    }

    private void Score(IssuedDay day, ReadOnlySpan<double> totals, double growth, LocalCalendar calendar)
    {
        var weight = Math.Exp((day.FirstHour + Hours - _originHour) / (24 * MemoryDays));
        var local = calendar.Hours(day.FirstHour * UnixTime.Hour, Hours);
        for (var lead = 0; lead < Hours; lead++)
        {
            var actual = totals[lead] / growth;
            if (!double.IsNaN(actual) && day.Summed[lead] > 0)
            {
                _scored.Add(
                    new ScoredHour(
                        local[lead].Hour,
                        weight,
                        SummedError: Math.Clamp((actual / day.Summed[lead]) - 1, -0.5, 0.5),
                        DirectGap: Math.Clamp((day.Direct[lead] / day.Summed[lead]) - 1, -0.5, 0.5),
                        Miss: Math.Abs((actual / day.Blended[lead]) - 1) / (day.Width / 2)
                    )
                );
            }
        }
    }

    /// <param name="SummedError">The total less the members' sum, as a share of that sum.</param>
    /// <param name="DirectGap">The direct forecast less the members' sum, likewise.</param>
    /// <param name="Miss">The size of the group's error, in half widths of its interval.</param>
    private readonly record struct ScoredHour(
        int LocalHour,
        double Weight,
        double SummedError,
        double DirectGap,
        double Miss
    );
}
