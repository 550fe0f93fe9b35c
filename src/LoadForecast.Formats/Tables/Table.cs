namespace LoadForecast.Formats.Tables;

/// <summary>A sheet, a delimited text or a Parquet file: rows of cells that can be read any number of times.</summary>
/// <param name="Container">csv, tsv, json, xlsx, xls or parquet.</param>
/// <param name="Separator">What parts the cells of a text; null for typed cells.</param>
/// <param name="Title">A sheet's name.</param>
internal sealed record Table(string Container, char? Separator, Func<RowReader> Open, string Title = "")
{
    /// <summary>What was left out in making the table.</summary>
    public IReadOnlyList<FileWarning> Remarks { get; init; } = [];

    /// <summary>Whether its first column was made from dates that stood alone above their rows.</summary>
    public bool HasDateRows { get; init; }

    /// <summary>For JSON, the path of its records.</summary>
    public string? RecordsPath { get; init; }

    /// <summary>For JSON, what a mapping calls each column.</summary>
    public string[]? Paths { get; init; }
}

/// <summary>One pass over a table. Cells are trimmed and unquoted; a cell past the row's end is empty.</summary>
internal abstract class RowReader : IDisposable
{
    /// <summary>The line that the row begins on, from 1.</summary>
    public int Line { get; protected set; }

    public int Count { get; protected set; }

    /// <summary>Valid until the next row.</summary>
    public abstract ReadOnlySpan<char> this[int column] { get; }

    public abstract bool MoveNext();

    public abstract void Dispose();

    /// <summary>The refusal of one cell of the present row.</summary>
    /// <param name="name">What its column is called; by default its number.</param>
    public RefusalException Refuse(int column, string code, string expected, string? name = null) =>
        RefusalException.At(code, Line, name ?? $"{column + 1}", this[column], expected);

    public string[] ToArray()
    {
        var count = Count;
        while (count > 0 && this[count - 1].IsEmpty)
        {
            count--;
        }

        var cells = new string[count];
        for (var column = 0; column < count; column++)
        {
            cells[column] = this[column].ToString();
        }

        return cells;
    }
}
