using System.Text.Json.Serialization;

namespace LoadForecast.Formats;

/// <summary>
/// A table's layout, stated by its user. A column is named by its header, or as <c>#3</c> for the third.
/// docs/mapping.schema.json describes each property, and their names are stored.
/// </summary>
internal sealed record Mapping
{
    [JsonPropertyName("$schema")]
    public string? Schema { get; init; }

    public string? Encoding { get; init; }

    public char? Separator { get; init; }

    public string? Sheet { get; init; }

    /// <summary>The file to read, in an archive.</summary>
    public string? File { get; init; }

    /// <summary>For JSON, the path of the items that are its rows.</summary>
    public string? Records { get; init; }

    /// <summary>The lines above the header, or above the first row where there is none.</summary>
    public int? SkipRows { get; init; }

    public bool? HasHeader { get; init; }

    /// <summary>2 where a row of units, or of further names, stands below the first.</summary>
    public int? HeaderRows { get; init; }

    /// <summary>
    /// Each date stands alone above its day's rows, and becomes their first column, called <c>Date</c>.
    /// </summary>
    public bool? HasDateRows { get; init; }

    /// <summary>Rows whose first cell that is not blank begins with one of these are passed over.</summary>
    public string[]? IgnoreRows { get; init; }

    /// <summary>Totals and notes may stand among the rows.</summary>
    public bool? HasNotes { get; init; }

    /// <summary>A later row replaces an earlier one of the same time, however many do.</summary>
    public bool? HasCorrections { get; init; }

    public char? DecimalMark { get; init; }

    public string? MeterColumn { get; init; }

    /// <summary>Until a row names its meter, a blank id is as if there were no such column.</summary>
    public bool? IsMeterOptional { get; init; }

    /// <summary>Where the id stands among the skipped rows.</summary>
    public CellPlace? MeterCell { get; init; }

    public TimeMapping? Time { get; init; }

    /// <summary>For a table of readings.</summary>
    public ValueMapping[]? Values { get; init; }

    /// <summary>For a table of any other kind, by the headers of its plain form.</summary>
    public Dictionary<string, FieldMapping>? Fields { get; init; }

    public CodeMapping[]? Codes { get; init; }

    /// <summary>Cells that stand for no reading, beside blanks and the usual words.</summary>
    public string[]? MissingValues { get; init; }

    public Heading[]? Headings { get; init; }

    /// <summary>The sheets or files that have layouts of their own.</summary>
    public Mapping[]? OtherTables { get; init; }

    /// <summary>The mapping of one of an archive's files or a workbook's sheets; null if it is not to be read.</summary>
    public Mapping? For(string? file, string? sheet) =>
        (OtherTables ?? [])
            .Append(this)
            .FirstOrDefault(table => (table.File ?? file) == file && (table.Sheet ?? sheet) == sheet);
}

/// <summary>Both count from 1. In a heading there is no row to name.</summary>
/// <param name="After">The id follows this text in the cell.</param>
internal sealed record CellPlace(int Column, int? Row = null, string? After = null);

/// <summary>A row without a time that changes how the rows below it are read.</summary>
/// <param name="Text">How the row begins, with its cells joined by commas.</param>
internal sealed record Heading(string Text)
{
    /// <summary>The row names the columns anew.</summary>
    public bool? IsHeader { get; init; }

    public CellPlace? MeterCell { get; init; }

    public Mapping? Layout { get; init; }
}

/// <summary>What the columns of a range are.</summary>
internal enum ColumnRole
{
    Interval,
    Meter,
}

/// <summary>How much the values must look like a running total to be taken for one.</summary>
internal enum RegisterOdds
{
    Unlikely,
    Possibly,
    Probably,
}

internal enum LeftOut
{
    Values,

    /// <summary>All values of the row's meter, as where a volume shows that its kWh are gas.</summary>
    Meter,
}

internal sealed record ValueMapping
{
    public required string Column { get; init; }

    /// <summary>The codes, by column, of the rows that this entry is for.</summary>
    public Dictionary<string, string>? When { get; init; }

    public LeftOut? LeaveOut { get; init; }

    /// <summary>Makes this a range of columns.</summary>
    public ColumnRole? Each { get; init; }

    /// <summary>The range's last column; by default the table's.</summary>
    public string? Through { get; init; }

    /// <summary>2 takes every second column of the range.</summary>
    public int? Step { get; init; }

    /// <summary>When the range's first interval starts, in minutes after the midnight of the row's date.</summary>
    public double? StartMinute { get; init; }

    /// <summary>The minutes in each of the range's intervals, if they are not those of the time.</summary>
    public double? Interval { get; init; }

    /// <summary>The range's intervals are times on the clock, and do not count elapsed time.</summary>
    public bool? IsWallClock { get; init; }

    /// <summary>The id of the meter that has this column to itself.</summary>
    public string? Meter { get; init; }

    public Direction? Direction { get; init; }

    public string? Unit { get; init; }

    public string? UnitColumn { get; init; }

    /// <summary>Only a guess sets this, so that values too large for the unit are pointed out.</summary>
    [JsonIgnore]
    public bool IsUnitAssumed { get; init; }

    public double? Multiplier { get; init; }

    public string? MultiplierColumn { get; init; }

    public bool? IsRegister { get; init; }

    public RegisterOdds? MayBeRegister { get; init; }

    /// <summary>The tariff or circuit; empty for the whole. By default each entry is a part of its own.</summary>
    public string? Part { get; init; }

    /// <summary>The part adds to the whole, where a tariff is a share of it.</summary>
    public bool? IsCircuit { get; init; }

    /// <summary>The values count only where the metered ones are missing.</summary>
    public bool? IsNetted { get; init; }
}

/// <summary>Where one attribute of a meter, a group, an event or the weather stands.</summary>
internal sealed record FieldMapping(string? Column = null)
{
    /// <summary>The same text for every row, in place of a column.</summary>
    public string? Value { get; init; }

    public string? Unit { get; init; }

    /// <summary>Scales a number before its unit applies, as 0.1 does tenths of a degree.</summary>
    public double? Multiplier { get; init; }

    /// <summary>Of a time, as in <see cref="StampMapping.Format"/>.</summary>
    public string? Format { get; init; }

    public string[]? MissingValues { get; init; }
}

/// <summary>What a code says of its row's values.</summary>
internal enum CodeMeaning
{
    Refuse,
    Keep,
    Import,
    Export,
    Missing,

    /// <summary>A code that means no data in some markets, and "normal" in others.</summary>
    MissingIfZero,

    /// <summary>The values are read, and marked as estimates.</summary>
    Estimated,
    Ignore,
}

/// <param name="Otherwise">The meaning of any other code; by default the file is refused.</param>
/// <param name="Of">The columns whose values a code can mark as missing or estimated; by default all.</param>
internal sealed record CodeMapping(
    string Column,
    Dictionary<string, CodeMeaning> Meanings,
    CodeMeaning? Otherwise = null,
    string[]? Of = null
);
