using System.Globalization;
using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Mappings;

/// <summary>Reads one time from a row: a timestamp, a date and a time of day, or a year, a month and a day.</summary>
internal sealed class StampReader
{
    private const string MidnightSuffix = "T00:00:00";

    private readonly string _format;
    private readonly MappedColumn[] _columns;
    private readonly MappedColumn[] _timeColumns;
    private readonly MappedColumn? _minute;
    private readonly MappedColumn? _offset;
    private readonly TimePattern? _pattern;
    private readonly DateOrder _order;
    private readonly TimeForm _form;
    private readonly int _countedSeconds;
    private readonly bool _isIso;
    private readonly bool _isWritten;
    private readonly bool _isRange;
    private readonly bool _carriesDate;
    private readonly bool _isOneIsoCell;
    private string _carriedDate = "";
    private char[] _joined = [];

    /// <param name="hasZone">Whether the mapping names a zone.</param>
    public StampReader(StampMapping mapping, MappedHeader header, bool hasZone = false)
    {
        _format = mapping.Format ?? StampMapping.Iso;
        _columns = Array.ConvertAll(mapping.Columns, header.Find);
        _timeColumns = Array.ConvertAll(mapping.TimeOfDay?.Columns ?? [], header.Find);
        _minute = header.FindIfNamed(mapping.TimeOfDay?.MinuteColumn);
        _offset = header.FindIfNamed(mapping.OffsetColumn);
        _pattern = IsNamed(_format) ? null : new TimePattern(_format, hasZone);
        _order = _format == StampMapping.MonthFirst ? DateOrder.Mdy : DateOrder.Dmy;
        _form = mapping.TimeOfDay?.Form ?? TimeForm.Clock;
        _countedSeconds = (mapping.TimeOfDay?.Minutes ?? 0) * 60;
        _isIso = _format == StampMapping.Iso;
        _isWritten = _isIso || _format is StampMapping.DayFirst or StampMapping.MonthFirst;
        _isRange = mapping.IsRange == true;
        _carriesDate = mapping.CarriesDate == true;
        _isOneIsoCell =
            _isIso && _columns.Length == 1 && _timeColumns.Length == 0 && _offset is null && !_isRange && !_carriesDate;
    }

    public MappedColumn Date => _format == StampMapping.Parts ? _columns[^1] : _columns[0];

    /// <summary>The column that holds the time of day.</summary>
    public MappedColumn Time => _timeColumns.Length > 0 ? _timeColumns[0] : _columns[^1];

    /// <summary>A pattern must give a year, a month and a day, since those that it lacked would be today's.</summary>
    public static bool IsFormat(string? format)
    {
        if (format is null || IsNamed(format))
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

    /// <summary>Null if the row has a time, else the column at fault.</summary>
    /// <param name="end">Set only by a cell such as <c>00:00 - 00:15</c>.</param>
    /// <param name="needsDate">False for an end, which may be a time of day alone.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MappedColumn? Read(RowReader row, out Moment moment, out Moment end, bool needsDate = true)
    {
        if (!_isOneIsoCell)
        {
            return ReadCells(row, out moment, out end, needsDate);
        }

        // The plain form's time is read for millions of rows, and needs none of the other steps.
        end = default;
        var column = _columns[0];
        var isTime = TimeText.TryParse(row[column.Index], _order, out moment);
        return isTime && (moment.HasDate || !needsDate) && !moment.NeedsOrder ? null : column;
    }

    /// <summary>The refusal of a row that has no time where a stated mapping expects one.</summary>
    public RefusalException Refuse(RowReader row, MappedColumn fault) =>
        RefusalException.At(
            RefusalCode.BadTime,
            row.Line,
            fault.Name,
            fault == Date ? Join(row, _columns) : row[fault.Index],
            $"a time in the mapping's format ({Refusal.Excerpt(_format)})"
        );

    private static bool IsNamed(string format) =>
        format
            is StampMapping.Iso
                or StampMapping.DayFirst
                or StampMapping.MonthFirst
                or StampMapping.Number
                or StampMapping.Parts;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private MappedColumn? ReadCells(RowReader row, out Moment moment, out Moment end, bool needsDate)
    {
        end = default;
        var text = _columns.Length == 1 ? row[_columns[0].Index] : Join(row, _columns);
        if (_carriesDate)
        {
            _carriedDate = text.IsEmpty ? _carriedDate : text.ToString();
            text = _carriedDate;
        }

        var isTime =
            _isWritten && !_isRange
                ? TimeText.TryParse(text, _order, out moment)
                : TryParse(row, text, out moment, ref end);
        if (!isTime || (needsDate && !moment.HasDate) || (moment.NeedsOrder && _isIso))
        {
            return Date;
        }

        if (_timeColumns.Length > 0 && !TryAddTime(row, ref moment, ref end))
        {
            return Time;
        }

        return _offset is null || TryAddOffset(row[_offset.Index], ref moment, ref end) ? null : _offset;
    }

    private ReadOnlySpan<char> Join(RowReader row, MappedColumn[] columns)
    {
        var length = 0;
        foreach (var column in columns)
        {
            // A workbook gives a date as its midnight.
            var cell = row[column.Index];
            cell = length == 0 && cell.EndsWith(MidnightSuffix) ? cell[..^MidnightSuffix.Length] : cell;
            if (length + cell.Length >= _joined.Length)
            {
                Array.Resize(ref _joined, 2 * (length + cell.Length + 1));
            }

            cell.CopyTo(_joined.AsSpan(length));
            length += cell.Length;
            _joined[length++] = ' ';
        }

        return _joined.AsSpan(0, length).Trim();
    }

    private bool TryParse(RowReader row, ReadOnlySpan<char> text, out Moment moment, ref Moment end)
    {
        if (_isRange && _timeColumns.Length == 0)
        {
            return TimeText.TryParseRange(text, _order, out moment, out end);
        }

        return _format switch
        {
            StampMapping.Number => TimeText.TryParseNumeric(text, out moment),
            StampMapping.Parts => TryParts(row, out moment),
            _ => _pattern?.TryParse(text, out moment) ?? TimeText.TryParse(text, _order, out moment),
        };
    }

    private bool TryParts(RowReader row, out Moment moment)
    {
        moment = new() { HasDate = true };
        var monthCell = row[_columns[1].Index];
        var month = int.TryParse(monthCell, out var number) ? number : CalendarWords.Month(monthCell);
        return int.TryParse(row[_columns[0].Index], out var year)
            && int.TryParse(row[_columns[2].Index], out var day)
            && TimeText.TryDay(year, month, day, out moment.Day);
    }

    private bool TryAddTime(RowReader row, ref Moment moment, ref Moment end)
    {
        var cell = _timeColumns.Length == 1 ? row[Time.Index] : Join(row, _timeColumns);
        Moment clock = default;
        if (_form == TimeForm.Clock)
        {
            var isTime = _isRange
                ? TimeText.TryParseRange(cell, _order, out clock, out end)
                : TimeText.TryParse(cell, _order, out clock);
            clock.Time = isTime && clock.HasTime ? clock.Time : -1;
        }
        else
        {
            clock.Time = _form == TimeForm.Count ? CountedTime(row, cell) : TimeForms.Seconds(cell, _form);
        }

        var isMidnight = moment.Time == 0;
        moment = moment with { HasTime = true, Time = clock.Time, HasOffset = clock.HasOffset, Offset = clock.Offset };
        return isMidnight && clock.Time >= 0;
    }

    /// <returns>The seconds since midnight; -1 if the cell is no time.</returns>
    private int CountedTime(RowReader row, ReadOnlySpan<char> cell)
    {
        var minute = 0;
        if (
            !TimeForms.TryCount(cell, out var count)
            || count is < 0 or > 2400
            || (_minute is not null && !int.TryParse(row[_minute.Index], out minute))
        )
        {
            return -1;
        }

        var areDigits = _countedSeconds == 0;
        minute = areDigits ? count % 100 : minute;
        var seconds = (areDigits ? count / 100 * UnixTime.Hour : count * _countedSeconds) + (minute * 60);
        return minute is >= 0 and < 60 && seconds <= UnixTime.Day + UnixTime.Hour ? seconds : -1;
    }

    private static bool TryAddOffset(ReadOnlySpan<char> cell, ref Moment moment, ref Moment end)
    {
        if (moment.HasOffset || cell.IsEmpty)
        {
            return true;
        }

        var offset = TimeText.OffsetIn(cell);
        moment = moment with { HasOffset = true, Offset = offset ?? 0 };
        end = end with { HasOffset = true, Offset = offset ?? 0 };
        return offset is not null;
    }
}
