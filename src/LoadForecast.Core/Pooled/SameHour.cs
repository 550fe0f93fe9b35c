using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Numerics.ShortSeries;

namespace LoadForecast.Core.Pooled;

/// <summary>What earlier days with a like lead-up read at an hour: weighted quartiles and mean in kWh, and a regression on that lead-up.</summary>
/// <param name="Effect">What the present lead-up adds to the log of the scaled load.</param>
/// <param name="Expected">That log, by the regression.</param>
internal readonly record struct Analogues(
    float Lower,
    float Median,
    float Upper,
    float Mean,
    float Effect,
    float Expected
);

/// <summary>One local hour's kWh on earlier days: over the last 7 that were read for "week", else the last 28. NaN is "not known".</summary>
internal sealed class SameHour(PastLoad past, int hour)
{
    /// <summary>How far back it looks.</summary>
    public const int Days = 56;

    private readonly float[] values = new float[Capacity];
    private readonly LocalHour[] dates = new LocalHour[Days];
    private readonly int[] places = new int[Days];
    private readonly Habits habits = new();
    private int count;
    private bool hasHabits;

    public float Yesterday => count > 0 ? values[0] : float.NaN;

    public float DayBefore => count > 1 ? values[1] : float.NaN;

    public float WeekMean { get; private set; }

    public float WeekMedian { get; private set; }

    public float WeekLeast { get; private set; }

    public float WeekMost { get; private set; }

    public float Mean { get; private set; }

    public float P10 { get; private set; }

    public float P25 { get; private set; }

    public float Median { get; private set; }

    public float P75 { get; private set; }

    public float P90 { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather()
    {
        var (window, found) = (past.Window, 0);
        for (
            var i = window.LastAtHour(past.Origin, hour);
            i >= past.Earliest && found < Days;
            i = i >= 24 && window.Hours[i - 24].Hour == hour ? i - 24 : window.LastAtHour(i - 22, hour)
        )
        {
            (values[found], dates[found], places[found]) = ((float)window.Kwh[i], window.Hours[i], i);
            found += double.IsNaN(window.Kwh[i]) ? 0 : 1;
        }

        (count, hasHabits) = (found, false);
        values.AsSpan(count).Clear();
        Span<float> sorted = stackalloc float[28];
        var week = sorted[..Math.Min(count, 7)];
        WeekMean = Sort(values.AsSpan(0, week.Length), week);
        (WeekLeast, WeekMedian, WeekMost) = (Quantile(week, 0), Quantile(week, 0.5f), Quantile(week, 1));
        var month = sorted[..Math.Min(count, 28)];
        Mean = Sort(values.AsSpan(0, month.Length), month);
        (P10, P25, Median, P75, P90) = (
            Quantile(month, 0.1f),
            Quantile(month, 0.25f),
            Quantile(month, 0.5f),
            Quantile(month, 0.75f),
            Quantile(month, 0.9f)
        );
    }

    public Habits Habits()
    {
        if (!hasHabits)
        {
            habits.Gather(past, places.AsSpan(0, count));
            hasHabits = true;
        }

        return habits;
    }

    /// <summary>Over the last 10 days of the same kind, and over the same weekday; a holiday counts as a Sunday.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (float AlikeMedian, float AlikeMean, float WeekdayMedian, float WeekdayMean, float LastWeek) On(
        LocalHour when
    )
    {
        Span<float> alike = stackalloc float[Days + 1],
            weekday = stackalloc float[Days + 1],
            sorted = stackalloc float[10];
        int alikes = 0,
            weekdays = 0,
            wanted = when.IsHoliday ? 6 : when.Weekday;
        for (var i = 0; i < count; i++)
        {
            alike[alikes] = weekday[weekdays] = values[i];
            alikes += dates[i].IsWorkingDay == when.IsWorkingDay ? 1 : 0;
            weekdays += (dates[i].IsHoliday ? 6 : dates[i].Weekday) == wanted ? 1 : 0;
        }

        (alikes, weekdays) = (Math.Min(alikes, 10), Math.Min(weekdays, 8));
        var alikeMean = Sort(alike[..alikes], sorted);
        var alikeMedian = Quantile(sorted[..alikes], 0.5f);
        var weekdayMean = Sort(weekday[..weekdays], sorted);
        return (
            alikeMedian,
            alikeMean,
            Quantile(sorted[..weekdays], 0.5f),
            weekdayMean,
            weekdays > 0 ? weekday[0] : float.NaN
        );
    }

    /// <summary>
    /// Weights each earlier day by its age, its kind, and how like the present things stood as many hours before this hour:
    /// in the last hour for the next one, else over the last few hours or the last day.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Analogues Like(LocalHour when, int lead)
    {
        var (span, floor) = (
            lead == 0 ? 1
            : lead < 3 ? 3
            : 24,
            past.Scale * Anchor.Floor
        );
        var now = past.Mean(span);
        Span<float> weights = stackalloc float[Capacity],
            ages = stackalloc float[Capacity],
            leadUps = stackalloc float[Capacity],
            logs = stackalloc float[Capacity];
        float total = 0,
            sum = 0,
            age = 1;
        for (var i = 0; i < count; i++, age *= 0.98f)
        {
            var then = past.Mean(span, places[i] - lead);
            var apart = (then - now) / (then + now + floor);
            var likeness =
                dates[i].IsWorkingDay != when.IsWorkingDay ? 0.35f
                : dates[i].Weekday == when.Weekday ? 1.6f
                : 1;
            weights[i] = age * age * likeness / (0.008f + (float.IsNaN(apart) ? 0.05f : apart * apart));
            (total, sum) = (total + weights[i], sum + (weights[i] * values[i]));
            (leadUps[i], ages[i]) = float.IsNaN(then) ? (0, 0) : (then, age);
        }

        for (var i = 0; i < Vectors(logs).Length; i++)
        {
            Vectors(leadUps)[i] = Vector512.Log((Vectors(leadUps)[i] / past.Scale) + Vector512.Create(Anchor.Floor));
            Vectors(logs)[i] = Vector512.Log((Vectors(values)[i] / past.Scale) + Vector512.Create(Anchor.Floor));
        }

        // The slope is drawn towards a half while the lead-ups have varied little.
        var line = MomentsOf(leadUps, logs, ages);
        var effect =
            (line.Products + 0.25f)
            / (line.Squares + 0.5f)
            * (MathF.Log((now / past.Scale) + Anchor.Floor) - line.MeanX);
        Span<float> quartiles = [float.NaN, float.NaN, float.NaN];
        Span<byte> ascending = stackalloc byte[Capacity];
        Rank(values.AsSpan(0, count), ascending);
        float below = 0;
        for (int i = 0, found = 0; i < count && found < 3; i++)
        {
            for (below += weights[ascending[i]]; found < 3 && below >= 0.25f * (found + 1) * total; found++)
            {
                quartiles[found] = values[ascending[i]];
            }
        }

        return new Analogues(quartiles[0], quartiles[1], quartiles[2], sum / total, effect, line.MeanY + effect);
    }
}
