using System.Text;
using LoadForecast.Formats.Tables;

namespace LoadForecast.Formats.Containers;

/// <summary>
/// A file, or one of the files or sheets inside it. It has one of a table, XML, EDIFACT or a refusal.
/// </summary>
/// <param name="Name">Its name without folders and extension.</param>
/// <param name="Entry">Its name in the archive or workbook, if it is one of several.</param>
internal sealed record Part(string Name, string? Entry, Table? Table = null)
{
    public Func<TextReader>? Xml { get; init; }

    public Func<TextReader>? Edifact { get; init; }

    /// <summary>What it is, where it cannot be read.</summary>
    public Refusal? Unreadable { get; init; }

    /// <summary>Set for a delimited text.</summary>
    public TextDecoding? Decoding { get; init; }

    /// <summary>A refusal of this part, with its place in the archive, and any doubt about its encoding.</summary>
    public Refusal Place(Refusal refusal)
    {
        if (Decoding?.Doubt() is { } doubt && !Ascii.IsValid(refusal.Message))
        {
            refusal = refusal with { Message = $"{refusal.Message} {doubt}" };
        }

        return Entry is null ? refusal : refusal.In(Entry);
    }

    /// <summary>Its table, or else a refusal that says what it is.</summary>
    public Table RequireTable()
    {
        var kind = Xml is null ? "EDIFACT" : "XML";
        return Table
            ?? throw new RefusalException(
                Unreadable ?? new Refusal(RefusalCode.UnknownFormat, $"The file is {kind}; expected a table.")
            );
    }
}
