namespace LoadForecast.Storage.Work;

/// <summary>Work that is owed. Its row exists from before the work is queued until it is done.</summary>
/// <param name="Owed">Changes each time the work is owed anew, so that a worker can tell that it must run again.</param>
internal sealed record WorkItem(WorkKey Key, Guid Owed)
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

    /// <summary>Given up on, until it is retried or owed anew.</summary>
    public bool Failed { get; init; }

    /// <summary>The W3C trace context of whatever owed it.</summary>
    public string? TraceParent { get; init; }

    /// <summary>Whether forecasts are waiting for it, which they never do for training.</summary>
    public bool IsPending() => !Failed && Key.Kind != WorkKind.Train;
}
