using System.Text.Json.Serialization;

namespace LoadForecast.Storage.Work;

/// <summary>Unfinished work. Its row exists from before the work is queued until it is done.</summary>
/// <param name="RequestId">
/// Changes each time the work is asked for anew, so that a worker can tell that it must run again.
/// </param>
internal sealed record WorkItem(WorkKey Key, [property: JsonPropertyName("owed")] Guid RequestId)
{
    /// <summary>When a message was last sent for it; null once that message has been taken.</summary>
    public DateTimeOffset? QueuedAt { get; init; }

    public Guid? Holder { get; init; }

    public DateTimeOffset? HeldUntil { get; init; }

    /// <summary>Since when it has been giving way to other work; null if its last run was not postponed.</summary>
    public DateTimeOffset? WaitingSince { get; init; }

    /// <summary>Tries that ended in an error, or with their host.</summary>
    public int Attempts { get; init; }

    public string? Error { get; init; }

    /// <summary>Given up on, until it is retried or asked for anew.</summary>
    public bool Failed { get; init; }

    /// <summary>The W3C trace context of whatever asked for it.</summary>
    public string? TraceParent { get; init; }

    /// <summary>Whether forecasts are waiting for it, which they never do for training or the work after it.</summary>
    public bool IsPending() => !Failed && Key.Kind < WorkKind.Train;
}
