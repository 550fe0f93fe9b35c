using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Sums;

/// <summary>A group's sums at one hour, in kWh.</summary>
/// <param name="Ordinary">
/// Ordinary load as read, else as forecast, else as usual; of active and inactive members.
/// </param>
/// <param name="Active">The part of <paramref name="Ordinary"/> from the members that are active in this hour.</param>
/// <param name="Actual"><paramref name="Active"/>, with what was really read in event hours and outliers.</param>
/// <param name="Reconciled"><paramref name="Active"/>, after the reconciliation of the groups that were added.</param>
/// <param name="Adjustable">The part of <paramref name="Reconciled"/> that further reconciliation may scale.</param>
/// <param name="MembersRead">The number of members whose ordinary load is known.</param>
/// <param name="Spread">The sums of how far the active members' quantiles are from their means.</param>
internal readonly record struct HourTotal(
    double Ordinary,
    double Active,
    double Actual,
    double Reconciled,
    double Adjustable,
    int MembersRead,
    Estimate Spread
);

/// <summary>
/// What some meters add to a total. Each counts as its usual week at every hour, plus its deviations where it was read
/// or forecast, so the total has no dip where a member is late, missing or new. It names no meter but its
/// <see cref="Largest"/>.
/// </summary>
internal sealed class GroupSums
{
    /// <summary>The days of totals that a group's own model learns from.</summary>
    public const int HistoryDays = 56;

    /// <summary>After so many days, a head meter's model has learnt that a member has moved.</summary>
    public const int MoveDays = 21;

    /// <summary>Energy is kept in millionths of a kWh.</summary>
    public const double UnitsPerKwh = 1e6;
    private const double LargestKwh = 1e9;
    private const int MostMembersKept = 1000;

    /// <summary>Each mark stands where format 2 has a number of weeks, which is never negative.</summary>
    private const int AddedMark = -1;
    private const int HeadsMark = -2;
    private const int LargestMark = -3;

    public Roster Roster { get; } = new();

    /// <summary>At hours 0 to 167, which stand for every week.</summary>
    public HourlySums UsualWeek { get; } = new();

    /// <summary>Ordinary load, or beyond a member's origin its forecast, less the usual week.</summary>
    public HourlySums Deviation { get; } = new();

    /// <summary>What event hours and outliers read, less the usual week.</summary>
    public HourlySums Unusual { get; } = new();

    /// <summary>The ordinary load of members outside their active span.</summary>
    public HourlySums Inactive { get; } = new();

    public HourlySums MembersRead { get; } = new();

    /// <summary>The parts of the forecast means that reconciliation may scale.</summary>
    public HourlySums Adjustable { get; } = new();

    /// <summary>What reconciliation has added to the forecast means.</summary>
    public HourlySums Adjustment { get; } = new();

    /// <summary>The active members' quantiles of import, each less their mean.</summary>
    public EstimateSums Spread { get; } = new();

    /// <summary>The active members' forecasts of export.</summary>
    public EstimateSums Export { get; } = new();

    /// <summary>The active members' export in the last hours before their forecasts.</summary>
    public HourlySums ExportRead { get; } = new();

    public ShapeSums Shapes { get; } = new();

    /// <summary>What events and overrides do to the active members' forecasts.</summary>
    public PlannedSums Planned { get; } = new();

    /// <summary>The forecast means of the active members that follow inputs.</summary>
    public HourlySums FollowingInputs { get; } = new();

    /// <summary>The net load that members' recent and planned moves have brought in, less what they have taken out.</summary>
    public HourlySums Moved { get; } = new();

    public ClockSums Clocks { get; } = new();

    /// <summary>The sums of the group's own head meters, which are in no other channel. Null without any.</summary>
    public GroupSums? Heads { get; private set; }

    /// <summary>The largest of the group's own members, if it is large enough to be a head meter by mistake.</summary>
    public LargestMember? Largest { get; private set; }

    /// <summary>Those that grow in proportion to the load.</summary>
    private HourlySums[] LoadChannels =>
        [
            UsualWeek,
            Deviation,
            Unusual,
            Inactive,
            Adjustment,
            .. Spread.Channels,
            .. Export.Channels,
            ExportRead,
            .. Clocks.Channels,
        ];

    /// <summary>In the order in which they are stored.</summary>
    private HourlySums[] Channels =>
        [
            UsualWeek,
            Deviation,
            Unusual,
            Inactive,
            MembersRead,
            Adjustable,
            Adjustment,
            .. Spread.Channels,
            .. Export.Channels,
            ExportRead,
            .. Shapes.Channels,
        ];

    /// <summary>
    /// Those that format 2 lacks. They are stored before the others, behind <see cref="AddedMark"/> and their number,
    /// so more can be added at their end.
    /// </summary>
    private HourlySums[] AddedChannels => [.. Planned.Channels, FollowingInputs, Moved, .. Clocks.Channels];

    public static long Units(double kwh) => (long)Math.Round(Math.Min(kwh, LargestKwh) * UnitsPerKwh);

    /// <summary>The sums of some of one group's meters. One without readings may have its segment's forecast.</summary>
    /// <param name="groupNewestHour">Where the group's newest readings end, if it has members besides these.</param>
    public static GroupSums Of(
        IEnumerable<(MeterHistory History, MeterForecast? Forecast)> meters,
        SilenceRule silence,
        long? groupNewestHour = null
    )
    {
        var byRole = meters.ToLookup(meter => meter.History.Meter.IsHead);
        var all = byRole[false].ToList();
        var members = all.Select(meter => new GroupMember(meter.History, meter.Forecast, silence));

        // Each member copies its history, so those of a large group are made twice rather than kept.
        members = all.Count <= MostMembersKept ? [.. members] : members;
        var standings = members.Select(member => member.Standing).ToList();
        var isOvertaken = standings.Exists(standing => standing.IsEstablished && standing.Hour > groupNewestHour);
        var newestHour = groupNewestHour is null || isOvertaken ? Roster.NewestAmong(standings) : groupNewestHour;

        var sums = new GroupSums { Largest = LargestMember.Among(all.ConvertAll(meter => meter.History)) };
        foreach (var member in members)
        {
            member.AddTo(sums, newestHour);
        }

        // A head meter is never left out as silent, and no segment's profile stands in for it.
        foreach (var (history, forecast) in byRole[true].Where(head => !head.History.IsEmpty))
        {
            new GroupMember(history, forecast, silence).AddTo(sums.Heads ??= new GroupSums(), newestHour: null);
        }

        return sums;
    }

    public HourTotal At(long hour)
    {
        var ordinary = UsualWeek[UtcHours.InWeek(hour)] + Deviation[hour];
        var active = ordinary - Inactive[hour];
        return new HourTotal(
            Ordinary: ordinary / UnitsPerKwh,
            Active: active / UnitsPerKwh,
            Actual: (active + Unusual[hour]) / UnitsPerKwh,
            Reconciled: (active + Adjustment[hour]) / UnitsPerKwh,
            Adjustable: Adjustable[hour] / UnitsPerKwh,
            MembersRead: (int)MembersRead[hour],
            Spread: Spread[hour]
        );
    }

    /// <summary>The export in an hour: as it was read, or beyond a member's origin as it is forecast.</summary>
    public Estimate ExportAt(long hour) => Export[hour].Shifted(ExportRead[hour] / UnitsPerKwh);

    /// <summary>NaN where most members were filled in, since such an hour says little about the total.</summary>
    public double[] OrdinaryLoadBefore(long originHour)
    {
        const int Hours = HistoryDays * 24;
        var past = Enumerable.Range(-Hours, Hours).Select(lead => At(originHour + lead)).ToArray();
        var mostRead = past.Max(hour => hour.MembersRead);
        bool IsKnown(HourTotal hour) => hour.MembersRead > 0 && 2 * hour.MembersRead >= mostRead;
        var kwh = Array.ConvertAll(past, hour => IsKnown(hour) ? hour.Ordinary : double.NaN);

        // A history ends with its last known hour, and this one must end at the origin.
        kwh[^1] = past[^1].Ordinary;
        return kwh;
    }

    /// <summary>Adds all but <see cref="Heads"/> and <see cref="Largest"/>, which concern only their own group.</summary>
    /// <param name="sign">1 to add, -1 to take away.</param>
    public void Add(GroupSums other, int sign = 1)
    {
        Roster.Add(other.Roster, sign);
        foreach (var (total, part) in Channels.Concat(AddedChannels).Zip(other.Channels.Concat(other.AddedChannels)))
        {
            total.Add(part, sign);
        }
    }

    /// <summary>
    /// Scales the adjustable part of the forecast means, as each member's is scaled when it is served.
    /// </summary>
    public void Reconcile(GroupFactors factors)
    {
        var changes = new long[factors.Factors.Length];
        for (var lead = 0; lead < changes.Length; lead++)
        {
            changes[lead] = (long)Math.Round((factors.Factors[lead] - 1) * Adjustable[factors.FirstHour + lead]);
        }

        Adjustment.Add(factors.FirstHour, changes);
        Adjustable.Add(factors.FirstHour, changes);
    }

    /// <summary>Adds what other meters draw in one hour, and leaves the ordinary load as it is.</summary>
    /// <param name="other">Nothing in it is adjustable.</param>
    /// <param name="sign">1 to add, -1 to take away.</param>
    public void AddHour(GroupSums other, long hour, int sign)
    {
        static HourlySums[] ChannelsOf(GroupSums sums) =>
            [
                sums.Unusual,
                sums.Adjustment,
                .. sums.Spread.Channels,
                .. sums.Export.Channels,
                sums.ExportRead,
                .. sums.Planned.Channels,
                sums.FollowingInputs,
            ];

        Inactive.Add(hour, [-sign * Units(other.At(hour).Active)]);
        foreach (var (total, part) in ChannelsOf(this).Zip(ChannelsOf(other)))
        {
            total.Add(hour, [sign * part[hour]]);
        }
    }

    /// <summary>Leaves nothing for reconciliation to scale.</summary>
    public void Seal()
    {
        Adjustable.Clear();
        Planned.Fix();
    }

    /// <summary>Becomes a copy of other sums.</summary>
    public void ReplaceBy(GroupSums other)
    {
        Roster.Clear();
        Array.ForEach([.. Channels, .. AddedChannels], channel => channel.Clear());
        Add(other);
    }

    /// <summary>Forgets what the group above has no use for.</summary>
    public void DropOwnMeters()
    {
        Heads = null;
        Largest = null;
    }

    /// <summary>A multiple of the members' load, with nothing planned and nothing to reconcile.</summary>
    public GroupSums Times(double factor)
    {
        var scaled = new GroupSums();
        scaled.Roster.Add(Roster, 1);
        scaled.MembersRead.Add(MembersRead, 1);
        foreach (var (total, part) in scaled.LoadChannels.Zip(LoadChannels))
        {
            total.AddScaled(part, factor);
        }

        return scaled;
    }

    /// <summary>What these meters add to a total that they have all left: their count, and no load.</summary>
    public GroupSums AsSilent()
    {
        var silent = new GroupSums();
        silent.Roster.AddAsSilent(Roster);
        return silent;
    }

    public void Write(BinaryWriter writer)
    {
        Roster.Write(writer);
        if (Heads is not null)
        {
            writer.Write7BitEncodedInt(HeadsMark);
            Heads.Write(writer);
        }

        if (Largest is not null)
        {
            writer.Write7BitEncodedInt(LargestMark);
            Largest.Write(writer);
        }

        if (!Array.TrueForAll(AddedChannels, channel => channel.IsEmpty))
        {
            writer.Write7BitEncodedInt(AddedMark);
            writer.Write7BitEncodedInt(AddedChannels.Length);
            Array.ForEach(AddedChannels, channel => channel.Write(writer));
        }

        Array.ForEach(Channels, channel => channel.Write(writer));
    }

    /// <summary>Adds what <see cref="Write"/> wrote.</summary>
    public void AddFrom(BinaryReader reader)
    {
        Roster.AddFrom(reader);
        if (TakeMark(reader, HeadsMark))
        {
            (Heads ??= new GroupSums()).AddFrom(reader);
        }

        if (TakeMark(reader, LargestMark))
        {
            Largest = LargestMember.Larger(Largest, LargestMember.Read(reader));
        }

        if (TakeMark(reader, AddedMark))
        {
            Array.ForEach(AddedChannels[..reader.Read7BitEncodedInt()], channel => channel.AddFrom(reader));
        }

        Array.ForEach(Channels, channel => channel.AddFrom(reader));
    }

    /// <summary>Reads past a mark if that is what comes next.</summary>
    private static bool TakeMark(BinaryReader reader, int mark)
    {
        var start = reader.BaseStream.Position;
        if (reader.Read7BitEncodedInt() == mark)
        {
            return true;
        }

        reader.BaseStream.Position = start;
        return false;
    }
}
