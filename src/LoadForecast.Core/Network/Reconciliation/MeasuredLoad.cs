using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Reconciliation;

/// <summary>
/// The load of a group that has head meters. Their sums take the place of its members', in the group and in all above
/// it. The members explain a part of that load, and the rest is the remainder: unmetered load and losses.
/// </summary>
internal sealed class MeasuredLoad
{
    /// <summary>The head meters are silent once the members' readings reach this much further than theirs.</summary>
    private const int SilentAfterHours = 12;

    private const int RatioHours = 14 * 24;

    // The remainder has risen if its share on each of the last days is this far above the median of those before.
    private const int RisenDays = 5;
    private const int FewestUsualDays = 14;
    private const double LeastRise = 0.05;
    private const double LeastRiseInDeviations = 3;
    private const double DeviationsPerMedianDistance = 1.4826;

    private readonly GroupSums _heads;
    private readonly GroupSums _members;

    /// <summary>The hours in which the head meters and most members were read, the latest first.</summary>
    private readonly long[] _compared;

    private MeasuredLoad(GroupSums heads, long headsOrigin, GroupSums members, GroupForecast? earlier, int hours)
    {
        _heads = heads;
        _members = members;
        _compared = [.. HoursBefore(headsOrigin).Where(hour => AreHeadsRead(hour) && AreMembersRead(hour))];

        if (members.Roster.OriginHour() is { } origin && AreHeadsSilent(headsOrigin, origin) && Ratio() is { } ratio)
        {
            Sums = Carried(ratio, headsOrigin);
            Notes.Add(
                new Note(
                    "head-silent",
                    "The head meter is silent or out of service. The members carry the group, "
                        + FormattableString.Invariant($"at the learnt ratio of {ratio:0.00} times their load.")
                )
            );
        }
        else
        {
            Sums.Add(heads);
            BlendInMembers(headsOrigin, earlier, hours);
            UnlearntMoves.AddTo(Sums, members.Moved, headsOrigin, hours);
            NoteAnyRise();
        }

        // Only the members know of the events that have been called.
        foreach (var (total, part) in Sums.Planned.Channels.Zip(members.Planned.Channels))
        {
            total.Add(part, 1);
        }

        // A head meter further up has yet to learn the same moves.
        Sums.Moved.Add(members.Moved, 1);
        Sums.Seal();
    }

    /// <summary>The group's whole load. Nothing in it can be scaled by reconciliation.</summary>
    public GroupSums Sums { get; } = new();

    public List<Note> Notes { get; } = [];

    /// <summary>Null where the members have no say in the head meters' forecast, or carry the group.</summary>
    public HeadBlend? Blend { get; private set; }

    /// <summary>What the <see cref="Blend"/> does to each head meter. It is already in <see cref="Sums"/>.</summary>
    public GroupFactors? HeadFactors { get; private set; }

    /// <param name="earlier">The group's last forecast, if it has had one.</param>
    /// <returns>Null where no head meter of the group has readings.</returns>
    public static MeasuredLoad? Of(GroupSums group, GroupForecast? earlier, int hours) =>
        group.Heads is { Roster.Reporting: > 0 } heads && heads.Roster.OriginHour() is { } origin
            ? new MeasuredLoad(heads, origin, group, earlier, hours)
            : null;

    /// <summary>The group's net load less its members', in the week before an origin and the hours after it.</summary>
    public double[] RemainderKwh(long originHour, int hours)
    {
        static double NetKwh(GroupSums sums, long hour)
        {
            var total = sums.At(hour);
            return total.Actual + (total.Reconciled - total.Active) - sums.ExportAt(hour).Mean;
        }

        return
        [
            .. Enumerable
                .Range(-UtcHours.Week, UtcHours.Week + hours)
                .Select(lead => NetKwh(Sums, originHour + lead) - NetKwh(_members, originHour + lead)),
        ];
    }

    private static IEnumerable<long> HoursBefore(long originHour) =>
        Enumerable.Range(1, GroupSums.HistoryDays * 24).Select(back => originHour - back);

    private bool AreHeadsRead(long hour) => _heads.At(hour) is { MembersRead: > 0, Active: > 0 };

    private bool AreMembersRead(long hour) =>
        _members.MembersRead[hour] > 0 && 2 * _members.MembersRead[hour] >= _members.Roster.Reporting;

    /// <summary>Heads that are out of service in some coming hour would give the group no load in it.</summary>
    private bool AreHeadsSilent(long headsOrigin, long membersOrigin) =>
        membersOrigin - headsOrigin >= SilentAfterHours
        || Enumerable
            .Range(0, UtcHours.Week)
            .Any(lead => _heads.At(headsOrigin + lead) is { Active: 0, Ordinary: > 0 });

    /// <summary>Of the heads' import to the members'. Where the two were never read together, of their usual weeks.</summary>
    private double? Ratio()
    {
        double KwhOf(GroupSums sums) =>
            _compared.Length >= 24
                ? _compared.Take(RatioHours).Sum(hour => sums.At(hour).Active)
                : Enumerable.Range(0, UtcHours.Week).Sum(hour => sums.UsualWeek[hour]);

        return KwhOf(_members) > 0 ? KwhOf(_heads) / KwhOf(_members) : null;
    }

    /// <summary>The members' load at a ratio, but for the hours that the head meters did read.</summary>
    private GroupSums Carried(double ratio, long headsOrigin)
    {
        var carried = _members.Times(ratio);

        // Load that is transferred, or whose meter comes or goes, takes no remainder along.
        var compared = _compared.Take(RatioHours).Select(_members.At).ToList();
        var ordinaryKwh = compared.Sum(hour => hour.Ordinary);
        var activeShare = ordinaryKwh > 0 ? compared.Sum(hour => hour.Active) / ordinaryKwh : 1;
        var origin = _members.Roster.OriginHour()!.Value;
        foreach (
            var hour in HoursBefore(origin).Concat(Enumerable.Range(0, UtcHours.Week).Select(lead => origin + lead))
        )
        {
            var total = _members.At(hour);
            carried.Inactive.Add(
                hour,
                [GroupSums.Units((ratio - 1) * (total.Active - (activeShare * total.Ordinary)))]
            );
        }

        foreach (var hour in HoursBefore(headsOrigin).Where(AreHeadsRead))
        {
            carried.Deviation.Add(hour, [GroupSums.Units(_heads.At(hour).Actual - carried.At(hour).Actual)]);
        }

        return carried;
    }

    private void BlendInMembers(long origin, GroupForecast? earlier, int hours)
    {
        if (_compared.Length == 0 || Ratio() is not { } ratio)
        {
            return;
        }

        Blend = new HeadBlend(_heads, _members, [.. _compared.Take(RatioHours)], ratio, origin, hours);
        HeadFactors = Blend.Factors(earlier);
        Sums.Reconcile(HeadFactors);
        if (Sums.Planned.From(origin, hours) is { } overridden)
        {
            Sums.Planned.Replace(
                origin,
                [.. overridden.Zip(HeadFactors.Factors, (hour, factor) => hour.Reconciled(factor))]
            );
        }
    }

    private void NoteAnyRise()
    {
        double ShareIn(long[] hours) =>
            1 - (hours.Sum(hour => _members.At(hour).Actual) / hours.Sum(hour => _heads.At(hour).Actual));

        var shares = _compared.Chunk(24).Where(day => day.Length == 24).Select(ShareIn).ToArray();
        if (shares.Length < RisenDays + FewestUsualDays)
        {
            return;
        }

        var latest = shares[..RisenDays];
        var earlier = shares[RisenDays..];
        var usual = OrderStatistics.Quantile(earlier.AsEnumerable(), 0.5);
        var distance = OrderStatistics.Quantile(earlier.Select(share => Math.Abs(share - usual)), 0.5);
        if (latest.Min() - usual > Math.Max(LeastRise, LeastRiseInDeviations * DeviationsPerMedianDistance * distance))
        {
            Notes.Add(
                new Note(
                    "remainder-risen",
                    FormattableString.Invariant(
                        $"The load that the members do not explain has risen from {usual:0%} to {latest.Average():0%}. "
                    ) + "Look for a failed meter, a wrong connection, a transfer or theft."
                )
            );
        }
    }
}
