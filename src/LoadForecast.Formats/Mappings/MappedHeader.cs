using LoadForecast.Formats.Tables;

namespace LoadForecast.Formats.Mappings;

/// <summary>A column that a mapping names, and where it is in this table.</summary>
internal sealed record MappedColumn(int Index, string Name)
{
    public RefusalException Refuse(RowReader row, string code, string expected) =>
        row.Refuse(Index, code, expected, Name);
}

/// <summary>Finds the columns that a mapping names. One that is missing, or is there twice, refuses the file.</summary>
/// <param name="names">Blank where the table has no header.</param>
internal sealed class MappedHeader(string[] names, int line)
{
    private readonly ILookup<string, int> _indexes = Enumerable.Range(0, names.Length).ToLookup(index => names[index]);

    public string[] Names => names;

    /// <summary>The names that one row gives, or a row and the row of units below it.</summary>
    public static string[] Join(IReadOnlyList<string[]> rows) =>
        rows is [var names, var units]
            ? [.. names.Select((name, index) => WithUnit(name, units.ElementAtOrDefault(index) ?? ""))]
            : rows[0];

    /// <summary>The id in a wide table's header, without a unit in brackets.</summary>
    public static string MeterName(string header) =>
        Identifier.FromCell(UnitBracket(header) is > 0 and var at ? header.AsSpan(0, at).TrimEnd() : header).ToString();

    /// <returns>Where a closing unit such as <c>(kWh)</c> opens; else -1.</returns>
    public static int UnitBracket(string header)
    {
        var at = header is [.., ')' or ']'] ? header.LastIndexOfAny(['(', '[']) : -1;
        return at > 0 && Units.Find(header[(at + 1)..^1]) is not null ? at : -1;
    }

    public MappedColumn At(int index) =>
        new(index, names.ElementAtOrDefault(index) is { Length: > 0 } name ? name : $"{index + 1}");

    /// <summary>What a mapping calls a column: its header if that is its own, else its position.</summary>
    public string NameOf(int index) =>
        names[index] != "" && _indexes[names[index]].Count() == 1 ? names[index] : PositionOf(index);

    public string PositionOf(int index)
    {
        // A meter may itself be called #3.
        var position = $"#{index + 1}";
        while (_indexes.Contains(position))
        {
            position = position.Insert(1, "0");
        }

        return position;
    }

    public MappedColumn? FindIfNamed(string? name) => name is null ? null : Find(name);

    public MappedColumn Find(string name)
    {
        var matches = _indexes[name].ToList();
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

    private static string WithUnit(string name, string unit)
    {
        unit = unit is ['(' or '[', .. var bare, ')' or ']'] ? bare : unit;
        if (unit is "" or "-" || $"_{name}".EndsWith($"_{unit}", StringComparison.OrdinalIgnoreCase))
        {
            return name;
        }

        return name == "" ? unit : $"{name} ({unit})";
    }
}
