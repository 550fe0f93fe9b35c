using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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

    /// <summary>How much a day counts, by the number of later days.</summary>
    private static readonly float[] AgeWeights = Powers(0.98f);

    /// <summary>How much a day counts: of the other kind, of the same kind, and on the same weekday too.</summary>
    private static readonly float[] Likeness = [0.35f, 1, 1.6f];

    private readonly float[] _values = new float[Capacity];
    private readonly LocalHour[] _dates = new LocalHour[Days];
    private readonly int[] _places = new int[Days];
    private readonly float[] _logs = new float[Capacity];
    private readonly byte[] _ascending = new byte[Capacity];
    private readonly HourEffects _effects = new();
    private int _count;
    private bool _hasEffects;
    private bool _isRanked;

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
        var kwh = window.Kwh;
        var hours = window.Hours;
        var values = _values;
        var dates = _dates;
        var places = _places;
        var earliest = past.Earliest;
        var found = 0;
        var i = window.LastAtHour(past.Origin, hour);
        while (i >= earliest && found < Days)
        {
            if (!double.IsNaN(kwh[i]))
            {
                values[found] = (float)kwh[i];
                dates[found] = hours[i];
                places[found] = i;
                found++;
            }

            i = i >= 24 && hours[i - 24].Hour == hour ? i - 24 : window.LastAtHour(i - 22, hour);
        }

        _count = found;
        _hasEffects = false;
        _isRanked = false;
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
        var now = past.Mean(span);
        Span<float> weights = stackalloc float[Capacity];
        Span<float> ages = stackalloc float[Capacity];
        Span<float> leadUps = stackalloc float[Capacity];
        past.Means(span, _places.AsSpan(0, _count), -lead, leadUps);
        var dates = _dates.AsSpan(0, _count);
        var isWorkingDay = when.IsWorkingDay;
        for (var i = 0; i < dates.Length; i++)
        {
            var isOfKind = dates[i].IsWorkingDay == isWorkingDay ? 1 : 0;
            var isSameWeekday = dates[i].Weekday == when.Weekday ? 1 : 0;
            weights[i] = Likeness[isOfKind + (isOfKind & isSameWeekday)];
        }

        AgeWeights.AsSpan(0, _count).CopyTo(ages);
        WeighLeadUps(now, leadUps, ages, weights);
        float total = 0;
        float sum = 0;
        var values = _values.AsSpan(0, _count);
        for (var i = 0; i < values.Length; i++)
        {
            total += weights[i];
            sum += weights[i] * values[i];
        }

        RankOnce();

        // The slope is drawn towards a half while the lead-ups have varied little.
        var line = MomentsOf(leadUps, _logs, ages);
        var effect =
            (line.Products + 0.25f)
            / (line.Squares + 0.5f)
            * (MathF.Log((now / past.Scale) + Anchor.Floor) - line.MeanX);
        Span<float> quartiles = [float.NaN, float.NaN, float.NaN];
        var ascending = _ascending;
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

    private static float[] Powers(float factor)
    {
        var powers = new float[Days];
        powers[0] = 1;
        for (var i = 1; i < powers.Length; i++)
        {
            powers[i] = powers[i - 1] * factor;
        }

        return powers;
    }

    private static Span<Vector256<float>> Eights(Span<float> values) =>
        MemoryMarshal.Cast<float, Vector256<float>>(values)[..(Days / 8)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<float> ScaledLog(Vector256<float> kwh) =>
        Vector256.Log((kwh / past.Scale) + Vector256.Create(Anchor.Floor));

    /// <summary>
    /// Weighs each day by its age and by how near its lead-up is to the present one, and replaces that lead-up by its
    /// log. A day whose lead-up is unknown gets an age weight of 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WeighLeadUps(float now, Span<float> leadUps, Span<float> ages, Span<float> weights)
    {
        var present = Vector256.Create(now);
        var floor = Vector256.Create(past.Scale * Anchor.Floor);
        for (var i = 0; i < Days / 8; i++)
        {
            var then = Eights(leadUps)[i];
            var age = Eights(ages)[i];
            var apart = (then - present) / (then + present + floor);
            var distance = Vector256.ConditionalSelect(Vector256.IsNaN(apart), Vector256.Create(0.05f), apart * apart);
            Eights(weights)[i] = age * age * Eights(weights)[i] / (Vector256.Create(0.008f) + distance);

            var isUnknown = Vector256.IsNaN(then);
            Eights(ages)[i] = Vector256.AndNot(age, isUnknown);
            Eights(leadUps)[i] = ScaledLog(Vector256.AndNot(then, isUnknown));
        }
    }

    /// <summary>Every day of a forecast needs the same order and logs of the earlier days.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RankOnce()
    {
        if (_isRanked)
        {
            return;
        }

        _isRanked = true;
        Rank(_values.AsSpan(0, _count), _ascending);
        for (var i = 0; i < Days / 8; i++)
        {
            Eights(_logs)[i] = ScaledLog(Eights(_values)[i]);
        }
    }
}
