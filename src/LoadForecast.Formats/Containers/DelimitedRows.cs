using System.Runtime.CompilerServices;
using LoadForecast.Formats.Tables;
using nietras.SeparatedValues;

namespace LoadForecast.Formats.Containers;

/// <summary>The rows of a delimited text.</summary>
internal sealed class DelimitedRows : RowReader
{
    private readonly SepReader _reader;
    private readonly LineLimitedReader _text;
    private readonly StrayQuotes _strayQuotes;

    public DelimitedRows(TextReader text, char separator)
    {
        _strayQuotes = new StrayQuotes(text, separator);
        _text = new LineLimitedReader(_strayQuotes, "characters in a line (or a quote is never closed)");
        _reader = new SepReaderOptions(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true }.From(
            _text
        );
    }

    public override ReadOnlySpan<char> this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get
        {
            if ((uint)column >= (uint)Count)
            {
                return default;
            }

            var cell = _reader.Current[column].Span;
            if (_strayQuotes.HasMasked)
            {
                return Clean(Unmasked(cell));
            }

            return cell.IsEmpty || (cell[0] is > '"' and < '\u007f' && cell[^1] is > '"' and < '\u007f')
                ? cell
                : Clean(cell);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool MoveNext()
    {
        if (!_reader.MoveNext())
        {
            return false;
        }

        var row = _reader.Current;

        // Sep reads the first row ahead and then reports the line after it.
        (Line, Count) = (Line == 0 ? 1 : row.LineNumberFrom, row.ColCount);
        _text.RowEnded(Line);
        if (Count > Limits.Columns)
        {
            throw Limits.Exceeded("columns", Limits.Columns, Line);
        }

        if (row.LineNumberToExcl - Line > 1)
        {
            CheckQuotes();
        }

        return true;
    }

    public override void Dispose()
    {
        _reader.Dispose();
        _text.Dispose();
    }

    // A stray quote would otherwise swallow the rows up to the next one.
    private void CheckQuotes()
    {
        for (var column = 0; column < Count; column++)
        {
            var cell = _reader.Current[column].Span.Trim(' ');
            if (
                cell.ContainsAny('\n', '\r')
                && (cell is not ['"', .., '"'] || cell[1..^1].Count('"') != 2 * cell[1..^1].Count("\"\""))
            )
            {
                throw RefusalException.At(
                    RefusalCode.BadRow,
                    Line,
                    $"{column + 1}",
                    cell,
                    "a quote to be closed in the cell that opens it"
                );
            }
        }
    }

    private static ReadOnlySpan<char> Unmasked(ReadOnlySpan<char> cell) =>
        cell.Contains(StrayQuotes.Mask) ? cell.ToString().Replace(StrayQuotes.Mask, '"') : cell;

    private static ReadOnlySpan<char> Clean(ReadOnlySpan<char> cell)
    {
        // Joined files keep their byte-order marks, DOS ends a file with Ctrl-Z, and some portals pad a quoted cell
        // with NULs.
        cell = cell.Trim().Trim("\ufeff\u200b\u001a");
        cell = cell is ['\0', '"', .., '"', '\0'] ? cell[1..^1] : cell;
        if (cell is not ['"', .., '"'])
        {
            return cell;
        }

        cell = cell[1..^1].Trim();
        return cell.Contains('"') ? cell.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : cell;
    }
}
