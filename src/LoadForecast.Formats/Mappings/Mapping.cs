using System.Text.Json.Serialization;

namespace LoadForecast.Formats.Mappings;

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

    /// <summary>For JSON, the path of the items that are its rows.</summary>
    public string? Records { get; init; }

    /// <summary>The lines above the header, or above the first row where there is none.</summary>
    public int? SkipRows { get; init; }

    public bool? HasHeader { get; init; }

    /// <summary>
    /// Each date stands alone above its day's rows, and becomes their first column, called <c>Date</c>.
    /// </summary>
    public bool? HasDateRows { get; init; }

    /// <summary>Rows whose first cell that is not blank begins with one of these are passed over.</summary>
    public string[]? IgnoreRows { get; init; }

    public char? DecimalMark { get; init; }

    public string? MeterColumn { get; init; }

    /// <summary>Where the id stands among the skipped rows.</summary>
    public CellPlace? MeterCell { get; init; }

    public required TimeMapping Time { get; init; }

    public required ValueMapping[] Values { get; init; }

    public CodeMapping[]? Codes { get; init; }

    /// <summary>Cells that stand for no reading, beside blanks and the usual words.</summary>
    public string[]? MissingValues { get; init; }
}

/// <summary>Both count from 1.</summary>
/// <param name="After">The id follows this text in the cell.</param>
internal sealed record CellPlace(int Row, int Column, string? After = null);

internal sealed record TimeMapping
{
    public const string Iso = "iso";
    public const string DayFirst = "dmy";
    public const string MonthFirst = "mdy";
    public const string Number = "number";

    /// <summary>Their cells are joined by spaces.</summary>
    public required string[] Columns { get; init; }

    /// <summary>One of the four names above, or a pattern such as <c>yyMMdd HHmm</c>.</summary>
    public string? Format { get; init; }

    public Stamps? Stamps { get; init; }

    public string[]? EndColumns { get; init; }

    /// <summary>The text holds a start and an end.</summary>
    public bool? IsRange { get; init; }

    /// <summary>Numbers the intervals from the time in <see cref="Columns"/>.</summary>
    public string? PeriodColumn { get; init; }

    public int? FirstPeriod { get; init; }

    /// <summary>In minutes.</summary>
    public int? Interval { get; init; }

    /// <summary>00:00 ends the day whose date it has.</summary>
    public bool? MidnightEndsDay { get; init; }

    public string? Zone { get; init; }

    public ClockKind? Clock { get; init; }
}

/// <summary>What the columns of a range are.</summary>
internal enum ColumnRole
{
    Interval,
    Meter,
}

internal enum Flow
{
    Import,
    Export,
}

internal sealed record ValueMapping
{
    public required string Column { get; init; }

    /// <summary>Makes this a range of columns.</summary>
    public ColumnRole? Each { get; init; }

    /// <summary>The range's last column; by default the table's.</summary>
    public string? Through { get; init; }

    /// <summary>2 takes every second column of the range.</summary>
    public int? Step { get; init; }

    public Flow? Direction { get; init; }

    public string? Unit { get; init; }

    public string? UnitColumn { get; init; }

    public double? Multiplier { get; init; }

    public string? MultiplierColumn { get; init; }

    public bool? IsRegister { get; init; }
}

/// <summary>What a code says of its row's values.</summary>
internal enum CodeMeaning
{
    Refuse,
    Keep,
    Import,
    Export,
    Missing,
    Ignore,
}

/// <param name="Otherwise">The meaning of any other code; by default the file is refused.</param>
internal sealed record CodeMapping(
    string Column,
    Dictionary<string, CodeMeaning> Meanings,
    CodeMeaning? Otherwise = null
);
