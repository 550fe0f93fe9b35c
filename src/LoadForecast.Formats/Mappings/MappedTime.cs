using System.Globalization;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Series;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;
using NodaTime;

namespace LoadForecast.Formats.Mappings;

/// <param name="Seconds">The interval's length; 0 where the rows' spacing is to show it.</param>
internal readonly record struct RowTime(long Time, Clock Clock, int Seconds)
{
    /// <summary>
    /// The interval that starts so many intervals later. From a local midnight they are the day's periods.
    /// </summary>
    public RowTime After(int intervals)
    {
        var elapsed = (long)intervals * Seconds;
        var isDay = Clock == Clock.Local && Time == WallClock.Midnight(Time) && elapsed < UnixTime.Day + UnixTime.Hour;
        var (time, clock) = isDay ? RowClock.Numbered(Time, (int)elapsed) : (Time + elapsed, Clock);
        return new RowTime(time, clock, Seconds);
    }
}

/// <summary>Reads each row's time as a mapping states it.</summary>
internal sealed class MappedTime(TimeMapping mapping, MappedHeader header)
{
    private const string MidnightSuffix = "T00:00:00";
    private const int LastPeriod = 1_000_000;

    private readonly MappedColumn[] _columns = Array.ConvertAll(mapping.Columns, header.Find);
    private readonly MappedColumn[] _endColumns = Array.ConvertAll(mapping.EndColumns ?? [], header.Find);
    private readonly MappedColumn? _period = header.FindIfNamed(mapping.PeriodColumn);
    private readonly string _format = mapping.Format ?? TimeMapping.Iso;

    private readonly TimePattern _pattern = new(mapping.Format ?? "", hasZone: mapping.Zone is not null);

    private DateOrder Order => _format == TimeMapping.MonthFirst ? DateOrder.Mdy : DateOrder.Dmy;

    public static DateTimeZone? FindZone(string name) => ReadOptions.FindZone(name) ?? StampColumns.ZoneNamed(name);

    /// <summary>A pattern must give a year, a month and a day, since those that it lacked would be today's.</summary>
    public static bool IsFormat(string? format)
    {
        if (format is null or TimeMapping.Iso or TimeMapping.DayFirst or TimeMapping.MonthFirst or TimeMapping.Number)
        {
            return true;
        }

        try
        {
            var known = new DateTimeOffset(2003, 4, 5, 0, 0, 0, TimeSpan.Zero);
            var text = known.ToString(format, CultureInfo.InvariantCulture);
            return format.Length > 1
                && new TimePattern(format, hasZone: false).TryParse(text, out var moment)
                && moment.Seconds == known.ToUnixTimeSeconds();
        }
        catch (FormatException)
        {
            return false;
        }
    }

    public RowTime Read(RowReader row)
    {
        var text = TextOf(row, _columns);
        Moment start;
        var end = default(Moment);
        var isTime =
            mapping.IsRange == true
                ? TimeText.TryParseRange(text, Order, out start, out end)
                : TryParse(text, out start);
        if (!isTime || !start.HasDate || (start.NeedsOrder && _format == TimeMapping.Iso))
        {
            throw BadTime(row, _columns[0], text);
        }

        if (_endColumns.Length > 0 && TextOf(row, _endColumns) is var endText && !TryParse(endText, out end))
        {
            throw BadTime(row, _endColumns[^1], endText);
        }

        var seconds = end.HasTime || end.HasDate ? RowClock.Length(start, end) : (mapping.Interval ?? 0) * 60;
        var closesDay = mapping.MidnightEndsDay == true && start.Time == 0;
        var time = new RowTime(
            start.Seconds + (closesDay ? UnixTime.Day : 0),
            start.HasOffset ? Clock.Utc : Clock.Local,
            seconds
        );
        return _period is null ? time : time.After(PeriodOf(row, _period) - (mapping.FirstPeriod ?? 1));
    }

    private static string TextOf(RowReader row, MappedColumn[] columns)
    {
        var cells = Array.ConvertAll(columns, column => row[column.Index].ToString());

        // A workbook gives a date as its midnight.
        if (cells.Length > 1 && cells[0].EndsWith(MidnightSuffix, StringComparison.Ordinal))
        {
            cells[0] = cells[0][..^MidnightSuffix.Length];
        }

        return string.Join(' ', cells).Trim();
    }

    private bool TryParse(string text, out Moment moment) =>
        _format switch
        {
            TimeMapping.Number => TimeText.TryParseNumeric(text, out moment),
            TimeMapping.Iso or TimeMapping.DayFirst or TimeMapping.MonthFirst => TimeText.TryParse(
                text,
                Order,
                out moment
            ),
            _ => _pattern.TryParse(text, out moment),
        };

    /// <summary>An hour may be written as its end, such as <c>01:00</c> for the first.</summary>
    private int PeriodOf(RowReader row, MappedColumn column)
    {
        var cell = row[column.Index];
        var digits = mapping.Interval == 60 && cell is [.. var hour, ':', '0', '0'] ? hour : cell;
        var isPeriod =
            TimeForms.TryCount(digits, out var period) && period >= (mapping.FirstPeriod ?? 1) && period <= LastPeriod;
        return isPeriod
            ? period
            : throw RefusalException.At(RefusalCode.BadTime, row.Line, column.Name, cell, "the number of an interval");
    }

    private RefusalException BadTime(RowReader row, MappedColumn column, string text) =>
        RefusalException.At(
            RefusalCode.BadTime,
            row.Line,
            column.Name,
            text,
            $"a time in the mapping's format ({Refusal.Excerpt(_format)})"
        );
}
