using LoadForecast.Core.Series;
using LoadForecast.Formats.Guessing;
using LoadForecast.Formats.Mappings;
using NodaTime;

namespace LoadForecast.Formats.Kinds;

/// <summary>A file of demand-response events.</summary>
/// <param name="Events">
/// In order of start, one for each start and meter or group. Each has a meter or a group, never both.
/// </param>
internal sealed record EventsFile(IReadOnlyList<DemandEvent> Events) : ContextFile
{
    private static readonly EqualityComparer<DemandEvent> SameStartAndTarget = EqualityComparer<DemandEvent>.Create(
        (one, other) => (one!.Start, one.MeterId, one.Group) == (other!.Start, other.MeterId, other.Group),
        called => HashCode.Combine(called.Start, called.MeterId, called.Group)
    );

    public override int Count => Events.Count;

    public override IEnumerable<long> Times => Events.Select(called => called.Start);

    public override IEnumerable<string> MeterIds => Events.Select(called => called.MeterId).OfType<string>().Distinct();

    /// <summary>
    /// Reads the file. Times without an offset are in the option's zone, else their meter's, else UTC.
    /// </summary>
    public static ReadResult<EventsFile> Read(
        Stream stream,
        ReadOptions options,
        Func<string, DateTimeZone?>? zoneOf = null
    ) => Read(stream, options, FileKind.Events, FieldsGuess.OfEvents, rows => Read(rows, options, zoneOf));

    private static EventsFile Read(FieldRows rows, ReadOptions options, Func<string, DateTimeZone?>? zoneOf)
    {
        // A header without rows shows nothing of its times.
        if (rows.Mapping.Time is not { } time)
        {
            return new([]);
        }

        var times = new EventTimes(rows, time, options, zoneOf);
        var strategy = rows["strategy"];

        var events = new HashSet<DemandEvent>(SameStartAndTarget);
        var names = new HashSet<string>();
        while (rows.MoveNext())
        {
            if (!times.TryRead(hasStrategy: !strategy.Cell.IsEmpty))
            {
                continue;
            }

            rows.Accept();
            var (meterId, groupName) = rows.Target(options.MeterId);
            if (meterId is null && groupName is null)
            {
                throw rows[rows["meter_id"].IsMapped ? "meter_id" : "group"]
                    .Refuse(RefusalCode.BadId, "a meter or a group");
            }

            var (start, end) = times.Place(meterId);
            var name = strategy.Name() ?? throw strategy.Refuse(RefusalCode.BadValue, "the strategy's name");
            Add(events, WithSharedNames(new DemandEvent(start, end, name, meterId, groupName), names), rows);
        }

        var ordered = events.ToArray();
        Array.Sort(ordered, ByStartAndTarget);
        return new(ordered);
    }

    private static int ByStartAndTarget(DemandEvent one, DemandEvent other)
    {
        if (one.Start != other.Start)
        {
            return one.Start.CompareTo(other.Start);
        }

        var byMeter = string.CompareOrdinal(one.MeterId, other.MeterId);
        return byMeter != 0 ? byMeter : string.CompareOrdinal(one.Group, other.Group);
    }

    /// <summary>Names repeat from row to row, and a copy for each would take most of a large file's memory.</summary>
    private static DemandEvent WithSharedNames(DemandEvent called, HashSet<string> names)
    {
        string Shared(string name) => names.Add(name) || !names.TryGetValue(name, out var first) ? name : first;
        return called with
        {
            Strategy = Shared(called.Strategy),
            MeterId = called.MeterId is null ? null : Shared(called.MeterId),
            Group = called.Group is null ? null : Shared(called.Group),
        };
    }

    private static void Add(HashSet<DemandEvent> events, DemandEvent called, FieldRows rows)
    {
        if (events.TryGetValue(called, out var earlier) && earlier != called)
        {
            events.Remove(earlier);
            rows.Warnings.Add(
                WarningCode.Conflict,
                $"Line {rows.Row.Line} gives the event at {UnixTime.Format(called.Start)} again, differently; the "
                    + "later row was kept."
            );
        }

        WarnIfDamaged(called.MeterId, rows.Warnings);
        events.Add(called);
    }
}
