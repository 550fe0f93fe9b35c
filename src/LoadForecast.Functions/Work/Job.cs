using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Work;

/// <summary>One run of a stage, and what it leaves to be done.</summary>
/// <param name="deadline">How long the run may take before it is cancelled.</param>
internal sealed class Job(WorkItem work, TimeSpan deadline, TimeProvider clock)
{
    private readonly long _started = clock.GetTimestamp();

    public WorkKey Key => work.Key;

    public TimeSpan Elapsed => clock.GetElapsedTime(_started);

    /// <summary>How long this work has been postponed for, over all its runs since it last got further.</summary>
    public TimeSpan Waited => clock.GetUtcNow() - work.WaitingSince ?? TimeSpan.Zero;

    /// <summary>Work to queue when the run ends, even in an error, each after its delay.</summary>
    public Dictionary<WorkKey, TimeSpan> Next { get; } = [];

    /// <summary>Set when the work is not done, and should run again after this long.</summary>
    public TimeSpan? Postponed { get; private set; }

    /// <summary>
    /// The run has stored something from which the next can go on, so being cut short does not count as a try.
    /// </summary>
    public bool HasCheckpoint { get; private set; }

    public void Then(WorkKey next, TimeSpan delay = default) => Next[next] = delay;

    /// <summary>The work is giving way to other work.</summary>
    public void Postpone(TimeSpan delay) => Postponed = delay;

    /// <summary>The work has more to do, at once.</summary>
    public void RunAgain() => Postponed = TimeSpan.Zero;

    public void NoteCheckpoint() => HasCheckpoint = true;

    /// <summary>
    /// True once half the deadline has passed. The stage should then store what it has and return; it will run again.
    /// </summary>
    public bool YieldIfDue()
    {
        var isDue = Elapsed > deadline / 2;
        if (isDue)
        {
            RunAgain();
        }

        return isDue;
    }
}
