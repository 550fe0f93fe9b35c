using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Groups;

/// <summary>
/// Every group's forecast, and the factors that make members agree with it. A group's mean is a blend of its members' sum and a
/// direct forecast of its total; <c>all</c> is blended likewise, and the groups are then scaled to it.
/// </summary>
/// <param name="Groups">By id, <c>all</c> first.</param>
internal sealed record Reconciliation(GroupForecast[] Groups, GroupFactors[] Factors)
{
    private const double LeastFactor = 0.8;
    private const double MostFactor = 1.25;

    /// <summary>The result does not depend on the order of the parts.</summary>
    public static Reconciliation Of(IEnumerable<GroupPart> parts, Weather weather, int hours = Forecaster.MostHours)
    {
        GroupPart[] groups =
        [
            .. parts
                .GroupBy(part => part.Group)
                .OrderBy(group => group.Key, StringComparer.Ordinal)
                .Select(group => GroupPart.Merge(group.Key, group)),
        ];
        var fleet = GroupPart.Merge(MeterInfo.AllGroup, groups);
        GroupTotal? TotalOf(GroupPart part, string? weatherGroup) =>
            part.Origins.Count == 0
                ? null
                : new GroupTotal(part, ClockOf(part) with { Group = weatherGroup }, weather, hours);
        var totals = Array.ConvertAll(groups, group => TotalOf(group, group.Group));
        var whole = groups.Length == 1 ? totals[0] : TotalOf(fleet, groups.MaxBy(group => group.Members)?.Group);
        var factors = groups
            .Zip(totals)
            .Select(group => new GroupFactors(
                group.First.Group,
                group.Second?.OriginHour ?? 0,
                group.Second is null ? [] : OwnFactors(group.Second)
            ))
            .ToArray();
        double Mean(int group, long hour) =>
            groups[group].At(hour) is var sums ? sums.Ordinary + ((factors[group].At(hour) - 1) * sums.Adjustable) : 0;
        double FleetMean(long hour) => Enumerable.Range(0, groups.Length).Sum(group => Mean(group, hour));

        for (var lead = 0; whole is not null && groups.Length > 1 && lead < hours; lead++)
        {
            var hour = whole.OriginHour + lead;
            int[] inRange =
            [
                .. Enumerable
                    .Range(0, groups.Length)
                    .Where(group =>
                        hour >= factors[group].FirstHour
                        && hour - factors[group].FirstHour < factors[group].Factors.Length
                    ),
            ];

            // The groups have already moved part of the way, so the fleet's own target is set from the members' plain sum.
            var target = whole.Target(lead, fleet.At(hour).Ordinary);
            var factor = Factor(
                target - FleetMean(hour),
                inRange.Sum(group => factors[group].At(hour) * groups[group].At(hour).Adjustable)
            );
            Array.ForEach(inRange, group => factors[group].Factors[hour - factors[group].FirstHour] *= factor);
        }

        return new Reconciliation(
            [
                Describe(fleet, whole, FleetMean),
                .. groups
                    .Index()
                    .Where(group => group.Item.Group is not null)
                    .Select(group => Describe(group.Item, totals[group.Index], hour => Mean(group.Index, hour))),
            ],
            factors
        );
    }

    /// <summary>A member's forecast with reconciled means.</summary>
    public MeterForecast Apply(MeterInfo meter, MeterForecast forecast) =>
        Array.Find(Factors, factors => factors.Group == GroupPart.NameOf(meter))?.Apply(forecast) ?? forecast;

    private static MeterInfo ClockOf(GroupPart part) =>
        new(
            part.Group ?? "",
            TimeZone: part.Clocks.FirstOrDefault()?.TimeZone,
            Holidays: part.Clocks.FirstOrDefault()?.Holidays
        );

    private static double Factor(double change, double adjustable) =>
        adjustable > 0 ? Math.Clamp(1 + (change / adjustable), LeastFactor, MostFactor) : 1;

    private static double[] OwnFactors(GroupTotal total) =>
        [
            .. Enumerable
                .Range(0, total.Direct.Length)
                .Select(lead =>
                {
                    var sums = total.Part.At(total.OriginHour + lead);
                    return Factor(total.Target(lead, sums.Ordinary) - sums.Ordinary, sums.Adjustable);
                }),
        ];

    private static GroupForecast Describe(GroupPart part, GroupTotal? total, Func<long, double> meanAt)
    {
        if (total is null)
        {
            return new GroupForecast(
                part.Group!,
                ClockOf(part),
                new MemberCounts(part.Members, 0, part.Members, 0),
                null,
                []
            );
        }

        int Count(long from, long to) =>
            part.Origins.Where(origin => origin.Key >= from && origin.Key < to).Sum(origin => origin.Value);
        var (origin, week) = (total.OriginHour, LoadWindow.Horizon);
        var members = new MemberCounts(
            part.Members,
            Count(origin - week, origin),
            part.Members - Count(origin - week, long.MaxValue),
            part.NewMembers
        );
        Note[] notes =
            members.Late + members.Missing == 0
                ? []
                :
                [
                    new Note(
                        "members-filled",
                        $"Of {members.Total} members, {members.Late} are late and {members.Missing} missing; their forecasts or usual load stand in."
                    ),
                ];
        var hours = total.Around([
            .. Enumerable.Range(0, total.Direct.Length).Select(lead => Math.Max(0, meanAt(origin + lead))),
        ]);
        return new GroupForecast(
            part.Group!,
            ClockOf(part),
            members,
            new MeterForecast(total.Origin, ModelNames.Auto, hours, notes),
            [.. Enumerable.Range(-week, week).Select(i => part.At(origin + i).Actual)]
        );
    }
}
