using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Text;
using NodaTime;

namespace LoadForecast.Formats.Tables;

/// <summary>
/// The columns that together give one time: a timestamp, a date and a time of day, or a year, month and day.
/// </summary>
internal sealed class StampColumns(Column date, Column? time = null)
{
    private readonly int _dateIndex = date.Index;
    private readonly bool _isNumeric = date.Kind == CellKind.Number;

    // Merged cells leave the date on the day's first row alone.
    private readonly bool _carriesDate = time is not null && date.Cells().Count * 4 < time.Cells().Count;
    private string _carriedDate = "";

    /// <summary>Whether cells such as 04:00-05:00 are a start and an end, and not a time and its offset.</summary>
    public bool HoldsRanges { get; } = AreRanges(time ?? date);

    public Column Date => date;

    public Column? Time => time;

    /// <summary>Where <see cref="Date"/> is only the day of the month.</summary>
    public (Column Year, Column Month)? YearAndMonth { get; init; }

    /// <summary>Where <see cref="Time"/> is only the hour.</summary>
    public Column? Minute { get; init; }

    public TimeForm Form { get; } = time is null ? TimeForm.Clock : TimeForms.Of(time);

    /// <summary>A column of AM and PM beside the time.</summary>
    public Column? Meridiem { get; set; }

    /// <summary>A column such as <c>+01:00</c> or <c>CEST</c> beside the time.</summary>
    public Column? Offset { get; set; }

    public DateOrder Order { get; set; }

    /// <summary>All of them, in the order in which their cells would be written together.</summary>
    public List<Column> Columns =>
        [.. new[] { YearAndMonth?.Year, YearAndMonth?.Month, date, time, Minute, Meridiem, Offset }.OfType<Column>()];

    /// <summary>
    /// The seconds in each interval where <see cref="Time"/> counts the day's intervals; 0 where it is digits such as
    /// 1530.
    /// </summary>
    public int CountedSeconds { get; set; }

    public Meaning Role =>
        ((time ?? date).Term.Meaning & (Meaning.Start | Meaning.End)) is not Meaning.None and var own
            ? own
            : date.Term.Meaning & (Meaning.Start | Meaning.End);

    /// <summary>The zone meant by an IANA name or by <c>UTC+10</c>.</summary>
    public static DateTimeZone? ZoneNamed(string text) =>
        text.Contains('/', StringComparison.Ordinal) ? ReadOptions.FindZone(text)
        : text.Trim() is ['U' or 'G' or '+' or '-', ..] or "AEST"
        && TimeText.TryParse($"00:00 {text}", DateOrder.Dmy, out var moment)
            ? DateTimeZone.ForOffset(NodaTime.Offset.FromSeconds(moment.Offset))
        : null;

    /// <summary>
    /// The zone in a header such as <c>time_utc</c> or <c>Start (GMT+1)</c>. CET and the like are left out, as people
    /// write them for the local clock.
    /// </summary>
    public static DateTimeZone? ZoneInHeader(string header)
    {
        var words = Words.Split(header);
        var at = Math.Max(
            header.IndexOf("UTC", StringComparison.OrdinalIgnoreCase),
            header.IndexOf("GMT", StringComparison.OrdinalIgnoreCase)
        );
        return at >= 0 && (words.Contains("utc") || words.Contains("gmt")) && !words.Contains("bst")
                ? ZoneNamed(header[at..].Split(')', ']')[0].Trim().ToUpperInvariant()) ?? DateTimeZone.Utc
            : words.Contains("aedt") ? null
            : header
                .Split(['(', ')', '[', ']', ' '], 20)
                .Select(word => word.Contains('/', StringComparison.Ordinal) || word == "AEST" ? ZoneNamed(word) : null)
                .FirstOrDefault(zone => zone is not null);
    }

    /// <summary>
    /// Null if the row has a time, else the column at fault. The end is set only by a cell such as <c>00:00 -
    /// 00:15</c>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Column? Read(RowReader row, out Moment moment, out Moment end)
    {
        end = default;
        var cell = _carriesDate ? CarriedDate(row) : row[_dateIndex];
        var hasDate =
            YearAndMonth is not null ? TryParts(row, out moment)
            : _isNumeric ? TimeText.TryParseNumeric(cell, out moment)
            : HoldsRanges && time is null ? TimeText.TryParseRange(cell, Order, out moment, out end)
            : TimeText.TryParse(cell, Order, out moment);
        if (!hasDate || !moment.HasDate)
        {
            return date;
        }

        return time is not null && !TryAddTime(row, ref moment, ref end) ? time
            : Offset is not null && !TryAddOffset(row, ref moment, ref end) ? Offset
            : null;
    }

    private static bool AreRanges(Column column)
    {
        int ranges = 0,
            others = 0;
        foreach (var cell in new HashSet<string>(column.Cells()).Take(24))
        {
            var isTime = TimeText.TryParseEitherOrder(cell, out var moment);

            // Programs write a T, or seconds, before an offset; a range has seconds at both ends or at neither.
            var mayBeRange =
                !isTime
                || (
                    moment.HasOffset
                    && cell is [.., '-', _, _, ':', _, _]
                    && !cell.Contains('T', StringComparison.Ordinal)
                    && cell.AsSpan().Count(':') == 2
                );
            var isRange =
                mayBeRange
                && (
                    TimeText.TryParseRange(cell, DateOrder.Dmy, out var start, out var end)
                    || TimeText.TryParseRange(cell, DateOrder.Mdy, out start, out end)
                )
                && (!isTime || RowClock.Length(start, end) is > 0 and <= UnixTime.Hour);
            ranges += isRange ? 1 : 0;
            others += isTime && !isRange ? 1 : 0;
        }

        return ranges > others;
    }

    private string CarriedDate(RowReader row) =>
        row[_dateIndex].IsEmpty ? _carriedDate : _carriedDate = row[_dateIndex].ToString();

    private bool TryParts(RowReader row, out Moment moment)
    {
        moment = new() { HasDate = true };
        var (years, months) = YearAndMonth!.Value;
        var month = int.TryParse(row[months.Index], out var number) ? number : CalendarWords.Month(row[months.Index]);
        return int.TryParse(row[years.Index], out var year)
            && int.TryParse(row[_dateIndex], out var day)
            && TimeText.TryDay(year, month, day, out moment.Day);
    }

    private bool TryAddTime(RowReader row, ref Moment moment, ref Moment end)
    {
        var cell = row[time!.Index];
        Moment clock = default;
        if (Form is TimeForm.Fraction or TimeForm.Dotted)
        {
            clock.Time = TimeForms.Seconds(cell, Form);
            if (clock.Time < 0)
            {
                return false;
            }
        }
        else if (Form == TimeForm.Count)
        {
            var minute = 0;
            if (
                !TimeForms.TryCount(cell, out var count)
                || count is < 0 or > 2400
                || (Minute is not null && !int.TryParse(row[Minute.Index], out minute))
            )
            {
                return false;
            }

            minute = CountedSeconds > 0 ? minute : count % 100;
            clock.Time = (CountedSeconds > 0 ? count * CountedSeconds : count / 100 * UnixTime.Hour) + (minute * 60);
            if (minute is < 0 or > 59 || clock.Time > UnixTime.Day + UnixTime.Hour)
            {
                return false;
            }
        }
        else if (
            !(
                HoldsRanges
                    ? TimeText.TryParseRange(cell, Order, out clock, out end)
                    : TimeText.TryParse(Meridiem is null ? cell : $"{cell} {row[Meridiem.Index]}", Order, out clock)
            ) || !clock.HasTime
        )
        {
            return false;
        }

        var isMidnight = moment.Time == 0;
        (moment.HasTime, moment.Time, moment.HasOffset, moment.Offset) = (
            true,
            clock.Time,
            clock.HasOffset,
            clock.Offset
        );
        return isMidnight;
    }

    private bool TryAddOffset(RowReader row, ref Moment moment, ref Moment end)
    {
        if (moment.HasOffset || row[Offset!.Index].IsEmpty)
        {
            return true;
        }

        var isOffset = TimeText.TryParse($"00:00 {row[Offset.Index]}", Order, out var zoned) && zoned.HasOffset;
        (moment.HasOffset, moment.Offset) = (end.HasOffset, end.Offset) = (true, zoned.Offset);
        return isOffset;
    }
}
