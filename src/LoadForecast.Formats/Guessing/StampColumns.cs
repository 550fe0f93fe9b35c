using LoadForecast.Core.Series;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Guessing;

/// <summary>
/// The columns that together give one time: a timestamp, a date and a time of day, or a year, month and day.
/// </summary>
internal sealed class StampColumns(Column date, Column? time = null)
{
    /// <summary>Whether cells such as 04:00-05:00 are a start and an end, and not a time and its offset.</summary>
    public bool HoldsRanges { get; } = AreRanges(time ?? date);

    public Column Date => date;

    public Column? Time => time;

    /// <summary>Where <see cref="Date"/> is only the day of the month.</summary>
    public (Column Year, Column Month)? YearAndMonth { get; init; }

    /// <summary>Where <see cref="Time"/> is only the hour.</summary>
    public Column? Minute { get; init; }

    public TimeForm Form { get; } = time is null ? TimeForm.Clock : FormOf(time);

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

    public static TimeForm FormOf(Column column)
    {
        var cells = column.Cells();
        if (column.Kind != CellKind.Number)
        {
            return cells is [['H', 'E', _, ..] label, ..] && TimeForms.TryCount(label, out _)
                ? TimeForm.Count
                : TimeForm.Clock;
        }

        if (cells.Count(cell => TimeForms.Seconds(cell, TimeForm.Dotted) >= 0) * 10 > cells.Count * 9)
        {
            return TimeForm.Dotted;
        }

        var hasFractions = cells.Exists(cell => TimeForms.Seconds(cell, TimeForm.Fraction) is > 0 and < UnixTime.Day);
        return hasFractions ? TimeForm.Fraction : TimeForm.Count;
    }

    /// <param name="option">With a stated order, dates that need one may follow those that do not.</param>
    public TimeMapping Propose(Sheet sheet, DateOrder? option)
    {
        string[] NamesOf(params Column?[] columns) => [.. columns.Select(sheet.NameOf).OfType<string>()];
        var timeOfDay = new TimeOfDayMapping(
            NamesOf(time, Form == TimeForm.Clock && !HoldsRanges ? Meridiem : null),
            Form == TimeForm.Clock ? null : Form,
            CountedSeconds > 0 ? CountedSeconds / 60 : null,
            sheet.NameOf(Minute)
        );
        return new TimeMapping
        {
            Columns = NamesOf(YearAndMonth?.Year, YearAndMonth?.Month, date),
            Format = FormatOf(option),
            TimeOfDay = time is null ? null : timeOfDay,
            IsRange = HoldsRanges ? true : null,
            OffsetColumn = sheet.NameOf(Offset),

            // Merged cells leave the date on the day's first row alone.
            CarriesDate = time is not null && date.Cells().Count * 4 < time.Cells().Count ? true : null,
        };
    }

    /// <summary>A time that has these columns for its end.</summary>
    public TimeMapping ProposeAsEndOf(TimeMapping start, Sheet sheet, DateOrder? option)
    {
        var own = Propose(sheet, option);
        var needsOnlyColumns = own == new TimeMapping { Columns = own.Columns, Format = start.Format };
        return needsOnlyColumns ? start with { EndColumns = own.Columns } : start with { End = own };
    }

    private string FormatOf(DateOrder? option)
    {
        if (YearAndMonth is not null)
        {
            return StampMapping.Parts;
        }

        if (date.Kind == CellKind.Number)
        {
            return StampMapping.Number;
        }

        var isYearFirst = date.Cells() is [[>= '0' and <= '9', >= '0' and <= '9', >= '0' and <= '9', ..], ..];
        if (isYearFirst && option is null && !DateOrderSurvey.NeedsOrder(date))
        {
            return StampMapping.Iso;
        }

        return Order == DateOrder.Mdy ? StampMapping.MonthFirst : StampMapping.DayFirst;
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
                && TimeText.TryParseRangeEitherOrder(cell, out var start, out var end)
                && (!isTime || TimeText.Length(start, end) is > 0 and <= UnixTime.Hour);
            ranges += isRange ? 1 : 0;
            others += isTime && !isRange ? 1 : 0;
        }

        return ranges > others;
    }
}
