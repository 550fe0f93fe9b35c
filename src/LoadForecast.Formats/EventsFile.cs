using LoadForecast.Core.Series;
using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Series;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;
using NodaTime;

namespace LoadForecast.Formats;

/// <summary>A file of demand-response events.</summary>
/// <param name="Events">
/// In order of start, one for each start and meter or group. Each has a meter or a group, never both.
/// </param>
internal sealed record EventsFile(string Format, IReadOnlyList<DemandEvent> Events, IReadOnlyList<FileWarning> Warnings)
{
    private const string Expected = "the columns start, end, strategy, and meter_id or group";

    private static readonly EqualityComparer<DemandEvent> SameStartAndTarget = EqualityComparer<DemandEvent>.Create(
        (one, other) => (one!.Start, one.MeterId, one.Group) == (other!.Start, other.MeterId, other.Group),
        called => HashCode.Combine(called.Start, called.MeterId, called.Group)
    );

    /// <summary>
    /// Reads the file. Times without an offset are in the option's zone, else their meter's, else UTC.
    /// </summary>
    public static ReadResult<EventsFile> Read(
        Stream stream,
        ReadOptions options,
        Func<string, DateTimeZone?>? zoneOf = null
    ) =>
        ContextTable.Read(
            stream,
            (table, warnings) => Read(table, options, zoneOf, warnings),
            (file, warnings) => file with { Warnings = warnings }
        );

    private static EventsFile Read(
        Table table,
        ReadOptions options,
        Func<string, DateTimeZone?>? zoneOf,
        WarningLog warnings
    )
    {
        var sheet = Sheet.WithHeader(table, Suitability, Expected);
        var strategy = ContextTable.Take(
            sheet,
            "strategy",
            "strategie",
            "estrategia",
            "strategia",
            "program",
            "programme",
            "eventtype",
            "type"
        ) ?? throw sheet.Lacks(Expected);
        var group = ContextTable.Take(sheet, ContextTable.GroupHeaders);
        var meter = ContextTable.TakeId(sheet, IdWords.Weak + 1);
        if (sheet.Rows.Count == 0)
        {
            return new(table.Container, [], []);
        }

        var (starts, found) = StampFinder.Find(sheet);
        if (starts.Role == Meaning.End && sheet.Columns.Find(column => column.Term.Has(Meaning.Start)) is { } spoilt)
        {
            (starts, found) = (new StampColumns(spoilt), starts);
        }

        var ends = found
            ?? (
                sheet.Columns.Find(column => column.Term.Has(Meaning.End) && column != starts.Date) is { } named
                    ? new StampColumns(named)
                    : null
            );
        if (ends is null || (meter is null && group is null && options.MeterId is null))
        {
            throw sheet.Lacks(Expected);
        }

        starts.Order = ends.Order = DateOrderSurvey.Settle(
            sheet,
            starts,
            ends,
            options.DateOrder,
            isSeries: false,
            warnings
        );
        ends.Offset = starts.Offset;
        ContextTable.WarnOfUnread(sheet, warnings, "start, end, strategy, meter_id and group");
        var fileZone = StampColumns.ZoneInHeader(starts.Date.Header) ?? options.TimeZone;
        var zones = new Dictionary<string, DateTimeZone?>();
        var events = new HashSet<DemandEvent>(SameStartAndTarget);
        var names = new HashSet<string>();
        var oddRows = new OddRows(warnings);
        using var row = sheet.OpenRows();
        while (row.MoveNext())
        {
            if (starts.Read(row, out var start, out _) is { } fault)
            {
                if (row.ToArray() is var cells && !ContextTable.RepeatsHeader(cells, sheet))
                {
                    oddRows.Judge(
                        row,
                        cells,
                        fault,
                        [],
                        isOfKnownMeter: !row[strategy.Index].IsEmpty && !row[(ends.Time ?? ends.Date).Index].IsEmpty
                    );
                }

                continue;
            }

            oddRows.ResumeData();
            ContextTable.CheckRow(row, sheet, events.Count);
            var meterId = ContextTable.Name(row, meter) ?? (group is null ? options.MeterId : null);
            var groupName = meterId is not null
                ? null
                : ContextTable.Name(row, group)
                    ?? throw RefusalException.At(
                        RefusalCode.BadId,
                        row.Line,
                        (meter ?? group)!.Name,
                        "",
                        "a meter or a group"
                    );
            if (ends.Read(row, out var end, out _) is { } endFault)
            {
                throw RefusalException.At(
                    RefusalCode.BadTime,
                    row.Line,
                    endFault.Name,
                    row[endFault.Index],
                    "a date and time such as 2024-01-31T17:00:00Z"
                );
            }

            // An end that is only a time of day may fall on the next day.
            end.Day += ends.Date == starts.Date && end.Time < start.Time ? 1 : 0;
            var zone =
                start.HasOffset && end.HasOffset
                    ? null
                    : fileZone
                        ?? (
                            meterId is null ? null
                            : zones.TryGetValue(meterId, out var known) ? known
                            : zones[meterId] = zoneOf?.Invoke(meterId)
                        );
            var called = new DemandEvent(
                Place(start, zone, row.Line, warnings),
                Place(end, zone, row.Line, warnings),
                ContextTable.Name(row, strategy)
                    ?? throw RefusalException.At(
                        RefusalCode.BadValue,
                        row.Line,
                        strategy.Name,
                        "",
                        "the strategy's name"
                    ),
                meterId,
                groupName
            );
            Add(events, WithSharedNames(called, names), row, ends.Time ?? ends.Date, warnings);
        }

        oddRows.WarnOfMisfits();
        var ordered = events.ToArray();
        Array.Sort(ordered, ByStartAndTarget);
        return new(table.Container, ordered, []);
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

    private static int Suitability(string[] row) =>
        row.Length < 3
            ? 0
            : row.Take(100)
                .Count(cell => Term.Of(cell).Has(Meaning.Start | Meaning.End) || ContextTable.Key(cell) == "strategy");

    private static void Add(
        HashSet<DemandEvent> events,
        DemandEvent called,
        RowReader row,
        Column end,
        WarningLog warnings
    )
    {
        if (called.End <= called.Start || called.End - called.Start > Limits.EventDays * UnixTime.Day)
        {
            throw RefusalException.At(
                RefusalCode.BadValue,
                row.Line,
                end.Name,
                row[end.Index],
                $"an end after the start, by at most {Limits.EventDays} days"
            );
        }

        if (events.TryGetValue(called, out var earlier) && earlier != called)
        {
            events.Remove(earlier);
            warnings.Add(
                WarningCode.Conflict,
                $"Line {row.Line} gives the event at {UnixTime.Format(called.Start)} again, differently; the "
                    + "later row was kept."
            );
        }

        ContextTable.WarnIfDamaged(called.MeterId, warnings);
        events.Add(called);
    }

    private static long Place(Moment moment, DateTimeZone? zone, int line, WarningLog warnings)
    {
        if (moment.HasOffset)
        {
            return moment.Seconds;
        }

        if (zone is null)
        {
            warnings.AddZoneAssumed();
            return moment.Seconds;
        }

        var (count, first, _) = new WallClock(zone).Map(moment.Seconds);
        if (count != 1)
        {
            warnings.Add(
                WarningCode.SkippedTime,
                $"Line {line}: {zone.Id} {(count == 0 ? "skipped" : "repeated")} "
                    + $"{TimeText.FormatLocal(moment.Seconds)}, which was read as {UnixTime.Format(first)}."
            );
        }

        return first;
    }
}
