using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;

namespace LoadForecast.Formats.Text;

/// <summary>What a cell says of time. Any part may be absent.</summary>
internal struct Moment
{
    public bool HasDate;
    public bool HasTime;
    public bool HasOffset;

    /// <summary>Day and month are numbers ahead of the year, so their order is the file's to settle.</summary>
    public bool NeedsOrder;

    /// <summary>Days since 1970-01-01.</summary>
    public int Day;

    /// <summary>Seconds since midnight; 24:00 and 25:00 run past a day.</summary>
    public int Time;

    /// <summary>Seconds ahead of UTC.</summary>
    public int Offset;

    /// <summary>Unix seconds if there is an offset, else the wall clock counted as if it were UTC.</summary>
    public readonly long Seconds
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ((long)Day * UnixTime.Day) + Time - Offset;
    }

    public static Moment At(long seconds, bool hasOffset) =>
        new()
        {
            HasDate = true,
            HasTime = true,
            HasOffset = hasOffset,
            Day = (int)(seconds / UnixTime.Day),
            Time = (int)(seconds % UnixTime.Day),
        };
}

/// <summary>Reads dates, times of day and ranges of them as people and programs write them.</summary>
internal static class TimeText
{
    private const int FirstYear = 1900;
    private const int LastYear = 2200;
    private const int EpochDayNumber = 719_162;

    private static readonly string[] RangeMarks =
    [
        " to ",
        " - ",
        "\u2013",
        " bis ",
        " à ",
        " a ",
        " tot ",
        " til ",
        "~",
        "\uff5e",
        "\u301c",
        "/",
        "-",
    ];

    /// <summary>For a look at cells before the file's date order is settled: day first, or else month first.</summary>
    public static bool TryParseEitherOrder(ReadOnlySpan<char> cell, out Moment moment) =>
        TryParse(cell, DateOrder.Dmy, out moment) || TryParse(cell, DateOrder.Mdy, out moment);

    /// <summary>Likewise for a cell that may hold a range.</summary>
    public static bool TryParseRangeEitherOrder(ReadOnlySpan<char> cell, out Moment start, out Moment end) =>
        TryParseRange(cell, DateOrder.Dmy, out start, out end)
        || TryParseRange(cell, DateOrder.Mdy, out start, out end);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParse(ReadOnlySpan<char> cell, DateOrder order, out Moment moment) =>
        TryParseIso(cell, out moment) || TryParseAnyForm(cell, order, out moment);

    /// <summary>The seconds ahead of UTC that a cell such as <c>+01:00</c> or <c>CEST</c> gives.</summary>
    public static int? OffsetIn(ReadOnlySpan<char> cell) =>
        TryParse($"00:00 {cell}", DateOrder.Dmy, out var moment) && moment.HasOffset ? moment.Offset : null;

    /// <summary>Reads <c>start to end</c> in one cell. The end may lack the date.</summary>
    public static bool TryParseRange(ReadOnlySpan<char> cell, DateOrder order, out Moment start, out Moment end)
    {
        start = end = default;
        if (cell.Length is < 9 or > 100)
        {
            return TryParseHours(cell, ref start, ref end);
        }

        Span<char> text = stackalloc char[cell.Length];
        cell.Replace(text, '\u00a0', ' ');
        foreach (var mark in RangeMarks)
        {
            for (int from = 0, found; (found = text[from..].IndexOf(mark)) >= 0; from += found + 1)
            {
                if (
                    TryParse(text[..(from + found)].Trim(), order, out start)
                    && TryParse(text[(from + found + mark.Length)..].Trim(), order, out end)
                    && start.HasTime == end.HasTime
                    && (start.HasDate || !end.HasDate)
                )
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>
    /// Reads Unix seconds or a finer Unix count, digits such as 20240131 and 202401312330, or a spreadsheet's day
    /// number.
    /// </summary>
    public static bool TryParseNumeric(ReadOnlySpan<char> cell, out Moment moment)
    {
        moment = default;
        if (!NumberText.TryParse(cell, NumberText.MarkIn(cell), out var number))
        {
            return false;
        }

        if (
            cell.Length is 8 or 10 or 12 or 14
            && cell is ['1', '9', ..] or ['2', '0', ..]
            && !cell.ContainsAnyExceptInRange('0', '9')
        )
        {
            return new TimeScanner(
                $"{cell[..8]}{(cell.Length > 8 ? "T" : "")}{cell[8..]}{(cell.Length == 10 ? "00" : "")}"
            ).TryRead(DateOrder.Dmy, out moment);
        }

        if (number is >= 30_000 and < 70_000)
        {
            moment = Moment.At((long)Math.Round((number - 25_569) * UnixTime.Day / 60) * 60, hasOffset: false);
            return true;
        }

        for (var scale = 1.0; scale <= 1e9; scale *= 1000)
        {
            if (number / scale is >= 6e8 and < 4e9)
            {
                moment = Moment.At((long)Math.Round(number / scale), hasOffset: true);
                return true;
            }
        }

        return false;
    }

    /// <summary>From one time to another, which may lack its date. Negative where the clock went back.</summary>
    public static int Length(Moment start, Moment end)
    {
        end.Day = end.HasDate ? end.Day : start.Day;
        var length = end.Seconds - start.Seconds;
        if (!start.HasOffset || !end.HasOffset)
        {
            // With an offset missing, compare the wall clocks.
            length += end.Offset - start.Offset;
        }

        var passesMidnight = length <= -UnixTime.Hour || (length == 0 && start.Time == 0);
        if (end.Day == start.Day && passesMidnight)
        {
            length += UnixTime.Day;
        }

        // An end may be the interval's last second (00:14:59) or its last minute (00:14).
        if (length % 60 == 59)
        {
            length++;
        }
        else if (length > 0 && length % 300 == 240)
        {
            length += 60;
        }

        return length <= -UnixTime.Hour ? 0 : (int)Math.Min(length, int.MaxValue);
    }

    /// <summary>Days since 1970-01-01, if there is such a date.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryDay(int year, int month, int day, out int days)
    {
        var exists =
            year is >= FirstYear and <= LastYear
            && month is >= 1 and <= 12
            && day >= 1
            && (day <= 28 || day <= DateTime.DaysInMonth(year, month));
        days = exists ? new DateOnly(year, month, day).DayNumber - EpochDayNumber : 0;
        return exists;
    }

    /// <summary>
    /// The refusal of a workbook in which some dates were converted, and those that could not be were left as text.
    /// </summary>
    public static RefusalException SwappedBySpreadsheet(long line, string column, ReadOnlySpan<char> cell) =>
        RefusalException.At(
            RefusalCode.AmbiguousDate,
            line,
            column,
            cell,
            "a date like the others. A spreadsheet seems to have swapped their day and month: "
                + "use the file as it was downloaded"
        );

    /// <summary>A wall-clock time for a message, such as <c>2024-03-31 02:30</c>.</summary>
    public static string FormatLocal(long seconds) => UnixTime.Format(seconds)[..16].Replace('T', ' ');

    /// <summary>Nearly every large file is in this form: 2024-01-31T23:30:00, then Z, an offset or nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryParseIso(ReadOnlySpan<char> cell, out Moment moment)
    {
        moment = default;
        if (cell is not [_, _, _, _, '-', _, _, '-', _, _, 'T' or ' ', _, _, ':', _, _, ':', _, _, .. var zone])
        {
            return false;
        }

        if (zone is ['+' or '-', _, _, ':', _, _] && Pair(zone, 1) < 15 && Pair(zone, 4) < 60)
        {
            var offset = (Pair(zone, 1) * 3600) + (Pair(zone, 4) * 60);
            moment.Offset = zone[0] == '-' ? -offset : offset;
        }
        else if (zone is not ([] or ['Z']))
        {
            return false;
        }

        var hour = Pair(cell, 11);
        var minute = Pair(cell, 14);
        var second = Pair(cell, 17);
        moment.Time = (hour * 3600) + (minute * 60) + second;
        moment.HasOffset = !zone.IsEmpty;
        moment.HasTime = hour < 24 && minute < 60 && second < 60;
        moment.HasDate = TryDay((Pair(cell, 0) * 100) + Pair(cell, 2), Pair(cell, 5), Pair(cell, 8), out moment.Day);
        return moment.HasDate && moment.HasTime;
    }

    private static bool TryParseAnyForm(ReadOnlySpan<char> cell, DateOrder order, out Moment moment)
    {
        cell = Identifier.FromCell(cell);
        if (new TimeScanner(cell).TryRead(order, out moment))
        {
            return true;
        }

        return InUsualOrder(cell) is { } reordered
            && new TimeScanner(reordered).TryRead(order, out moment)
            && moment is { HasDate: true, HasTime: true };
    }

    // "13:30 31/01/2024" has its time first, and "Wed Jan 31 13:30:00 UTC 2024" its year last.
    private static string? InUsualOrder(ReadOnlySpan<char> cell)
    {
        var (colon, lastSpace) = (cell.IndexOf(':'), cell.LastIndexOf(' '));
        if (colon < 0 || lastSpace < colon || cell.Length > 80)
        {
            return null;
        }

        var time = cell[..colon].LastIndexOf(' ') + 1;
        for (var space = colon; time == 0 && space < lastSpace; space++)
        {
            // The date is several words in "1:30PM 31st January 2024" and "13:30 Wed 31/01/2024".
            if (
                cell[space] == ' '
                && new TimeScanner(cell[(space + 1)..]).TryRead(DateOrder.Dmy, out var date)
                && date is { HasDate: true, HasTime: false }
            )
            {
                lastSpace = space;
            }
        }

        return time == 0 || cell.Length - lastSpace == 5
            ? $"{cell[..time]}{cell[(lastSpace + 1)..]} {cell[time..lastSpace].TrimEnd(',')}"
            : null;
    }

    // One hour written as 13-14, or as 01-03 or 02-02 where the clock changes.
    private static bool TryParseHours(ReadOnlySpan<char> cell, ref Moment start, ref Moment end)
    {
        var dash = cell.IndexOfAny('-', '\u2013');
        if (
            dash < 1
            || !int.TryParse(cell[..dash], out var from)
            || !int.TryParse(cell[(dash + 1)..], out var to)
            || from is < 0 or > 23
            || to is < 0 or > 24
            || !((from + 1) % 24 == to % 24 || (cell.Length == 5 && to is >= 1 and <= 4 && to - from is 0 or 2))
        )
        {
            return false;
        }

        (start.HasTime, start.Time, end.HasTime, end.Time) = (true, from * UnixTime.Hour, true, to * UnixTime.Hour);
        return true;
    }

    // Two digits as a number; 10,000 where they are not digits, which no field allows.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Pair(ReadOnlySpan<char> text, int at)
    {
        uint tens = (uint)(text[at] - '0'),
            ones = (uint)(text[at + 1] - '0');
        return tens <= 9 && ones <= 9 ? (int)((tens * 10) + ones) : 10_000;
    }
}
