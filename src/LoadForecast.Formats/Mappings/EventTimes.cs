using LoadForecast.Core.Series;
using LoadForecast.Formats.Clocks;
using LoadForecast.Formats.Text;
using NodaTime;

namespace LoadForecast.Formats.Mappings;

/// <summary>Reads when each row's event starts and ends.</summary>
/// <param name="zoneOf">A meter's zone, for times that have no offset and no other zone.</param>
internal sealed class EventTimes(
    FieldRows rows,
    TimeMapping time,
    ReadOptions options,
    Func<string, DateTimeZone?>? zoneOf
)
{
    private readonly StampReader _starts = new(time, rows.Header, time.Zone is not null);
    private readonly StampReader? _ends = time.EndStamp() is { } end
        ? new(end, rows.Header, time.Zone is not null)
        : null;
    private readonly DateTimeZone? _fileZone = ZoneText.Stated(time.Zone) ?? options.TimeZone;
    private readonly Dictionary<string, DateTimeZone?> _zones = [];
    private Moment _start;
    private Moment _end;

    private MappedColumn EndColumn => (_ends ?? _starts).Time;

    /// <returns>False for a note.</returns>
    public bool TryRead(bool hasStrategy)
    {
        var row = rows.Row;
        if (_starts.Read(row, out _start, out _end) is { } fault)
        {
            var isNote = rows.TryPassOver(
                fault,
                values: [],
                looksLikeData: hasStrategy && !row[EndColumn.Index].IsEmpty
            );
            return isNote ? false : throw _starts.Refuse(row, fault);
        }

        if (_ends?.Read(row, out _end, out _, needsDate: false) is { } endFault)
        {
            throw endFault.Refuse(row, RefusalCode.BadTime, "a date and time such as 2024-01-31T17:00:00Z");
        }

        // An end that is only a time of day may fall on the next day.
        if (!_end.HasDate || _ends?.Date == _starts.Date)
        {
            _end.Day = _start.Day + (_end.Time < _start.Time ? 1 : 0);
        }

        return true;
    }

    /// <summary>The times that were last read, in Unix seconds.</summary>
    public (long Start, long End) Place(string? meterId)
    {
        var zone = ZoneFor(meterId, _start.HasOffset && _end.HasOffset);
        var start = Place(_start, zone);
        var end = Place(_end, zone);
        return end > start && end - start <= Limits.EventDays * UnixTime.Day
            ? (start, end)
            : throw EndColumn.Refuse(
                rows.Row,
                RefusalCode.BadValue,
                $"an end after the start, by at most {Limits.EventDays} days"
            );
    }

    /// <summary>The start alone, for rows that have no end.</summary>
    public long PlaceStart(string? meterId) => Place(_start, ZoneFor(meterId, _start.HasOffset));

    private DateTimeZone? ZoneFor(string? meterId, bool hasOffsets)
    {
        var zone = hasOffsets ? null : _fileZone ?? ZoneOfMeter(meterId);
        return zone is not null && time.Clock == ClockKind.Standard ? WallClock.Standard(zone, _start.Seconds) : zone;
    }

    private DateTimeZone? ZoneOfMeter(string? id)
    {
        if (id is null || zoneOf is null)
        {
            return null;
        }

        return _zones.TryGetValue(id, out var known) ? known : _zones[id] = zoneOf(id);
    }

    private long Place(Moment moment, DateTimeZone? zone)
    {
        if (moment.HasOffset)
        {
            return moment.Seconds;
        }

        if (zone is null)
        {
            rows.Warnings.AddZoneAssumed();
            return moment.Seconds;
        }

        var (count, first, _) = new WallClock(zone).Map(moment.Seconds);
        if (count != 1)
        {
            rows.Warnings.Add(
                WarningCode.SkippedTime,
                $"Line {rows.Row.Line}: {zone.Id} {(count == 0 ? "skipped" : "repeated")} "
                    + $"{TimeText.FormatLocal(moment.Seconds)}, which was read as {UnixTime.Format(first)}."
            );
        }

        return first;
    }
}
