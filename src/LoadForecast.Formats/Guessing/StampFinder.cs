using LoadForecast.Formats.Series;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Guessing;

/// <summary>Picks the columns of a row's time and, if it is given too, of its end.</summary>
internal static class StampFinder
{
    public static (StampColumns First, StampColumns? End) Find(Sheet sheet)
    {
        var timed = TakeTimed(sheet);
        var clocks = timed.FindAll(column =>
            column.Kind == CellKind.TimeOfDay && !column.Term.Has(Meaning.Duration | Meaning.Zone)
        );
        var dates = timed.FindAll(column => column.Kind != CellKind.TimeOfDay);
        var count = sheet.Columns.Find(column => !column.IsTaken && IsCount(column));
        var stamps = dates.FindAll(column => HasTime(column, allowMidnight: clocks.Count == 0 && count is null));
        dates.RemoveAll(stamps.Contains);

        var (stamp, clock) = (Best(stamps), Best(clocks));
        var isWhole =
            stamp is not null && (clock is null || dates.Count == 0 || stamp.CountDistinct() >= clock.CountDistinct());
        var first = isWhole ? new StampColumns(stamp!) : DateAndTime(sheet, dates, clock, count);
        first.Meridiem = first.Time is null ? null : sheet.Columns.Find(HoldsMeridiems);

        // Beside times that are in UTC, an offset only tells what the local clock showed.
        var isZoned = ZoneText.InHeader($"{first.Date.Header} {first.Time?.Header}") is not null;
        first.Offset = isZoned ? null : sheet.Columns.Find(HoldsOffsets);
        first.Columns.ForEach(column => column.IsTaken = true);
        return (first, first.Role == Meaning.End ? null : EndOf(first, stamps, dates, clocks));
    }

    /// <summary>Takes every column of times. Those about the record, such as "updated", serve only where there is no other.</summary>
    private static List<Column> TakeTimed(Sheet sheet)
    {
        var hasWrittenDate = sheet.Columns.Exists(column =>
            column.Kind is CellKind.Date or CellKind.DateAndTime && !column.Term.Has(Meaning.Audit)
        );
        var all = sheet.Columns.FindAll(column =>
            !column.IsTaken
            && IdWords.Rank(column.Header) <= IdWords.Weak
            && (column.Kind >= CellKind.Date || IsNumericDate(column, hasWrittenDate))
        );
        all.ForEach(column => column.IsTaken = true);
        return all.FindAll(column => !column.Term.Has(Meaning.Audit)) is [_, ..] meant ? meant : all;
    }

    private static StampColumns DateAndTime(Sheet sheet, List<Column> dates, Column? clock, Column? count)
    {
        var time = clock ?? count;
        var minute = clock is null && count is not null ? Named(sheet, "minute", "min", "minuto", "minuut") : null;
        var date = (time is not null && IsEnd(time) ? dates.Find(IsEnd) : null) ?? Best(dates);
        return date is not null
            ? new(date, time) { Minute = minute }
            : FromParts(sheet, time, minute) ?? ByHeader(sheet, time);
    }

    private static StampColumns? EndOf(StampColumns first, List<Column> stamps, List<Column> dates, List<Column> clocks)
    {
        if (first.Time is not null && clocks.Find(IsEnd) is { } clock && clock != first.Time)
        {
            return new StampColumns(dates.Find(IsEnd) ?? first.Date, clock) { YearAndMonth = first.YearAndMonth };
        }

        var ends = stamps
            .Concat(first.Time is null ? dates : [])
            .Where(column => IsEnd(column) && column != first.Date);
        var end = ends.FirstOrDefault(column => column.CountDistinct() * 2 >= first.Date.CountDistinct());
        return end is null ? null : new StampColumns(end);
    }

    private static bool HoldsMeridiems(Column column) =>
        column.Cells() is [_, ..] cells && cells.TrueForAll(cell => cell is "AM" or "PM" or "am" or "pm");

    private static bool HoldsOffsets(Column column) =>
        column.Term.Has(Meaning.Zone) && column.Cells() is [var cell, ..] && TimeText.OffsetIn(cell) is not null;

    private static bool IsEnd(Column column) => column.Term.Has(Meaning.End) && !column.Term.Has(Meaning.Start);

    // The column that changes most is the reading's own time. Among equals a start comes first, then one that is in UTC
    // or has offsets.
    private static Column? Best(List<Column> columns)
    {
        if (columns.Count < 2)
        {
            return columns.FirstOrDefault();
        }

        var most = columns.Max(column => column.CountDistinct());
        return columns
            .Where(column => column.CountDistinct() * 2 >= most)
            .OrderBy(IsEnd)
            .ThenBy(column => !column.Term.Has(Meaning.Time | Meaning.Start))
            .ThenBy(column =>
                !(First(column).HasOffset || column.Header.Contains("utc", StringComparison.OrdinalIgnoreCase))
            )
            .ThenBy(column => !column.Term.Has(Meaning.Start))
            .First();
    }

    private static Moment First(Column column) => column.Cells() is [var cell, ..] ? Parse(cell) : default;

    private static Moment Parse(string cell) =>
        TimeText.TryParseEitherOrder(cell, out var moment)
        || TimeText.TryParseNumeric(cell, out moment)
        || TimeText.TryParseRangeEitherOrder(cell, out moment, out _)
            ? moment
            : default;

    private static bool HasTime(Column column, bool allowMidnight) =>
        column.Cells().Exists(cell => Parse(cell) is { HasTime: true } moment && (allowMidnight || moment.Time != 0));

    // Beside a written date, only a Unix time counts: a register's 45,000 would pass for a spreadsheet's day number.
    private static bool IsNumericDate(Column column, bool hasWrittenDate) =>
        column is { Kind: CellKind.Number, Term: { Unit: null } term }
        && term.Has(term.IsValue ? Meaning.Time : Meaning.Time | Meaning.Start | Meaning.End)
        && (term.IsExplained || column.Index < 3)
        && column.Cells() is var cells
        && cells.Count(cell => TimeText.TryParseNumeric(cell, out var moment) && (moment.HasOffset || !hasWrittenDate))
            * 2
            > cells.Count;

    private static bool IsCount(Column column) =>
        column.Term is { Unit: null } term
        && !term.Has(Meaning.Duration | Meaning.Tariff | Meaning.Other)
        && (
            !term.Has(Meaning.Direction | Meaning.Value)
            || Words.Split(column.Header) is ["read" or "reading" or "usage", "time" or "hour"]
        )
        && term.Has(Meaning.Time)
        && StampColumns.FormOf(column) != TimeForm.Clock
        && !IsNamed(column, "day", "date", "tag", "dia", "giorno");

    private static bool IsNamed(Column column, params string[] names) => names.Contains(Words.Fold(column.Header));

    private static Column? Named(Sheet sheet, params string[] names) =>
        sheet.Columns.Find(column => IsNamed(column, names));

    private static StampColumns? FromParts(Sheet sheet, Column? time, Column? minute) =>
        Named(sheet, "year", "yr", "jahr", "jaar", "annee", "ano", "anno", "ar", "vuosi", "rok") is { } year
        && Named(sheet, "month", "mo", "monat", "maand", "mois", "mes", "mese", "maned", "manad", "kuukausi", "miesiac")
            is { } month
            ? Named(sheet, "day", "dy", "tag", "dag", "jour", "dia", "giorno", "paiva", "dzien") is { } day
                ? new StampColumns(day, time) { YearAndMonth = (year, month), Minute = minute }
                : throw new RefusalException(Spacing.TooCoarse("1 month (monthly totals)"))
            : null;

    // No cell is a date. Taking the header at its word lets the refusal name the first bad cell.
    private static StampColumns ByHeader(Sheet sheet, Column? time) =>
        (sheet.Columns.Find(column => column.Term.Has(Meaning.Time | Meaning.Start) && column != time) ?? time)
            is { } named
            ? new StampColumns(named, named == time ? null : time)
            : throw sheet.Lacks("a column of timestamps");
}
