using System.Diagnostics;
using LoadForecast.Storage;
using LoadForecast.Storage.Upgrades;
using LoadForecast.Storage.Work;
using Microsoft.Extensions.Logging;

namespace LoadForecast.Functions.Work;

/// <summary>Runs a piece of work under a lease and a deadline, and records how it ended.</summary>
internal sealed partial class WorkRunner(
    ServiceSettings settings,
    StorageAccount account,
    WorkLedger ledger,
    IEnumerable<IStage> stages,
    Notifier notifier,
    TimeProvider clock,
    ILogger<WorkRunner> log
)
{
    /// <summary>Tries after which work that never reported back is taken to be what brings its hosts down.</summary>
    private const int MostSilentAttempts = 2 * WorkLedger.MostAttempts;

    private static readonly TimeSpan OutagePause = TimeSpan.FromSeconds(3);

    private enum Outcome
    {
        Done,
        Postponed,
        Interrupted,
        Error,
        Failed,
    }

    private TimeSpan Deadline => TimeSpan.FromSeconds(settings.WorkDeadlineSeconds);

    public async Task RunAsync(WorkKey key, CancellationToken stopping)
    {
        try
        {
            await account.OpenAsync();
            if (await ledger.ClaimAsync(key, stopping) is { } claim)
            {
                await RunClaimedAsync(claim, StageOf(key), stopping);
            }
        }
        catch (Exception failure) when (StorageFaults.IsTransient(failure))
        {
            // The ledger still holds the work, so the timer will queue it again. Failing here would only poison a
            // sound message.
            LogInterrupted(key.Kind, key.Subject);
        }
    }

    private IStage StageOf(WorkKey key) =>
        EarlierWork.SuccessorOf(key) is { } successor
            ? new HandOverStage(successor)
            : stages.Single(stage => stage.Kind == key.Kind);

    private async Task RunClaimedAsync(WorkItem claim, IStage stage, CancellationToken stopping)
    {
        var key = claim.Key;
        var stageName = key.Kind.ToString().ToLowerInvariant();
        using var trace = Telemetry.Traces.StartActivity(stageName, ActivityKind.Consumer, claim.TraceParent);
        trace?.SetTag("loadforecast.subject", key.Subject);

        var job = new Job(claim, Deadline, clock);
        var failure = await TryRunAsync(claim, stage, job, stopping);

        // What follows is recorded before this work ends, so that `pending` never touches 0 in between. None of it
        // heeds the host's stopping: a few short writes spare the next host a wait for the lease.
        var unsent = await RecordNextAsync(job);
        var outcome = await EndAsync(claim, stage, job, failure);
        await SendNextAsync(job, unsent);

        var hasFailed = outcome is Outcome.Error or Outcome.Failed;
        var outcomeTag = Telemetry.Tag("outcome", outcome);
        trace?.SetTag("loadforecast.outcome", outcomeTag.Value);
        trace?.SetStatus(hasFailed ? ActivityStatusCode.Error : ActivityStatusCode.Ok);
        Telemetry.WorkSeconds.Record(job.Elapsed.TotalSeconds, Telemetry.Tag("stage", key.Kind), outcomeTag);
    }

    /// <returns>Why the stage did not finish; null if it did.</returns>
    private async Task<Exception?> TryRunAsync(WorkItem claim, IStage stage, Job job, CancellationToken stopping)
    {
        if (claim.Attempts > MostSilentAttempts)
        {
            return new InvalidOperationException(
                $"The host stopped {MostSilentAttempts} times while running this work, perhaps for lack of memory."
            );
        }

        using var deadline = new CancellationTokenSource(Deadline, clock);
        using var running = CancellationTokenSource.CreateLinkedTokenSource(stopping, deadline.Token);
        var renewing = KeepLeaseAsync(claim, running);
        try
        {
            await stage.RunAsync(job, running.Token);
            return null;
        }
        catch (Exception)
            when ((stopping.IsCancellationRequested || deadline.IsCancellationRequested) && !job.HasCheckpoint)
        {
            // Unlike an outage this counts as a try, or work that is too long for its time would repeat for ever.
            return new InvalidOperationException(
                $"The work was cut short after {job.Elapsed.TotalSeconds:F0} s, by its deadline or its host, "
                    + "and had got no further."
            );
        }
        catch (Exception failure)
        {
            return failure;
        }
        finally
        {
            await running.CancelAsync();
            await renewing;
        }
    }

    /// <returns>The work for which no message is on its way yet.</returns>
    private async Task<HashSet<WorkKey>> RecordNextAsync(Job job)
    {
        var unsent = new HashSet<WorkKey>();
        foreach (var (next, delay) in job.Next)
        {
            if (await ledger.RecordAsync(next, CancellationToken.None, delay))
            {
                unsent.Add(next);
            }
        }

        return unsent;
    }

    private async Task SendNextAsync(Job job, HashSet<WorkKey> unsent)
    {
        // The totals wait for the last cohort, and would otherwise notice that it is done only on their next look.
        var totalsAreWaiting = job.Next.ContainsKey(WorkKey.Totals) && !unsent.Contains(WorkKey.Totals);
        if (totalsAreWaiting && !await ledger.IsBusyBeforeAsync(WorkKind.Totals, CancellationToken.None))
        {
            unsent.Add(WorkKey.Totals);
        }

        foreach (var next in unsent)
        {
            await ledger.SendAsync(next, job.Next[next], CancellationToken.None);
        }
    }

    private async Task<Outcome> EndAsync(WorkItem claim, IStage stage, Job job, Exception? failure)
    {
        if (failure is null && job.Postponed is null)
        {
            await ledger.CompleteAsync(claim, CancellationToken.None);
            return Outcome.Done;
        }

        if (failure is null || StorageFaults.IsTransient(failure))
        {
            await ledger.PostponeAsync(claim, job.Postponed ?? OutagePause, CancellationToken.None);
            return failure is null ? Outcome.Postponed : Outcome.Interrupted;
        }

        var reason = failure is MetersFailedException meters ? meters.Reason : failure.Message.Split('\n')[0];
        if (claim.Attempts >= WorkLedger.MostAttempts)
        {
            await stage.GiveUpAsync(claim.Key, reason, CancellationToken.None);
            await notifier.WorkFailedAsync(claim, CancellationToken.None);
        }

        var wasLast = await ledger.FailAsync(claim, reason, CancellationToken.None);
        LogFailed(
            wasLast ? LogLevel.Error : LogLevel.Warning,
            failure,
            claim.Key.Kind,
            claim.Key.Subject,
            claim.Attempts
        );
        return wasLast ? Outcome.Failed : Outcome.Error;
    }

    private async Task KeepLeaseAsync(WorkItem claim, CancellationTokenSource running)
    {
        while (!running.IsCancellationRequested)
        {
            await Task.Delay(ledger.Lease / 4, clock, running.Token)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            try
            {
                if (!running.IsCancellationRequested && !await ledger.RenewAsync(claim, CancellationToken.None))
                {
                    await running.CancelAsync();
                }
            }
            catch (Exception failure) when (StorageFaults.IsTransient(failure))
            {
                LogInterrupted(claim.Key.Kind, claim.Key.Subject);
            }
        }
    }

    [LoggerMessage(
        LogLevel.Warning,
        "{Stage} {Subject} was interrupted, by storage or a stop, and will be taken up again"
    )]
    private partial void LogInterrupted(WorkKind stage, string subject);

    [LoggerMessage("{Stage} {Subject} failed on attempt {Attempt}")]
    private partial void LogFailed(LogLevel level, Exception failure, WorkKind stage, string subject, int attempt);
}
