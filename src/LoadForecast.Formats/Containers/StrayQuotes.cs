namespace LoadForecast.Formats.Containers;

/// <summary>
/// Hides the quotes that open no cell, as in <c>6" pipe</c>, from a parser that takes every quote for an opening one.
/// </summary>
internal sealed class StrayQuotes(TextReader inner, char separator) : TextReader
{
    /// <summary>Stands for a stray quote. Unicode keeps it for a program's own use.</summary>
    public const char Mask = '\ufdd0';

    private const string Padding = " \t\0\ufeff\u200b";

    private Place _place = Place.CellStart;

    private enum Place
    {
        CellStart,
        BareCell,
        QuotedCell,
        AfterClosingQuote,
    }

    public bool HasMasked { get; private set; }

    public override int Read(Span<char> buffer)
    {
        var count = inner.Read(buffer);
        var rest = buffer[..count];
        while (rest.IndexOf('"') is >= 0 and var quote)
        {
            Pass(rest[..quote]);
            if (_place == Place.BareCell)
            {
                rest[quote] = Mask;
                HasMasked = true;
            }
            else
            {
                // A doubled quote closes its cell and opens it again.
                _place = _place == Place.QuotedCell ? Place.AfterClosingQuote : Place.QuotedCell;
            }

            rest = rest[(quote + 1)..];
        }

        Pass(rest);
        return count;
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    protected override void Dispose(bool disposing)
    {
        inner.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>Moves over text that holds no quote.</summary>
    private void Pass(ReadOnlySpan<char> text)
    {
        if (_place == Place.QuotedCell || text.IsEmpty)
        {
            return;
        }

        var boundary = text.LastIndexOfAny(separator, '\n', '\r');
        var isInNewCell = boundary >= 0 || _place == Place.CellStart;

        // A spreadsheet keeps ="007" as text.
        var isStillEmpty = text[(boundary + 1)..].Trim(Padding) is [] or "=";
        _place = isInNewCell && isStillEmpty ? Place.CellStart : Place.BareCell;
    }
}
