namespace LoadForecast.Formats.Mappings;

/// <summary>A column that a mapping names, and where it is in this table.</summary>
internal sealed record MappedColumn(int Index, string Name);

/// <summary>Finds the columns that a mapping names. One that is missing, or is there twice, refuses the file.</summary>
/// <param name="names">Blank where the table has no header.</param>
internal sealed class MappedHeader(string[] names, int line)
{
    public string[] Names => names;

    public MappedColumn At(int index) =>
        new(index, names.ElementAtOrDefault(index) is { Length: > 0 } name ? name : $"#{index + 1}");

    public MappedColumn? FindIfNamed(string? name) => name is null ? null : Find(name);

    public MappedColumn Find(string name)
    {
        var matches = Enumerable.Range(0, names.Length).Where(index => names[index] == name).ToList();
        if (matches is [var only])
        {
            return At(only);
        }

        if (
            matches.Count == 0
            && name is ['#', .. var digits]
            && int.TryParse(digits, out var number)
            && number is > 0 and <= Limits.Columns
        )
        {
            return At(number - 1);
        }

        var code = matches.Count == 0 ? RefusalCode.MissingColumn : RefusalCode.AmbiguousColumn;
        throw RefusalException.At(
            code,
            line,
            column: null,
            string.Join(',', names),
            $"one column '{Refusal.Excerpt(name)}', as the mapping says"
        );
    }
}
