using System.Text.Json.Serialization;

namespace LoadForecast.Formats;

/// <summary>The columns that together give one time.</summary>
internal record StampMapping
{
    public const string Iso = "iso";
    public const string DayFirst = "dmy";
    public const string MonthFirst = "mdy";
    public const string Number = "number";

    /// <summary>Three columns: the year, the month and the day.</summary>
    public const string Parts = "parts";

    /// <summary>Their cells are joined by spaces.</summary>
    [JsonPropertyOrder(-1)]
    public required string[] Columns { get; init; }

    /// <summary>One of the names above, or a pattern such as <c>yyMMdd HHmm</c>.</summary>
    [JsonPropertyOrder(-1)]
    public string? Format { get; init; }

    /// <summary>Where <see cref="Columns"/> give only the date.</summary>
    [JsonPropertyOrder(-1)]
    public TimeOfDayMapping? TimeOfDay { get; init; }

    /// <summary>The text holds a start and an end.</summary>
    public bool? IsRange { get; init; }

    /// <summary>A column such as <c>+01:00</c> or <c>CEST</c>.</summary>
    public string? OffsetColumn { get; init; }

    /// <summary>A blank date is that of the row above, as merged cells leave it.</summary>
    public bool? CarriesDate { get; init; }
}

/// <summary>How a column beside the date writes the time of day.</summary>
internal enum TimeForm
{
    /// <summary>13:30, or a range of such times.</summary>
    Clock,

    /// <summary>An hour (13 or HE14), an interval's number, or digits such as 1330.</summary>
    Count,

    /// <summary>0.5625, as a spreadsheet keeps 13:30.</summary>
    Fraction,

    /// <summary>13.30.</summary>
    Dotted,
}

/// <param name="Columns">Their cells are joined by spaces, as a time and its AM or PM are.</param>
/// <param name="Minutes">What a count counts, such as 60 for hours. Without it, a count is digits such as 1330.</param>
/// <param name="MinuteColumn">The minutes beside a count of hours.</param>
internal sealed record TimeOfDayMapping(
    string[] Columns,
    TimeForm? Form = null,
    int? Minutes = null,
    string? MinuteColumn = null
);

/// <summary>How a row gives its time, and the length of its interval.</summary>
internal sealed record TimeMapping : StampMapping
{
    public Stamps? Stamps { get; init; }

    /// <summary>An <see cref="End"/> in the start's format.</summary>
    public string[]? EndColumns { get; init; }

    public StampMapping? End { get; init; }

    public string? DurationColumn { get; init; }

    /// <summary>Numbers the intervals from the time in <see cref="StampMapping.Columns"/>.</summary>
    public string? PeriodColumn { get; init; }

    public int? FirstPeriod { get; init; }

    /// <summary>The time of day numbers the interval that it ends, as 01:00 to 25:00 do.</summary>
    public bool? IsNumbered { get; init; }

    /// <summary>In minutes.</summary>
    public int? Interval { get; init; }

    /// <summary>00:00 ends the day whose date it has.</summary>
    public bool? MidnightEndsDay { get; init; }

    /// <summary>Each row of weather is a whole day's, and is placed at noon.</summary>
    public bool? IsDaily { get; init; }

    /// <summary>Replaces the year of every date, as for a typical year whose months come from several.</summary>
    public int? Year { get; init; }

    public string? Zone { get; init; }

    public ClockKind? Clock { get; init; }

    public StampMapping? EndStamp() =>
        End ?? (EndColumns is null ? null : new StampMapping { Columns = EndColumns, Format = Format });
}
