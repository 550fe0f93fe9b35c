using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Groups;

/// <summary>Sums over members for the 24 UTC hours of one day. Energy is in millionths of a kWh, so that sums are exact in any order.</summary>
/// <param name="Ordinary">Ordinary load, or beyond a member's origin its forecast, less the usual week.</param>
/// <param name="Unusual">What event hours and outliers read, less the usual week.</param>
/// <param name="Read">The number of members whose ordinary load is known.</param>
/// <param name="Adjustable">The parts of the forecast means that reconciliation may scale.</param>
internal sealed record GroupDay(long[] Ordinary, long[] Unusual, long[] Read, long[] Adjustable)
{
    public static GroupDay Empty() => new(new long[24], new long[24], new long[24], new long[24]);
}

/// <summary>A clock that some members keep.</summary>
/// <param name="Phase">The seconds past the UTC hour at which their hours start.</param>
internal sealed record GroupClock(string? TimeZone, string? Holidays, int Phase, int Members);

/// <summary>
/// What some members of one group add to its total. Each counts as its usual week at every hour, plus its deviations where it was
/// read or forecast, so the total has no dip where a member is late, missing or new. It names no meter.
/// </summary>
/// <param name="Group">Null for meters without a group.</param>
/// <param name="NewMembers">Those whose readings span less than a week.</param>
/// <param name="UsualWeek">By UTC hour since 1970, modulo 168.</param>
/// <param name="Origins">The number of members with each origin, in hours since 1970.</param>
/// <param name="Days">By UTC day since 1970.</param>
internal sealed record GroupPart(
    string? Group,
    int Members,
    int NewMembers,
    long[] UsualWeek,
    SortedDictionary<long, int> Origins,
    GroupClock[] Clocks,
    SortedDictionary<long, GroupDay> Days
)
{
    /// <summary>The days of totals that a group's own model learns from.</summary>
    public const int HistoryDays = 56;

    public const double UnitsPerKwh = 1e6;

    private const int Week = 168;
    private const int MostDays = 120;

    /// <summary>One part for each group among the members. A member without readings may have a segment's forecast, or none.</summary>
    public static GroupPart[] Of(IEnumerable<(MeterHistory History, MeterForecast? Forecast)> members) =>
        [
            .. members
                .GroupBy(member => NameOf(member.History.Meter))
                .OrderBy(group => group.Key, StringComparer.Ordinal)
                .Select(group => Sum(group.Key, group)),
        ];

    /// <summary>The group that a meter's part belongs to.</summary>
    public static string? NameOf(MeterInfo meter) => meter.Group == MeterInfo.AllGroup ? null : meter.Group;

    public static GroupPart Merge(string? group, IEnumerable<GroupPart> parts)
    {
        var merged = Empty(group);
        foreach (var part in parts)
        {
            merged = merged with
            {
                Members = merged.Members + part.Members,
                NewMembers = merged.NewMembers + part.NewMembers,
                Clocks = Tally([.. merged.Clocks, .. part.Clocks]),
            };
            Add(merged.UsualWeek, part.UsualWeek);
            foreach (var (origin, count) in part.Origins)
            {
                merged.Origins[origin] = merged.Origins.GetValueOrDefault(origin) + count;
            }

            foreach (var (day, sums) in part.Days)
            {
                var total = merged.DayAt(24 * day);
                Add(total.Ordinary, sums.Ordinary);
                Add(total.Unusual, sums.Unusual);
                Add(total.Read, sums.Read);
                Add(total.Adjustable, sums.Adjustable);
            }
        }

        return merged;
    }

    /// <exception cref="InvalidDataException">The bytes are damaged, or of a newer format.</exception>
    public static GroupPart FromBytes(byte[] bytes) => StoredBytes.Read<GroupPart>(bytes);

    /// <summary>The UTC hour since 1970 that holds an instant.</summary>
    public static long HourOf(long time) => FloorDivide(time, UnixTime.Hour);

    public byte[] ToBytes() => StoredBytes.Write(this);

    /// <summary>The sums at a UTC hour since 1970, in kWh.</summary>
    public (double Ordinary, double Actual, int Read, double Adjustable) At(long hour)
    {
        var (usual, at) = (UsualWeek[Place(hour, Week)], Place(hour, 24));
        return Days.TryGetValue(FloorDivide(hour, 24), out var day)
            ? (
                (usual + day.Ordinary[at]) / UnitsPerKwh,
                (usual + day.Ordinary[at] + day.Unusual[at]) / UnitsPerKwh,
                (int)day.Read[at],
                day.Adjustable[at] / UnitsPerKwh
            )
            : (usual / UnitsPerKwh, usual / UnitsPerKwh, 0, 0);
    }

    private static GroupPart Empty(string? group) => new(group, 0, 0, new long[Week], [], [], []);

    private static GroupPart Sum(string? group, IEnumerable<(MeterHistory History, MeterForecast? Forecast)> members)
    {
        var part = Empty(group);
        List<GroupClock> clocks = [];
        var newMembers = 0;
        foreach (var (history, forecast) in members)
        {
            var window = new LoadWindow(history, HistoryDays);
            clocks.Add(
                new GroupClock(history.Meter.TimeZone, history.Meter.Holidays, Place(history.Origin, UnixTime.Hour), 1)
            );
            newMembers += window.Observed > 0 && history.Kwh.Length < Week ? 1 : 0;
            part.Include(window, forecast);
        }

        // Only members whose readings ended months apart can fill this many days.
        foreach (var day in part.Days.Keys.SkipLast(MostDays).ToArray())
        {
            part.Days.Remove(day);
        }

        return part with
        {
            Members = clocks.Count,
            NewMembers = newMembers,
            Clocks = Tally(clocks),
        };
    }

    /// <summary>The most common first.</summary>
    private static GroupClock[] Tally(IEnumerable<GroupClock> clocks) =>
        [
            .. clocks
                .GroupBy(clock => clock with { Members = 0 })
                .Select(same => same.Key with { Members = same.Sum(clock => clock.Members) })
                .OrderByDescending(clock => clock.Members)
                .ThenBy(clock => clock.TimeZone, StringComparer.Ordinal)
                .ThenBy(clock => clock.Holidays, StringComparer.Ordinal)
                .ThenBy(clock => clock.Phase),
        ];

    private static long[] UsualWeekOf(LoadWindow window, MeterForecast? forecast)
    {
        var usual = new long[Week];
        if (window.Observed > 0)
        {
            var recent =
                window.CountObserved(window.Length - (4 * Week), window.Length) > 0
                    ? Math.Max(0, window.Length - (4 * Week))
                    : 0;
            var profile = DailyProfile.Fit(window, recent, window.Length);
            for (var i = window.Length; i < window.Length + Week; i++)
            {
                usual[Place(HourOf(window.Times[i]), Week)] = Units(
                    profile.At(window.Hours[i] with { IsHoliday = false })
                );
            }
        }
        else
        {
            for (var i = 0; i < forecast?.Hours.Length; i++)
            {
                usual[Place(HourOf(forecast.StartOf(i)), Week)] = Units(forecast.Hours[i].Mean);
            }
        }

        return usual;
    }

    private static long Units(double kwh) => (long)Math.Round(Math.Min(kwh, 1e9) * UnitsPerKwh);

    private static long FloorDivide(long value, int size) => (value - Place(value, size)) / size;

    private static int Place(long value, int size) => (int)(((value % size) + size) % size);

    private static void Add(long[] total, long[] values) =>
        System.Numerics.Tensors.TensorPrimitives.Add<long>(total, values, total);

    private void Include(LoadWindow window, MeterForecast? forecast)
    {
        var usual = UsualWeekOf(window, forecast);
        Add(UsualWeek, usual);
        if (window.Observed == 0)
        {
            return;
        }

        var origin = HourOf(window.History.Origin);
        Origins[origin] = Origins.GetValueOrDefault(origin) + 1;
        GroupDay? day = null;
        long dayEnd = long.MinValue;
        for (var i = 0; i < window.Length; i++)
        {
            var ordinary = !double.IsNaN(window.Kwh[i]);
            if ((ordinary ? window.Kwh[i] : window.History.At(window.Times[i])) is var kwh && !double.IsNaN(kwh))
            {
                var hour = HourOf(window.Times[i]);
                (day, dayEnd) = hour < dayEnd ? (day!, dayEnd) : (DayAt(hour), hour - Place(hour, 24) + 24);
                var at = (int)(hour - dayEnd + 24);
                (ordinary ? day.Ordinary : day.Unusual)[at] += Units(kwh) - usual[Place(hour, Week)];
                day.Read[at] += ordinary ? 1 : 0;
            }
        }

        for (var i = 0; i < forecast?.Hours.Length; i++)
        {
            var (hour, mean) = (HourOf(forecast.StartOf(i)), Units(forecast.Hours[i].Mean));
            if (hour >= origin)
            {
                DayAt(hour).Ordinary[Place(hour, 24)] += mean - usual[Place(hour, Week)];
                DayAt(hour).Adjustable[Place(hour, 24)] += GroupFactors.AppliesTo(forecast)
                    ? Units(GroupFactors.Adjustable(forecast.Hours[i]))
                    : 0;
            }
        }
    }

    private GroupDay DayAt(long hour) =>
        Days.TryGetValue(FloorDivide(hour, 24), out var day) ? day : Days[FloorDivide(hour, 24)] = GroupDay.Empty();
}
