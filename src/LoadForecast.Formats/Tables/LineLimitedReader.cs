namespace LoadForecast.Formats.Tables;

/// <summary>
/// Stops a text whose line, or whose quoted cell, would fill memory, before the parser has buffered it.
/// </summary>
internal sealed class LineLimitedReader(TextReader inner, string what) : TextReader
{
    private long _sinceRow;

    /// <summary>The line that the parser's last whole row began on.</summary>
    public int Line { get; private set; }

    public void RowEnded(int line) => (Line, _sinceRow) = (line, 0);

    public override int Read(Span<char> buffer)
    {
        Limits.Check(_sinceRow, Limits.LineLength, what, Line + 1);

        var count = inner.Read(buffer[..Math.Min(buffer.Length, 1 << 16)]);
        _sinceRow += count;
        return count;
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    protected override void Dispose(bool disposing)
    {
        inner.Dispose();
        base.Dispose(disposing);
    }
}
