using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.PerMeter;

/// <summary>
/// The weighted mean and quantiles of an hour's load on earlier days, helped by its neighbours while days are few. The
/// seven weekdays weigh the same loads, so they are worked out together, each in a lane of a vector.
/// </summary>
/// <param name="otherDayWeight">How much a working day counts towards a day off, and the other way round.</param>
internal sealed class UsualLoad(LoadWindow window, double otherDayWeight)
{
    private const int Days = 42;
    private const int FewestDaysAlone = 10;
    private const int MostNeighbours = (3 * Days) + 48;
    private const int Weekdays = 7;
    private const double SameWeekdayWeight = 1.6;

    private static readonly double[] Decay =
    [
        .. Enumerable.Range(0, Days).Select(day => Math.Pow(AdaptiveProfile.DailyDecay, day)),
    ];

    private readonly SameHourLoads?[] _sameHours = new SameHourLoads?[24];
    private readonly Week?[] _weeks = new Week?[2];
    private double[] _kwh = new double[Days];
    private Vector512<double>[] _weights = new Vector512<double>[Days];

    /// <summary>For a later hour, from the loads before an origin.</summary>
    public Estimate At(int origin, LocalHour when)
    {
        var week = _weeks[when.IsHoliday ? 1 : 0] ??= new Week(when.IsHoliday, otherDayWeight);
        var estimates = week.Estimates.AsSpan(when.Hour * Weekdays, Weekdays);
        ref var known = ref week.KnownFor[when.Hour];
        if (origin < known.First || origin >= known.End)
        {
            known = Fill(origin, when.Hour, week, estimates);
        }

        return estimates[when.Weekday];
    }

    /// <summary>Few days understate the spread, so the outer levels move outwards.</summary>
    private static double Widened(double level, int days) =>
        level switch
        {
            < Estimate.MedianLevel => level * days / (days + 4.0),
            > Estimate.MedianLevel => 1 - ((1 - level) * days / (days + 4.0)),
            _ => level,
        };

    /// <summary>By weekday, how many of the first weights together stay under an amount.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector512<long> CountUnder(Vector512<double> wanted, ReadOnlySpan<Vector512<double>> runningSums)
    {
        var count = Vector512<long>.Zero;
        foreach (var sum in runningSums)
        {
            count -= Vector512.LessThan(sum, wanted).AsInt64();
        }

        return count;
    }

    /// <param name="kwh">Ascending.</param>
    /// <param name="weights">They are replaced by their running sums.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Summarise(Span<double> kwh, Span<Vector512<double>> weights, int days, Span<Estimate> byWeekday)
    {
        var total = Vector512<double>.Zero;
        var weighted = Vector512<double>.Zero;
        for (var i = 0; i < weights.Length; i++)
        {
            weighted += weights[i] * kwh[i];
            total += weights[i];
            weights[i] = total;
        }

        var means = weighted / total;
        var lower = CountUnder(total * Widened(Estimate.LowerLevel, days), weights[..^1]);
        var median = CountUnder(total * Estimate.MedianLevel, weights[..^1]);
        var upper = CountUnder(total * Widened(Estimate.UpperLevel, days), weights[..^1]);
        var isTooFew = kwh.Length < 12 || days < 2;
        for (var day = 0; day < byWeekday.Length; day++)
        {
            var usual = Estimate.FromInterval(
                means[day],
                kwh[(int)lower[day]],
                kwh[(int)median[day]],
                kwh[(int)upper[day]]
            );
            byWeekday[day] = isTooFew ? usual.WidenedTo(0.5 * usual.Median, 2 * usual.Median) : usual;
        }
    }

    /// <returns>The origins that give the same estimates.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int First, int End) Fill(int origin, int hour, Week week, Span<Estimate> byWeekday)
    {
        var sameHour = _sameHours[hour] ??= new SameHourLoads(window, hour);
        Span<SameHourLoads.Day> latest = stackalloc SameHourLoads.Day[Days];
        latest = latest[..sameHour.LatestBefore(origin, latest, out var sameOrigins)];
        for (var day = 0; day < latest.Length; day++)
        {
            _kwh[day] = latest[day].Kwh;
            _weights[day] = Decay[latest[day].Age] * week.Likeness[latest[day].Kind];
        }

        var count = latest.Length;
        if (count < FewestDaysAlone)
        {
            count = AddNeighbours(origin, hour, week, days: count);
            sameOrigins = (origin, origin + 1);
        }

        byWeekday.Clear();
        if (count > 0)
        {
            Summarise(_kwh.AsSpan(0, count), _weights.AsSpan(0, count), latest.Length, byWeekday);
        }

        return sameOrigins;
    }

    /// <returns>The number of loads, which are in ascending order again.</returns>
    private int AddNeighbours(int origin, int hour, Week week, int days)
    {
        Array.Resize(ref _kwh, MostNeighbours);
        Array.Resize(ref _weights, MostNeighbours);
        var count = days;
        for (var i = origin - 1; i >= 0 && count < MostNeighbours; i--)
        {
            var apart = Math.Abs(window.Hours[i].Hour - hour);
            apart = Math.Min(apart, 24 - apart);
            if (apart > 0 && (days < 3 || apart == 1) && window.IsRead(i))
            {
                var likeness = window.Hours[i].IsWorkingDay ? week.OfWorkingDay : week.OfDayOff;
                _kwh[count] = window.Kwh[i];
                _weights[count] = likeness * (0.5 - (0.04 * days)) / (apart * apart);
                count++;
            }
        }

        _kwh.AsSpan(0, count).Sort(_weights.AsSpan(0, count));
        return count;
    }

    /// <summary>The seven weekdays, all of them holidays or none.</summary>
    private sealed class Week
    {
        public Week(bool isHoliday, double otherDayWeight)
        {
            Vector512<double> WeightOf(LocalHour earlier, double onSameWeekday)
            {
                Span<double> byWeekday = stackalloc double[Vector512<double>.Count];
                for (byte weekday = 0; weekday < byWeekday.Length; weekday++)
                {
                    var alike = earlier.Weekday == weekday ? onSameWeekday : 1;
                    var isWorkingDay = new LocalHour(Day: 0, Hour: 0, weekday, isHoliday).IsWorkingDay;
                    byWeekday[weekday] = earlier.IsWorkingDay == isWorkingDay ? alike : otherDayWeight;
                }

                return Vector512.Create<double>(byWeekday);
            }

            for (var kind = 0; kind < Likeness.Length; kind++)
            {
                Likeness[kind] = WeightOf(SameHourLoads.DayOfKind(kind), SameWeekdayWeight);
            }

            OfWorkingDay = WeightOf(SameHourLoads.DayOfKind(0), onSameWeekday: 1);
            OfDayOff = WeightOf(SameHourLoads.DayOfKind(LocalHour.Sunday), onSameWeekday: 1);
        }

        /// <summary>How much a day of each <see cref="SameHourLoads.KindOf"/> counts.</summary>
        public Vector512<double>[] Likeness { get; } = new Vector512<double>[SameHourLoads.KindsOfDay];

        /// <summary>How much a neighbouring hour counts, whose weekday does not matter.</summary>
        public Vector512<double> OfWorkingDay { get; }

        public Vector512<double> OfDayOff { get; }

        /// <summary>By hour, and then by weekday.</summary>
        public Estimate[] Estimates { get; } = new Estimate[24 * Weekdays];

        /// <summary>By hour, the origins for which its estimates hold.</summary>
        public (int First, int End)[] KnownFor { get; } = new (int, int)[24];
    }
}
