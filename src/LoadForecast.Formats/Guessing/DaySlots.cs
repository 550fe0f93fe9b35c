using LoadForecast.Core.Series;
using LoadForecast.Formats.Clocks;
using LoadForecast.Formats.Text;
using LoadForecast.Formats.Values;
using NodaTime;

namespace LoadForecast.Formats.Guessing;

/// <summary>One interval's column in a table with a day to a row.</summary>
/// <param name="Start">Seconds from midnight.</param>
internal readonly record struct DaySlot(Column Column, int Start, int Seconds, bool IsNumbered);

/// <summary>
/// Recognises columns that are a day's times (0:30, 00:00-00:15) or its numbered intervals (H1 to H24).
/// </summary>
internal static class DaySlots
{
    private const int Fewest = 20;
    private const int Most = 1600;

    /// <summary>Takes the columns. Null for a table of another shape.</summary>
    public static List<DaySlot>? Find(Sheet sheet, Stamps? option, WarningLog warnings)
    {
        var columns = sheet.Columns.FindAll(column =>
            column.Kind is CellKind.Number or CellKind.Blank && !column.Term.Has(Meaning.Audit | Meaning.Other)
        );
        if (columns.Count is < Fewest or > Most)
        {
            return null;
        }

        // With a time of day in the rows, numbered columns are meters.
        var ids = sheet.Columns.FindAll(column =>
            column.Kind != CellKind.Blank && IdWords.Rank(column.Header) > IdWords.Weak
        );
        var timed = sheet.Columns.FindAll(HoldsTimesOfDay);
        if (!timed.TrueForAll(column => IsNightly(sheet, column, ids)))
        {
            return null;
        }

        var slots = sheet.HasHeader
            ? ByHeaders(sheet, WithoutFlags(sheet, columns), ids.Count > 0, option)
            : ByCount(sheet);
        slots.ForEach(slot => slot.Column.IsTaken = true);
        if (slots.Count > 0 && timed.Count > 0)
        {
            warnings.Add(
                WarningCode.StampsAssumed,
                $"The times of day in {timed[0].Quoted} were passed over, and each row was "
                    + "read as the day of its date. If it holds the day before, the readings are a day late."
            );
        }

        return slots.Count > 0 ? slots : null;
    }

    /// <summary>An MPAN's 50 periods are Britain's settlement periods, which count from its local midnight.</summary>
    public static DateTimeZone? ZoneOf(List<DaySlot> slots, Column? id, ValueSink sink)
    {
        const string Britain = "Europe/London";
        var hasFiftyPeriods = slots[^1] is { IsNumbered: true, Seconds: 1800, Start: 49 * 1800 };
        if (
            !hasFiftyPeriods
            || id is null
            || !Words.Split(id.Header).Contains("mpan")
            || sink.Options.Clock is not null
        )
        {
            return null;
        }

        if (sink.Options.TimeZone?.Id != Britain)
        {
            sink.Warnings.Add(
                WarningCode.ZoneAssumed,
                "An MPAN's periods 1 to 50 were read as British settlement periods, on the clock of "
                    + $"{Britain}. To read them in another zone, give --clock too."
            );
        }

        return DateTimeZoneProviders.Tzdb[Britain];
    }

    private static bool HoldsTimesOfDay(Column column)
    {
        var hasTimes = column.Kind == CellKind.DateAndTime && column.Cells().Exists(cell => Parse(cell).Time != 0);
        return !column.Term.Has(Meaning.Audit) && (column.Kind == CellKind.TimeOfDay || hasTimes);
    }

    /// <summary>
    /// Whether each meter has one time a day, just after midnight: when it was read, and no interval's.
    /// </summary>
    private static bool IsNightly(Sheet sheet, Column column, List<Column> ids)
    {
        string MeterOf(string[] row) => string.Join('\n', ids.Select(id => row.ElementAtOrDefault(id.Index)));

        var stamps = sheet
            .Rows.Select(row => (Meter: MeterOf(row), Moment: Parse(row.ElementAtOrDefault(column.Index) ?? "")))
            .Where(stamp => stamp.Moment.HasDate)
            .ToList();
        var areEnough = stamps.Count > (ids.Count > 0 ? 0 : 1);
        var areAfterMidnight = stamps.TrueForAll(stamp => stamp.Moment is { HasOffset: false, Time: < UnixTime.Hour });
        var days = stamps.DistinctBy(stamp => (stamp.Meter, stamp.Moment.Day)).Count();
        var times = stamps.DistinctBy(stamp => (stamp.Meter, stamp.Moment.Seconds)).Count();
        return areEnough && areAfterMidnight && days == times;
    }

    /// <summary>
    /// The headers may come again over quality flags, which are blank for the hour that only autumn has.
    /// </summary>
    private static List<Column> WithoutFlags(Sheet sheet, List<Column> columns)
    {
        var headers = columns.Select(column => column.Header).ToHashSet();
        var firstFlag = sheet.Columns.Find(column =>
            column.Kind == CellKind.Text && column.Header.Any(char.IsAsciiDigit) && headers.Contains(column.Header)
        );
        bool IsBlankFlag(Column column) =>
            column.Kind == CellKind.Blank
            && column.Index > firstFlag?.Index
            && Array.IndexOf(sheet.Header, column.Header) < column.Index;
        return columns.FindAll(column => !IsBlankFlag(column));
    }

    private static List<DaySlot> ByHeaders(Sheet sheet, List<Column> columns, bool hasIdColumn, Stamps? option)
    {
        var sets = columns.GroupBy(column => column.Direction);
        return [.. sets.SelectMany(set => ByTimes([.. set], option) ?? ByNumbers(sheet, [.. set], hasIdColumn) ?? [])];
    }

    /// <summary>Without a header, a date that is followed by exactly a day's intervals.</summary>
    private static List<DaySlot> ByCount(Sheet sheet)
    {
        var date = sheet.Columns.FindLastIndex(column => column.Kind is CellKind.Date or CellKind.DateAndTime);
        var run = sheet
            .Columns.Skip(date + 1)
            .SkipWhile(column => column.Kind == CellKind.Text)
            .TakeWhile(column => column.Kind is CellKind.Number or CellKind.Blank)
            .ToList();
        var seconds = NumberedDay.SecondsPerCount(run.Count);

        // A column that is one too many may be a total. Those of the 25th hour are blank on most days.
        var beyondDay = run.Skip(UnixTime.Day / Math.Max(seconds, 1));
        var isDay =
            date >= 0
            && run.Count * seconds >= UnixTime.Day
            && beyondDay.All(column => column.Cells().Count * 2 < sheet.Rows.Count);
        return isDay ? Numbered(run, seconds) : [];
    }

    private static List<DaySlot> Numbered(IEnumerable<Column> columns, int seconds) =>
        [.. columns.Select((column, index) => new DaySlot(column, index * seconds, seconds, IsNumbered: true))];

    private static List<DaySlot>? ByTimes(List<Column> columns, Stamps? option)
    {
        var labels = columns.Select(LabelOf).OfType<TimeLabel>().ToList();
        if (labels.Count < Fewest)
        {
            return null;
        }

        if (labels[2].Time < labels[1].Time)
        {
            labels.Reverse();
        }

        var step = labels.Select(label => label.Time - labels[0].Time).FirstOrDefault(gap => gap != 0);
        if (step <= 0 || labels.Count * step < UnixTime.Day / 2)
        {
            return null;
        }

        // Only the repeated autumn hour may come twice.
        if (labels.DistinctBy(label => label.Time).Count() < labels.Count - (UnixTime.Hour / step))
        {
            throw new RefusalException(
                RefusalCode.AmbiguousColumn,
                "The header gives each time of day more than once. Keep one set of columns."
            );
        }

        var closesDay = labels[^1].Time is 0 or >= UnixTime.Day;
        var saysEnds = labels[0].Column.Term.Has(Meaning.End) || option == Stamps.End;
        var areEnds = labels[0] is { Seconds: 0, Time: > 0 } && (closesDay || saysEnds);
        var isNumbered = areEnds && labels[^1].Time > UnixTime.Day;
        int StartOfEnd(int end) => (end == 0 ? UnixTime.Day : end) - step;
        return labels.ConvertAll(label => new DaySlot(
            label.Column,
            areEnds ? StartOfEnd(label.Time) : label.Time,
            step,
            isNumbered
        ));
    }

    /// <summary>The time may stand among words, as in "kWh 00:30", "1 am kWh" or "HR0030_QTY".</summary>
    private static TimeLabel? LabelOf(Column column)
    {
        var text = column.Header.AsSpan(Math.Max(0, column.Header.AsSpan().IndexOfAnyInRange('0', '9')));
        var digits = text.LastIndexOfAnyInRange('0', '9') + 1;
        foreach (var suffix in (int[])[" am".Length, "am".Length, 0])
        {
            var time = text[..Math.Min(text.Length, digits + suffix)].Trim();
            if (TimeText.TryParseRange(time, DateOrder.Dmy, out var start, out var end))
            {
                return new TimeLabel(column, start.Time, Math.Max(0, TimeText.Length(start, end)));
            }

            if (TimeText.TryParse(time, DateOrder.Dmy, out start) && !start.HasDate)
            {
                return new TimeLabel(column, start.Time, 0);
            }
        }

        if (digits != 4 || !int.TryParse(text[..4], out var packed))
        {
            return null;
        }

        var (hours, minutes) = Math.DivRem(packed, 100);
        return packed <= 2500 && minutes < 60 && minutes % 5 == 0
            ? new TimeLabel(column, (hours * UnixTime.Hour) + (minutes * 60), 0)
            : null;
    }

    private static List<DaySlot>? ByNumbers(Sheet sheet, List<Column> columns, bool hasIdColumn)
    {
        var alike = columns.Select(NumberedHeader.Of).OfType<NumberedHeader>().GroupBy(header => header.Stem);
        var run = alike.MaxBy(same => same.Count())?.OrderBy(header => header.Number).ToList() ?? [];
        var seconds = NumberedDay.SecondsPerCount(run.Count);
        if (
            seconds == 0
            || run[0].Number > 1
            || run.Where((header, index) => header.Number != run[0].Number + index).Any()
        )
        {
            return null;
        }

        var letters = new string([.. run[0].Column.Header.Where(char.IsLetter)]);
        var namesMeters = IdWords.Rank(letters) > (hasIdColumn ? IdWords.Weak : 0) || sheet.Columns[0].IsTimestamp;
        return namesMeters ? null : Numbered(run.Select(header => header.Column), seconds);
    }

    private static Moment Parse(string cell) => TimeText.TryParseEitherOrder(cell, out var moment) ? moment : default;

    /// <param name="Seconds">The length that a range states; else 0.</param>
    private sealed record TimeLabel(Column Column, int Time, int Seconds);

    /// <summary>A header with one short number among its words.</summary>
    private sealed record NumberedHeader(Column Column, string Stem, int Number)
    {
        public static NumberedHeader? Of(Column column)
        {
            var words = Words.Split(column.Header).ToLookup(word => char.IsAsciiDigit(word[0]));
            var numbers = words[true].Where(word => word.Length < 4).ToList();
            return numbers is [var only] && int.TryParse(only, out var number)
                ? new NumberedHeader(column, string.Concat(words[false]), number)
                : null;
        }
    }
}
