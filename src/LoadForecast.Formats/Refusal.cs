namespace LoadForecast.Formats;

/// <summary>Why a file was not read.</summary>
/// <param name="Code">Stable, such as <c>bad-number</c>.</param>
/// <param name="Message">The whole explanation, the place included.</param>
/// <param name="Line">Counted from 1.</param>
/// <param name="Column">The column's header, or its number where it has none.</param>
/// <param name="Found">The text that is there.</param>
/// <param name="Expected">What should have been there.</param>
public sealed record Refusal(
    string Code,
    string Message,
    long? Line = null,
    string? Column = null,
    string? Found = null,
    string? Expected = null
)
{
    private const int ExcerptLength = 60;

    internal static Refusal OnlyGas { get; } =
        new(
            RefusalCode.NotElectricity,
            "The file holds gas (or water or heat), and no electricity. Export the electricity meter's readings."
        );

    /// <summary>
    /// Whether the trouble is that a file is of another kind, which is no fault in one part of an archive or workbook.
    /// </summary>
    internal bool MeansOtherContent =>
        Code
            is RefusalCode.Empty
                or RefusalCode.UnknownFormat
                or RefusalCode.MissingColumn
                or RefusalCode.NotElectricity
                or RefusalCode.CoarseInterval;

    /// <summary>The same refusal, placed in a file of an archive or a sheet of a workbook.</summary>
    internal Refusal In(string entry) => this with { Message = $"In '{Excerpt(entry)}': {Message}" };

    /// <summary>A file's text made fit for a message: short and on one line.</summary>
    internal static string Excerpt(ReadOnlySpan<char> text)
    {
        var kept =
            text.Length <= ExcerptLength
                ? text.ToString()
                : $"{text[..(char.IsHighSurrogate(text[ExcerptLength - 1]) ? ExcerptLength - 1 : ExcerptLength)]}...";
        return string.Concat(kept.Select(letter => char.IsControl(letter) ? ' ' : letter));
    }
}

/// <summary>The stable codes of refusals.</summary>
internal static class RefusalCode
{
    public const string Empty = "empty-file";
    public const string UnknownFormat = "unknown-format";
    public const string Damaged = "damaged-file";
    public const string MissingColumn = "missing-column";
    public const string AmbiguousColumn = "ambiguous-column";
    public const string AmbiguousDate = "ambiguous-date";
    public const string AmbiguousNumber = "ambiguous-number";
    public const string BadRow = "bad-row";
    public const string BadTime = "bad-timestamp";
    public const string BadNumber = "bad-number";
    public const string BadId = "bad-id";
    public const string BadValue = "bad-value";
    public const string BadMapping = "bad-mapping";
    public const string NeedsZone = "time-zone-needed";
    public const string NotElectricity = "not-electricity";
    public const string CoarseInterval = "interval-too-long";
    public const string Limit = "limit-exceeded";
}

/// <summary>
/// Carries a refusal up from deep in a reader. It never leaves this project: see <see cref="ReadResult"/>.
/// </summary>
internal sealed class RefusalException(Refusal refusal) : Exception(refusal.Message)
{
    public RefusalException(string code, string message, long? line = null)
        : this(new Refusal(code, message, line)) { }

    public Refusal Refusal { get; } = refusal;

    public static RefusalException At(string code, long line, string? column, ReadOnlySpan<char> found, string expected)
    {
        var excerpt = Refusal.Excerpt(found);
        column = column is null ? null : Refusal.Excerpt(column);
        var place = column is null ? $"Line {line}" : $"Line {line}, column '{column}'";
        return new(
            new Refusal(
                code,
                $"{place}: found {(excerpt.Length == 0 ? "nothing" : $"'{excerpt}'")}, expected {expected}.",
                line,
                column,
                excerpt,
                expected
            )
        );
    }
}
