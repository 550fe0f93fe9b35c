namespace LoadForecast.Core.Models.Regression;

/// <summary>Writes a regression's terms one after another.</summary>
internal ref struct TermWriter(Span<double> row)
{
    private readonly Span<double> _row = row;

    public int Count { get; private set; }

    public void Add(double value) => _row[Count++] = value;

    public void Add(ReadOnlySpan<double> values)
    {
        values.CopyTo(_row[Count..]);
        Count += values.Length;
    }

    public void Add(bool isTrue, double size = 1) => Add(isTrue ? size : 0);
}
