using System.Text.Json.Serialization;

namespace LoadForecast.Client;

/// <summary>What a file is, and how to read what it leaves open.</summary>
public sealed record UploadOptions
{
    /// <summary>The file's name, which is also the id of a meter that the file does not name.</summary>
    public string? Name { get; init; }

    /// <summary>One of readings (the default), meters, weather, events, network, inputs or enrolments.</summary>
    public string? Kind { get; init; }

    /// <summary>The IANA zone of times without an offset.</summary>
    public string? TimeZone { get; init; }

    /// <summary>The unit of values that state none: kWh, Wh, MWh, kW, W or MW.</summary>
    public string? Unit { get; init; }

    /// <summary>Whether a time marks its interval's <c>start</c> or its <c>end</c>.</summary>
    public string? Stamps { get; init; }

    /// <summary>Whether dates are <c>dmy</c> or <c>mdy</c>.</summary>
    public string? DateOrder { get; init; }

    /// <summary>The minutes in an interval, where the rows are too few to show it.</summary>
    public int? Interval { get; init; }

    /// <summary><c>wall</c>, or <c>standard</c> for times that stay in winter time all year.</summary>
    public string? Clock { get; init; }

    /// <summary>The column that holds the readings.</summary>
    public string? Column { get; init; }

    /// <summary>The meter of a file that names none.</summary>
    public string? MeterId { get; init; }

    /// <summary>The name of a stored mapping, which states the layout in place of any guessing.</summary>
    public string? Mapping { get; init; }

    /// <summary>Is told how many bytes have been sent.</summary>
    [JsonIgnore]
    public IProgress<long>? Progress { get; init; }
}

/// <summary>Which part of a forecast is wanted.</summary>
public sealed record ForecastQuery
{
    /// <summary>From 1 to 168. The default is 24.</summary>
    public int? Hours { get; init; }

    /// <summary>The first hour. By default it is the forecast's origin, however long ago that is.</summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>Start at the service's present hour, in place of <see cref="From"/>.</summary>
    [JsonIgnore]
    public bool FromNow { get; init; }

    /// <summary>One of 5min, 15min, 30min, hour (the default), daypart or day.</summary>
    public string? Resolution { get; init; }

    /// <summary>Further quantiles, from 0.01 to 0.99.</summary>
    public IReadOnlyList<double>? Quantiles { get; init; }

    /// <summary>One of import (the default), export or net.</summary>
    public string? Quantity { get; init; }

    /// <summary>Include the events that have been called. By default the forecast is of ordinary load.</summary>
    public bool? WithEvents { get; init; }
}

/// <summary>How the load in an event is predicted.</summary>
public sealed record PredictionQuery
{
    /// <summary>One of historical-average, recency, similarity or auto (the default).</summary>
    public string? Method { get; init; }

    /// <summary>One of adaptive (the default), 10-of-10 or high-4-of-5.</summary>
    public string? Baseline { get; init; }

    /// <summary>Either import (the default), or net to count export as a reduction.</summary>
    public string? Quantity { get; init; }
}

/// <summary>The baseline that an event is settled against. What is null follows its preset.</summary>
public sealed record SettlementQuery
{
    /// <summary>What the meters would have used without the event.</summary>
    public string? Baseline { get; init; }

    /// <summary>The latest ordinary working days that are considered.</summary>
    public int? Days { get; init; }

    /// <summary>How many of them are averaged: those with the most load in the event's hours.</summary>
    public int? Keep { get; init; }

    /// <summary>As days, for weekends and holidays.</summary>
    public int? OtherDays { get; init; }

    /// <summary>As keep, for weekends and holidays.</summary>
    public int? OtherKeep { get; init; }

    /// <summary>How far back days are looked for.</summary>
    public int? LookbackDays { get; init; }

    /// <summary>A day with less than this share of the days' mean is replaced.</summary>
    public double? LowShare { get; init; }

    /// <summary>The same-day adjustment.</summary>
    public string? Adjustment { get; init; }

    /// <summary>The hours before the event that it compares.</summary>
    public double? AdjustHours { get; init; }

    /// <summary>The hours between those and the event.</summary>
    public double? AdjustGapHours { get; init; }

    /// <summary>The hours after the event that it compares.</summary>
    public double? AdjustAfterHours { get; init; }

    /// <summary>The least ratio.</summary>
    public double? AdjustMin { get; init; }

    /// <summary>The greatest ratio.</summary>
    public double? AdjustMax { get; init; }

    /// <summary>For control-group: the group that controls are chosen from.</summary>
    public string? ControlGroup { get; init; }

    /// <summary>For control-group: how many are matched to each meter.</summary>
    public int? ControlMeters { get; init; }

    /// <summary>Either import (the default), or net to count export as a reduction.</summary>
    public string? Quantity { get; init; }
}

/// <summary>Which forecast the risks are of.</summary>
public sealed record RiskQuery
{
    /// <summary>Include the events that have been called. By default the risks are those of ordinary load.</summary>
    public bool? WithEvents { get; init; }

    /// <summary>The interval on which ratings are judged: 5min, 15min, 30min or hour (the default).</summary>
    public string? Resolution { get; init; }

    /// <summary>Leave out the days and hours that ended by this time.</summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>Leave out those that have passed by the service's clock, in place of <see cref="From"/>.</summary>
    [JsonIgnore]
    public bool FromNow { get; init; }
}

/// <summary>Which events are wanted.</summary>
public sealed record EventFilter
{
    /// <summary>Only events that end after this.</summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>Only events that start before this.</summary>
    public DateTimeOffset? To { get; init; }

    /// <summary>Only events that call this meter, by its id or through a group.</summary>
    public string? MeterId { get; init; }

    /// <summary>Only events that call this group or some of its meters.</summary>
    public string? Group { get; init; }

    /// <summary>Only this programme's events.</summary>
    public string? Program { get; init; }

    /// <summary>Only events that have ended, and whose settlement is not yet final.</summary>
    public bool? Unsettled { get; init; }
}

/// <summary>Which meters are wanted, and in what order.</summary>
public sealed record MeterFilter
{
    /// <summary>Only the meters in or under this group.</summary>
    public string? Group { get; init; }

    /// <summary>Only ids that begin with this.</summary>
    public string? Prefix { get; init; }

    /// <summary>Only ids that hold this text, in any case.</summary>
    public string? Contains { get; init; }

    /// <summary>One of silent, flagged or unusual.</summary>
    public string? Condition { get; init; }

    /// <summary>One of id (the default), silence, error or use.</summary>
    public string? Sort { get; init; }
}

/// <summary>Which uploads are wanted.</summary>
public sealed record UploadFilter
{
    /// <summary>One of pending, ingested, rejected or failed.</summary>
    public string? State { get; init; }

    /// <summary>Only those that were received from this time on.</summary>
    public DateTimeOffset? From { get; init; }
}
