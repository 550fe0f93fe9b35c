namespace LoadForecast.Formats.Guessing;

/// <summary>Names the columns that a guess leaves out, so that the one that was wanted is never hidden in a count.</summary>
internal static class UnreadColumns
{
    private const int MostWarnings = 3;
    private const int MostNames = 120;

    /// <param name="adviceOnOne">Follows "Column 'x' was not read".</param>
    /// <param name="adviceOnMany">Follows "Columns 'x', 'y' were not read".</param>
    public static void Warn(List<Column> columns, string adviceOnOne, string adviceOnMany, WarningLog warnings)
    {
        if (columns.Count > MostWarnings)
        {
            warnings.Add(WarningCode.IgnoredColumn, $"Columns {List(columns)} were not read{adviceOnMany}");
            return;
        }

        columns.ForEach(column =>
            warnings.Add(WarningCode.IgnoredColumn, $"Column {List([column])} was not read{adviceOnOne}")
        );
    }

    /// <summary>Asks the user to choose.</summary>
    public static RefusalException Ask(List<Column> columns, string what) =>
        new(
            RefusalCode.AmbiguousColumn,
            $"Several columns could hold {what}: {List(columns)}. Name one with --column."
        );

    public static string List(List<Column> columns)
    {
        var names = string.Join(", ", columns.Take(MostNames).Select(column => column.Quoted));
        return columns.Count > MostNames ? $"{names} and {columns.Count - MostNames} more" : names;
    }
}
