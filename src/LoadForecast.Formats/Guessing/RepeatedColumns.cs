using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Guessing;

/// <summary>
/// Some portals repeat the last columns, to give the same energy by the day or hour and again by the quarter hour.
/// </summary>
internal static class RepeatedColumns
{
    private const int MostColumns = 20;

    /// <summary>
    /// Takes the set with the longer interval out of the sheet, where the two are seen to differ in it.
    /// </summary>
    public static void LeaveOutCoarser(Sheet sheet, WarningLog warnings)
    {
        var header = sheet.Header;
        var width = Enumerable
            .Range(2, MostColumns)
            .FirstOrDefault(count =>
                2 * count <= header.Length && header.AsSpan(^(2 * count)..^count).SequenceEqual(header.AsSpan(^count..))
            );
        var (left, right) = (sheet.Columns[^(2 * width)..^width], sheet.Columns[^width..]);
        var coarser =
            left.Zip(right).Any(pair => IsCoarser(pair.First, pair.Second)) ? left
            : right.Zip(left).Any(pair => IsCoarser(pair.First, pair.Second)) ? right
            : [];
        if (!sheet.HasHeader || coarser.Count == 0)
        {
            return;
        }

        warnings.Add(
            WarningCode.IgnoredColumn,
            $"Columns {coarser[0].Index + 1} to {coarser[^1].Index + 1} repeat others at a longer interval and "
                + "were not read."
        );
        coarser.ForEach(column =>
            sheet.Columns[column.Index] = new Column(column.Index, "", [], isCode: false) { IsTaken = true }
        );
    }

    private static bool IsCoarser(Column column, Column twin) =>
        (Seconds(twin) > 0 && Seconds(column) > Seconds(twin))
        || (column.Kind is CellKind.Date or CellKind.DateAndTime && TimesOfDay(column) == 1 && TimesOfDay(twin) > 2);

    private static int Seconds(Column column) =>
        column.Term.Has(Meaning.Duration | Meaning.Ordinal) && column.CountDistinct() == 1
            ? DurationText.Seconds(column.Cells()[0])
            : 0;

    private static int TimesOfDay(Column column) =>
        column
            .Cells()
            .Select(cell => TimeText.TryParseEitherOrder(cell, out var moment) ? moment.Time : 0)
            .Distinct()
            .Count();
}
