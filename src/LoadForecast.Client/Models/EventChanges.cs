using System.ComponentModel.DataAnnotations;

namespace LoadForecast.Client;

/// <summary>A change to an event. What is left out stays as it is.</summary>
/// <example>
/// {"end": "2026-07-01T17:30:00Z"}
/// </example>
public sealed record EventAmendment
{
    /// <summary>Included.</summary>
    public DateTimeOffset? Start { get; init; }

    /// <summary>Excluded. An earlier one ends the event early.</summary>
    public DateTimeOffset? End { get; init; }

    /// <summary>For every meter and group that has none of its own in targets.</summary>
    public string? Strategy { get; init; }

    /// <summary>Meters, in place of all its targets.</summary>
    [MaxLength(10_000)]
    public IReadOnlyList<string>? MeterIds { get; init; }

    /// <summary>Groups, in place of all its targets.</summary>
    [MaxLength(100)]
    public IReadOnlyList<string>? Groups { get; init; }

    /// <summary>Meters and groups with their strategies, in place of all its targets.</summary>
    public IReadOnlyList<EventTarget>? Targets { get; init; }

    /// <summary>True cancels the event, which stays on record and calls nobody. False takes that back.</summary>
    public bool? Cancelled { get; init; }
}

/// <summary>The meters that leave an event.</summary>
/// <example>
/// {"meterIds": ["home-001"]}
/// </example>
public sealed record NewOptOuts
{
    /// <summary>Meters that the event calls.</summary>
    [Length(1, 10_000)]
    public required IReadOnlyList<string> MeterIds { get; init; }
}

/// <summary>One meter on the call list of an event.</summary>
/// <example>
/// {"meterId": "home-001", "strategy": "thermostat"}
/// </example>
public sealed record EventCall
{
    /// <summary>The meter's id.</summary>
    public required string MeterId { get; init; }

    /// <summary>The kind of event, such as a price signal.</summary>
    public required string Strategy { get; init; }

    /// <summary>When it opted out; null if it has not.</summary>
    public DateTimeOffset? OptedOutAt { get; init; }
}

/// <summary>How far an event has got on its way to the OpenADR VTN.</summary>
public sealed record EventDelivery
{
    /// <summary>One of pending, delivered, withdrawn, refused, or not-sent for an event that was already over.</summary>
    [Choices("pending", "delivered", "withdrawn", "refused", "not-sent")]
    public required string State { get; init; }

    /// <summary>The VTN's own id for the event.</summary>
    public string? VtnId { get; init; }

    /// <summary>When the VTN last took or refused it.</summary>
    public DateTimeOffset? AnsweredAt { get; init; }

    /// <summary>Why it was refused, or is still pending.</summary>
    public string? Reason { get; init; }
}
