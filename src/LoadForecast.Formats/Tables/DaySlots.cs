using LoadForecast.Core.Series;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Tables;

/// <summary>One interval's column in a table with a day to a row.</summary>
/// <param name="Start">Seconds from midnight.</param>
internal readonly record struct DaySlot(Column Column, int Start, int Seconds, bool IsNumbered);

/// <summary>Recognises headers that are a day's times (0:30, 00:00-00:15) or its numbered intervals (H1 to H24).</summary>
internal static class DaySlots
{
    private const int Fewest = 20;

    /// <summary>Null for a table of another shape.</summary>
    public static List<DaySlot>? Find(Sheet sheet, Stamps? option, WarningLog warnings)
    {
        var columns = sheet.Columns.FindAll(column =>
            column.Kind is CellKind.Number or CellKind.Blank && !column.Term.Has(Meaning.Audit | Meaning.Other)
        );
        if (columns.Count is < Fewest or > 1600)
        {
            return null;
        }

        // With a time of day in the rows, numbered columns are meters.
        var ids = sheet.Columns.FindAll(column =>
            column.Kind != CellKind.Blank && IdWords.Rank(column.Header) > IdWords.Weak
        );
        var timed = sheet.Columns.FindAll(column =>
            !column.Term.Has(Meaning.Audit)
            && (
                column.Kind == CellKind.TimeOfDay
                || (column.Kind == CellKind.DateAndTime && column.Cells().Exists(cell => Parse(cell).Time != 0))
            )
        );
        if (!timed.TrueForAll(column => IsNightly(sheet, column, ids)))
        {
            return null;
        }

        // The headers may come again over quality flags, which are blank for the hour that only an autumn day has.
        var headers = columns.Select(column => column.Header).ToHashSet();
        var flags = sheet.Columns.Find(column =>
            column.Kind == CellKind.Text && column.Header.Any(char.IsAsciiDigit) && headers.Contains(column.Header)
        );
        columns.RemoveAll(column =>
            column.Kind == CellKind.Blank
            && column.Index > flags?.Index
            && Array.IndexOf(sheet.Header, column.Header) < column.Index
        );

        List<DaySlot> slots =
        [
            .. columns
                .GroupBy(column => ValueColumns.DirectionOf(column.Term.Meaning))
                .SelectMany(set => ByTimes([.. set], option) ?? ByNumbers(sheet, [.. set], ids.Count > 0) ?? []),
        ];
        slots.ForEach(slot => slot.Column.IsTaken = true);
        if (slots.Count > 0 && timed.Count > 0)
        {
            warnings.Add(
                WarningCode.StampsAssumed,
                $"The times of day in '{Refusal.Excerpt(timed[0].Name)}' were passed over, and each row was read as the day of its date. If it holds the day before, the readings are a day late."
            );
        }

        return slots.Count > 0 ? slots : null;
    }

    // Whether each meter has one time a day, just after midnight: when it was read, and no interval's.
    private static bool IsNightly(Sheet sheet, Column column, List<Column> ids)
    {
        var stamps = sheet
            .Rows.Select(row =>
                (
                    Meter: string.Join('\n', ids.Select(id => row.ElementAtOrDefault(id.Index))),
                    Moment: Parse(row.ElementAtOrDefault(column.Index) ?? "")
                )
            )
            .Where(stamp => stamp.Moment.HasDate)
            .ToList();
        return stamps.Count > (ids.Count > 0 ? 0 : 1)
            && stamps.TrueForAll(stamp => stamp.Moment is { HasOffset: false, Time: < UnixTime.Hour })
            && stamps.DistinctBy(stamp => (stamp.Meter, stamp.Moment.Day)).Count()
                == stamps.DistinctBy(stamp => (stamp.Meter, stamp.Moment.Seconds)).Count();
    }

    private static List<DaySlot>? ByTimes(List<Column> columns, Stamps? option)
    {
        var labels = new List<(Column Column, int Time, int Seconds)>();
        foreach (var column in columns)
        {
            if (Label(column.Header) is var (time, seconds))
            {
                labels.Add((column, time, seconds));
            }
        }

        if (labels.Count >= Fewest && labels[2].Time < labels[1].Time)
        {
            labels.Reverse();
        }

        var step =
            labels.Count < Fewest
                ? 0
                : labels.Select(label => label.Time - labels[0].Time).FirstOrDefault(gap => gap != 0);
        if (step <= 0 || labels.Count * step < UnixTime.Day / 2)
        {
            return null;
        }

        var areEnds =
            labels[0].Seconds == 0
            && labels[0].Time > 0
            && (
                labels[^1].Time is 0 or >= UnixTime.Day
                || labels[0].Column.Term.Has(Meaning.End)
                || option == Stamps.End
            );
        if (labels.DistinctBy(label => label.Time).Count() < labels.Count - (UnixTime.Hour / step))
        {
            throw new RefusalException(
                RefusalCode.AmbiguousColumn,
                "The header gives each time of day more than once. Keep one set of columns."
            );
        }

        var isNumbered = areEnds && labels[^1].Time > UnixTime.Day;
        return labels.ConvertAll(label => new DaySlot(
            label.Column,
            areEnds ? (label.Time == 0 ? UnixTime.Day : label.Time) - step : label.Time,
            step,
            isNumbered
        ));
    }

    // The time may stand among words, as in "kWh 00:30", "1 am kWh" or "HR0030_QTY".
    private static (int Time, int Seconds)? Label(string header)
    {
        var text = header.AsSpan(Math.Max(0, header.AsSpan().IndexOfAnyInRange('0', '9')));
        var digits = text.LastIndexOfAnyInRange('0', '9') + 1;
        foreach (var length in (int[])[Math.Min(text.Length, digits + 3), Math.Min(text.Length, digits + 2), digits])
        {
            if (TimeText.TryParseRange(text[..length].Trim(), DateOrder.Dmy, out var start, out var end))
            {
                return (start.Time, Math.Max(0, RowClock.Length(start, end)));
            }

            if (TimeText.TryParse(text[..length].Trim(), DateOrder.Dmy, out start) && !start.HasDate)
            {
                return (start.Time, 0);
            }
        }

        return
            digits == 4
            && int.TryParse(text[..4], out var packed)
            && packed <= 2500
            && packed % 100 < 60
            && packed % 5 == 0
            ? ((packed / 100 * UnixTime.Hour) + (packed % 100 * 60), 0)
            : null;
    }

    private static List<DaySlot>? ByNumbers(Sheet sheet, List<Column> columns, bool hasIdColumn)
    {
        var run = columns
            .Select(column => (Column: column, Words: Words.Split(column.Header)))
            .Where(header => header.Words.Count(word => word.Length < 4 && char.IsAsciiDigit(word[0])) == 1)
            .GroupBy(
                header => string.Concat(header.Words.Where(word => !char.IsAsciiDigit(word[0]))),
                header =>
                    (
                        header.Column,
                        Number: int.Parse(header.Words.First(word => word.Length < 4 && char.IsAsciiDigit(word[0])))
                    )
            )
            .MaxBy(group => group.Count())
            ?.OrderBy(slot => slot.Number)
            .ToList()
            ?? [];
        var seconds = RowClock.SecondsPerCount(run.Count);
        var namesMeters =
            run.Count > 0
            && (
                IdWords.Rank(new string([.. run[0].Column.Header.Where(char.IsLetter)]))
                    > (hasIdColumn ? IdWords.Weak : 0)
                || sheet.Header[0].Equals("timestamp", StringComparison.OrdinalIgnoreCase)
            );
        return
            seconds == 0
            || namesMeters
            || run[0].Number > 1
            || run.Where((slot, index) => slot.Number != run[0].Number + index).Any()
            ? null
            : [.. run.Select((slot, index) => new DaySlot(slot.Column, index * seconds, seconds, IsNumbered: true))];
    }

    private static Moment Parse(string cell) => TimeText.TryParseEitherOrder(cell, out var moment) ? moment : default;
}
