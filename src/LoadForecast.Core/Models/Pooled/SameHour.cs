using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Numerics.ShortSeries;

namespace LoadForecast.Core.Models.Pooled;

/// <summary>
/// What earlier days with a like lead-up read at an hour: weighted quartiles and mean in kWh, and a regression on that
/// lead-up.
/// </summary>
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

/// <summary>
/// One local hour's kWh on earlier days: over the last 7 that were read for "week", else the last 28. NaN is "not
/// known".
/// </summary>
internal sealed class SameHour(PastLoad past, int hour)
{
    /// <summary>How far back it looks.</summary>
    public const int Days = 56;

    private readonly float[] _values = new float[Capacity];
    private readonly LocalHour[] _dates = new LocalHour[Days];
    private readonly int[] _places = new int[Days];
    private readonly HourEffects _effects = new();
    private int _count;
    private bool _hasEffects;

    public float Yesterday => _count > 0 ? _values[0] : float.NaN;

    public float DayBefore => _count > 1 ? _values[1] : float.NaN;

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
        var window = past.Window;
        var found = 0;
        for (
            var i = window.LastAtHour(past.Origin, hour);
            i >= past.Earliest && found < Days;
            i = i >= 24 && window.Hours[i - 24].Hour == hour ? i - 24 : window.LastAtHour(i - 22, hour)
        )
        {
            _values[found] = (float)window.Kwh[i];
            _dates[found] = window.Hours[i];
            _places[found] = i;
            found += double.IsNaN(window.Kwh[i]) ? 0 : 1;
        }

        _count = found;
        _hasEffects = false;
        _values.AsSpan(_count).Clear();
        Span<float> sorted = stackalloc float[28];
        var week = sorted[..Math.Min(_count, 7)];
        WeekMean = Sort(_values.AsSpan(0, week.Length), week);
        WeekLeast = Quantile(week, 0);
        WeekMedian = Quantile(week, 0.5f);
        WeekMost = Quantile(week, 1);
        var month = sorted[..Math.Min(_count, 28)];
        Mean = Sort(_values.AsSpan(0, month.Length), month);
        P10 = Quantile(month, 0.1f);
        P25 = Quantile(month, 0.25f);
        Median = Quantile(month, 0.5f);
        P75 = Quantile(month, 0.75f);
        P90 = Quantile(month, 0.9f);
    }

    public HourEffects Effects()
    {
        if (!_hasEffects)
        {
            _effects.Gather(past, _places.AsSpan(0, _count));
            _hasEffects = true;
        }

        return _effects;
    }

    /// <summary>
    /// Over the last 10 days of the same kind, and over the same weekday; a holiday counts as a Sunday.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (float AlikeMedian, float AlikeMean, float WeekdayMedian, float WeekdayMean, float LastWeek) On(
        LocalHour when
    )
    {
        Span<float> alike = stackalloc float[Days + 1];
        Span<float> weekday = stackalloc float[Days + 1];
        Span<float> sorted = stackalloc float[10];
        int alikes = 0;
        int weekdays = 0;
        int wanted = when.IsHoliday ? 6 : when.Weekday;
        for (var i = 0; i < _count; i++)
        {
            alike[alikes] = weekday[weekdays] = _values[i];
            alikes += _dates[i].IsWorkingDay == when.IsWorkingDay ? 1 : 0;
            weekdays += (_dates[i].IsHoliday ? 6 : _dates[i].Weekday) == wanted ? 1 : 0;
        }

        alikes = Math.Min(alikes, 10);
        weekdays = Math.Min(weekdays, 8);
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
    /// Weights each earlier day by its age, its kind, and how like the present things stood as many hours before this
    /// hour: in the last hour for the next one, else over the last few hours or the last day.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Analogues Like(LocalHour when, int lead)
    {
        var span =
            lead == 0 ? 1
            : lead < 3 ? 3
            : 24;
        var floor = past.Scale * Anchor.Floor;
        var now = past.Mean(span);
        Span<float> weights = stackalloc float[Capacity];
        Span<float> ages = stackalloc float[Capacity];
        Span<float> leadUps = stackalloc float[Capacity];
        Span<float> logs = stackalloc float[Capacity];
        float total = 0;
        float sum = 0;
        float age = 1;
        for (var i = 0; i < _count; i++, age *= 0.98f)
        {
            var then = past.Mean(span, _places[i] - lead);
            var apart = (then - now) / (then + now + floor);
            var likeness =
                _dates[i].IsWorkingDay != when.IsWorkingDay ? 0.35f
                : _dates[i].Weekday == when.Weekday ? 1.6f
                : 1;
            weights[i] = age * age * likeness / (0.008f + (float.IsNaN(apart) ? 0.05f : apart * apart));
            total = total + weights[i];
            sum = sum + (weights[i] * _values[i]);
            (leadUps[i], ages[i]) = float.IsNaN(then) ? (0, 0) : (then, age);
        }

        for (var i = 0; i < Vectors(logs).Length; i++)
        {
            Vectors(leadUps)[i] = Vector512.Log((Vectors(leadUps)[i] / past.Scale) + Vector512.Create(Anchor.Floor));
            Vectors(logs)[i] = Vector512.Log((Vectors(_values)[i] / past.Scale) + Vector512.Create(Anchor.Floor));
        }

        // The slope is drawn towards a half while the lead-ups have varied little.
        var line = MomentsOf(leadUps, logs, ages);
        var effect =
            (line.Products + 0.25f)
            / (line.Squares + 0.5f)
            * (MathF.Log((now / past.Scale) + Anchor.Floor) - line.MeanX);
        Span<float> quartiles = [float.NaN, float.NaN, float.NaN];
        Span<byte> ascending = stackalloc byte[Capacity];
        Rank(_values.AsSpan(0, _count), ascending);
        float below = 0;
        for (int i = 0, found = 0; i < _count && found < 3; i++)
        {
            for (below += weights[ascending[i]]; found < 3 && below >= 0.25f * (found + 1) * total; found++)
            {
                quartiles[found] = _values[ascending[i]];
            }
        }

        return new Analogues(quartiles[0], quartiles[1], quartiles[2], sum / total, effect, line.MeanY + effect);
    }
}
