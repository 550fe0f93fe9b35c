using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Reconciliation;

/// <summary>
/// A group's day-ahead forecasts of the last two weeks. They are scored anew against the totals each time, so late and
/// corrected readings count.
/// </summary>
internal sealed class TrackRecord
{
    private const int Hours = BlendedDay.Hours;

    /// <summary>Fewer days say too little, and would let the order in which files arrive show in a forecast.</summary>
    private const int FewestDays = 3;

    /// <summary>A day's weight falls by the factor e in this many days.</summary>
    private const double MemoryDays = 10;

    /// <summary>The number of days that each assumption counts for.</summary>
    private const double PriorDays = 3;
    private const double PriorDaysOfShare = 20;

    /// <summary>A day is not scored if the members have since changed the total by more than this share.</summary>
    private const double LargestChange = 0.2;

    private readonly long _originHour;
    private readonly List<BlendError> _scored = [];

    /// <param name="ordinaryKwh">The totals up to the origin; NaN where most members were not read.</param>
    public TrackRecord(
        PastForecasts past,
        long originHour,
        double[] ordinaryKwh,
        GroupSums sums,
        LocalCalendar calendar
    )
    {
        _originHour = originHour;
        var finished = Array.FindAll(past.All, each => each.Day is not null && each.FirstHour + Hours <= originHour);
        foreach (var forecast in finished.Length >= FewestDays ? finished : [])
        {
            var growth = WeekBefore(forecast.FirstHour, sums) / forecast.Day!.WeekKwh;
            if (Math.Abs(growth - 1) <= LargestChange)
            {
                var first = ordinaryKwh.Length - (int)(originHour - forecast.FirstHour);
                Score(forecast.FirstHour, forecast.Day, ordinaryKwh.AsSpan(first, Hours), growth, calendar);
            }
        }
    }

    public static double WeekBefore(long hour, GroupSums sums) =>
        Enumerable.Range(1, UtcHours.Week).Sum(back => sums.At(hour - back).Ordinary);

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

    private void Score(
        long firstHour,
        BlendedDay day,
        ReadOnlySpan<double> totals,
        double growth,
        LocalCalendar calendar
    )
    {
        var weight = Math.Exp((firstHour + Hours - _originHour) / (24 * MemoryDays));
        var local = calendar.Hours(firstHour * UnixTime.Hour, Hours);
        for (var lead = 0; lead < Hours; lead++)
        {
            var actual = totals[lead] / growth;
            if (!double.IsNaN(actual) && day.Summed[lead] > 0)
            {
                _scored.Add(
                    new BlendError(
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
    private readonly record struct BlendError(
        int LocalHour,
        double Weight,
        double SummedError,
        double DirectGap,
        double Miss
    );
}
