namespace LoadForecast.Formats.Containers;

/// <summary>A file, or one of the files or sheets inside it: a table, an XML text, or neither.</summary>
/// <param name="Name">Its name without folders and extension.</param>
/// <param name="Entry">Its name in the archive or workbook, if it is one of several.</param>
/// <param name="Unreadable">What it is, where it is neither a table nor XML.</param>
internal sealed record Part(
    string Name,
    string? Entry,
    Table? Table = null,
    Func<TextReader>? Xml = null,
    Refusal? Unreadable = null
)
{
    /// <summary>Set for a delimited text.</summary>
    public TextDecoding? Decoding { get; init; }

    public T Read<T>(Func<Table, T> readTable, Func<Func<TextReader>, T> readXml) =>
        Table is not null ? readTable(Table)
        : Xml is not null ? readXml(Xml)
        : throw new RefusalException(Unreadable!);
}
