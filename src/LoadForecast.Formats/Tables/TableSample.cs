namespace LoadForecast.Formats.Tables;

/// <summary>A table's first rows that are not blank, and the lines that they are on.</summary>
internal sealed record TableSample(List<string[]> Rows, List<int> Lines)
{
    private const int MostRows = 200;
    private const int FewestRows = 12;
    private const int MostCells = 20_000;
    private const int MostCharacters = 2 * Limits.LineLength;

    public static TableSample Of(Table table)
    {
        var sample = new TableSample([], []);
        var cells = 0L;
        var characters = 0L;
        bool IsFull() =>
            sample.Rows.Count == MostRows
            || characters >= MostCharacters
            || (cells >= MostCells && sample.Rows.Count >= FewestRows);

        using var reader = table.Open();
        while (!IsFull() && reader.MoveNext())
        {
            if (reader.ToArray() is [_, ..] row)
            {
                sample.Rows.Add(row);
                sample.Lines.Add(reader.Line);
                cells += row.Length;
                characters += row.Sum(cell => cell.Length);
            }
        }

        return sample;
    }
}
