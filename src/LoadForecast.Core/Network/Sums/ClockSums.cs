namespace LoadForecast.Core.Network.Sums;

/// <summary>
/// The load of the members whose hours start a quarter, a half or three quarters past the UTC hour. They are in the
/// other sums too, under the UTC hour in which each of their hours starts. A total of several clocks needs them apart.
/// </summary>
internal sealed class ClockSums
{
    private const int Quarters = 4;
    private const int QuarterHour = 900;

    /// <summary>From a quarter past on. Those on the hour are what is left of the whole.</summary>
    private readonly ClockLoad[] _byQuarter = [new(), new(), new()];

    public HourlySums[] Channels => [.. _byQuarter.SelectMany(clock => clock.Channels)];

    /// <param name="phase">The seconds past the UTC hour at which a member's hours start.</param>
    /// <returns>Null for a member on the hour.</returns>
    public ClockLoad? Of(int phase) => QuarterOf(phase) is > 0 and var quarter ? _byQuarter[quarter - 1] : null;

    /// <summary>
    /// Shares each member's hour between the two hours of the group's own clock that it overlaps, in proportion to time.
    /// </summary>
    /// <returns>Sums to forecast the group from. The group above it is given the unshifted ones.</returns>
    public static GroupSums OnOneClock(GroupSums sums)
    {
        if (!sums.Roster.HasSeveralPhases || sums.Roster.OriginHour() is not { } origin)
        {
            return sums;
        }

        var shifted = new GroupSums();
        shifted.Add(sums);
        var firstHour = origin - (24 * GroupSums.HistoryDays);
        var hours = (24 * GroupSums.HistoryDays) + UtcHours.Week;
        for (var quarter = 0; quarter < Quarters; quarter++)
        {
            var late = (double)(quarter - QuarterOf(sums.Roster.Phase)) / Quarters;
            long[] Changes(long first, int count, Func<long, long> unitsAt) =>
                [
                    .. Enumerable
                        .Range(0, count)
                        .Select(at => unitsAt(first + at - Math.Sign(late)) - unitsAt(first + at))
                        .Select(difference => (long)Math.Round(Math.Abs(late) * difference)),
                ];

            var load = quarter > 0 ? sums.Clocks._byQuarter[quarter - 1] : OnTheHour(sums);
            shifted.UsualWeek.Add(0, Changes(0, UtcHours.Week, hour => load.UsualWeek[UtcHours.InWeek(hour)]));
            shifted.Deviation.Add(firstHour, Changes(firstHour, hours, hour => load.Deviation[hour]));
            shifted.ExportRead.Add(firstHour, Changes(firstHour, hours, hour => load.Export[hour]));
        }

        return shifted;
    }

    private static int QuarterOf(int phase) => Math.Min(Quarters - 1, (phase + (QuarterHour / 2)) / QuarterHour);

    private static ClockLoad OnTheHour(GroupSums sums)
    {
        var rest = new ClockLoad();
        rest.Add(sums);
        foreach (var (own, other) in sums.Clocks._byQuarter.SelectMany(clock => rest.Channels.Zip(clock.Channels)))
        {
            own.Add(other, -1);
        }

        return rest;
    }
}

/// <summary>The ordinary load and the mean export of the members on one clock.</summary>
internal sealed class ClockLoad
{
    public HourlySums UsualWeek { get; } = new();

    public HourlySums Deviation { get; } = new();

    /// <summary>As read, and then as forecast.</summary>
    public HourlySums Export { get; } = new();

    public HourlySums[] Channels => [UsualWeek, Deviation, Export];

    public void Add(GroupSums sums)
    {
        UsualWeek.Add(sums.UsualWeek, 1);
        Deviation.Add(sums.Deviation, 1);
        Export.Add(sums.ExportRead, 1);
        Export.Add(sums.Export.Channels[0], 1);
    }
}
