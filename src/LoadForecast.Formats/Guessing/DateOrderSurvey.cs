using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Guessing;

/// <summary>Settles whether 01/02/2024 is day first or month first.</summary>
internal static class DateOrderSurvey
{
    /// <summary>
    /// By a date that fits only one order, then the header, then the option, then the order in which days follow each
    /// other.
    /// </summary>
    /// <param name="isSeries">Whether the rows can be expected to cover consecutive days.</param>
    public static DateOrder Settle(
        Sheet sheet,
        StampColumns stamps,
        StampColumns? ends,
        DateOrder? option,
        bool isSeries,
        WarningLog warnings
    )
    {
        Column[] columns = ends is null ? [stamps.Date] : [stamps.Date, ends.Date];
        if (isSeries && sheet.Table.Container is "xlsx" or "xls")
        {
            RefuseHalfConverted(sheet, stamps.Date);
        }

        // A column that begins blank may hold dates of any kind further down.
        if (!Array.Exists(columns, column => column.Kind == CellKind.Blank || NeedsOrder(column)))
        {
            return option ?? DateOrder.Dmy;
        }

        RefuseYearFirst(stamps.Date);
        HashSet<int> dayFirst = [],
            monthFirst = [];
        (int Line, string Cell)? doubtful = null;
        using var rows = sheet.OpenRows();
        while (rows.MoveNext())
        {
            foreach (var column in columns)
            {
                var (dmy, mdy) = (Parse(rows[column.Index], DateOrder.Dmy), Parse(rows[column.Index], DateOrder.Mdy));
                if (dmy.HasDate != mdy.HasDate)
                {
                    return Stated(dmy.HasDate ? DateOrder.Dmy : DateOrder.Mdy, option, warnings);
                }

                if (dmy.HasDate)
                {
                    dayFirst.Add(dmy.Day);
                    monthFirst.Add(mdy.Day);
                    doubtful ??= dmy.Day == mdy.Day ? null : (rows.Line, rows[column.Index].ToString());
                }
            }
        }

        var header = Words.Fold(stamps.Date.Header);
        var dayAt = header.IndexOf("dd", StringComparison.Ordinal);
        var monthAt = header.IndexOf("mm", StringComparison.Ordinal);
        if (dayAt >= 0 && monthAt >= 0 && Math.Abs(dayAt - monthAt) <= 3)
        {
            return Stated(dayAt < monthAt ? DateOrder.Dmy : DateOrder.Mdy, option, warnings);
        }

        if (option is not null || doubtful is not var (line, cell))
        {
            return option ?? DateOrder.Dmy;
        }

        var dmyRuns = dayFirst.Count(day => dayFirst.Contains(day + 1));
        var mdyRuns = monthFirst.Count(day => monthFirst.Contains(day + 1));
        return isSeries && dmyRuns > 2 * mdyRuns ? DateOrder.Dmy
            : isSeries && mdyRuns > 2 * dmyRuns ? DateOrder.Mdy
            : throw RefusalException.At(
                RefusalCode.AmbiguousDate,
                line,
                stamps.Date.Name,
                cell,
                "a date that shows whether the day or the month comes first: "
                    + "say which with --date-order dmy or mdy (dateOrder)"
            );
    }

    public static bool NeedsOrder(Column column) =>
        column.Cells().Exists(cell => Parse(cell, DateOrder.Dmy).NeedsOrder || Parse(cell, DateOrder.Mdy).NeedsOrder);

    private static DateOrder Stated(DateOrder order, DateOrder? option, WarningLog warnings)
    {
        if (option is not null && option != order)
        {
            warnings.Add(
                WarningCode.OptionIgnored,
                $"The file's dates put the {(order == DateOrder.Dmy ? "day" : "month")} first, so --date-order "
                    + "(dateOrder) was not used."
            );
        }

        return order;
    }

    // Excel set to the other order turns the dates that it can into wrong ones, and leaves those after the 12th as
    // text.
    private static void RefuseHalfConverted(Sheet sheet, Column column)
    {
        HashSet<int> converted = [];
        (int Line, string Cell)? text = null;
        using var rows = sheet.OpenRows();
        while (rows.MoveNext())
        {
            var (dmy, mdy) = (Parse(rows[column.Index], DateOrder.Dmy), Parse(rows[column.Index], DateOrder.Mdy));
            if (dmy.HasDate != mdy.HasDate)
            {
                text ??= (rows.Line, rows[column.Index].ToString());
            }
            else if (
                dmy.HasDate
                && (dmy.NeedsOrder || (converted.Add(dmy.Day) && DateTime.UnixEpoch.AddDays(dmy.Day).Day > 12))
            )
            {
                return;
            }
        }

        if (converted.Count > 0 && text is var (line, cell))
        {
            throw TimeText.SwappedBySpreadsheet(line, column.Name, cell);
        }
    }

    // Days written 24-01-15, 24-01-16 would otherwise be read as a year apart.
    private static void RefuseYearFirst(Column column)
    {
        var dates = column
            .Cells()
            .ConvertAll(cell => Parse(cell, DateOrder.Dmy))
            .Where(moment => moment is { HasDate: true, NeedsOrder: true })
            .ToList();
        var days = dates.Select(moment => moment.Day).Distinct().Order().ToList();
        if (
            days.Count > 1
            && dates.Count > days.Count
            && days.Zip(days.Skip(1)).All(pair => pair.Second - pair.First is 365 or 366)
        )
        {
            throw new RefusalException(
                RefusalCode.AmbiguousDate,
                $"Dates such as '{Refusal.Excerpt(column.Cells()[0])}' seem to begin with a two-digit year. "
                    + "Write the year with four digits."
            );
        }
    }

    private static Moment Parse(ReadOnlySpan<char> cell, DateOrder order) =>
        TimeText.TryParse(cell, order, out var moment) || TimeText.TryParseRange(cell, order, out moment, out _)
            ? moment
            : default;
}
