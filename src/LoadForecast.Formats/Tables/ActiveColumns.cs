using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Series;
using NodaTime;

namespace LoadForecast.Formats.Tables;

/// <summary>The columns <c>active_from</c> and <c>active_to</c> of a meters file. Either may be absent.</summary>
internal sealed class ActiveColumns
{
    private readonly StampColumns? _from;
    private readonly StampColumns? _to;
    private readonly WarningLog _warnings;

    public ActiveColumns(Sheet sheet, DateOrder? dateOrder, WarningLog warnings)
    {
        _warnings = warnings;
        _from = ContextTable.Take(sheet, "activefrom") is { } from ? new StampColumns(from) : null;
        _to = ContextTable.Take(sheet, "activeto") is { } to ? new StampColumns(to) : null;
        if ((_from ?? _to) is { } first)
        {
            var order = DateOrderSurvey.Settle(sheet, first, _to, dateOrder, isSeries: false, warnings);
            _from?.Order = order;
            _to?.Order = order;
        }
    }

    public bool HasFrom => _from is not null;

    public bool HasTo => _to is not null;

    /// <summary>The row's two instants in Unix seconds, null where blank. A date alone is its local midnight.</summary>
    /// <param name="zoneOfMeter">Asked only for a time without an offset.</param>
    public (long? From, long? To) Read(RowReader row, Func<DateTimeZone?> zoneOfMeter)
    {
        var from = Read(row, _from, zoneOfMeter);
        var to = Read(row, _to, zoneOfMeter);
        if (to <= from)
        {
            throw Refuse(row, _to!.Date, "a time after active_from");
        }

        return (from, to);
    }

    private static RefusalException Refuse(RowReader row, Column column, string expected) =>
        RefusalException.At(RefusalCode.BadTime, row.Line, column.Name, row[column.Index], expected);

    private long? Read(RowReader row, StampColumns? column, Func<DateTimeZone?> zoneOfMeter)
    {
        if (column is null || row[column.Date.Index].IsEmpty)
        {
            return null;
        }

        if (column.Read(row, out var moment, out _) is not null)
        {
            throw Refuse(row, column.Date, "a date or a time such as 2024-01-31 or 2024-01-31T17:00:00Z, or a blank");
        }

        if (moment.HasOffset)
        {
            return moment.Seconds;
        }

        if (zoneOfMeter() is not { } zone)
        {
            _warnings.AddZoneAssumed();
            return moment.Seconds;
        }

        var (_, first, _) = new WallClock(zone).Map(moment.Seconds);
        return first;
    }
}
