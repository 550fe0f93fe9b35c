using System.Diagnostics;
using LoadForecast.Storage;
using LoadForecast.Storage.Work;
using Microsoft.Extensions.Logging;

namespace LoadForecast.Functions.Pipeline;

/// <summary>Runs a piece of work under a lease, and records how it ended.</summary>
internal sealed partial class WorkRunner(
    StorageAccount account,
    WorkLedger ledger,
    IEnumerable<IStage> stages,
    TimeProvider clock,
    ILogger<WorkRunner> log
)
{
    /// <summary>Tries after which work that never reported back is taken to be what brings its hosts down.</summary>
    private const int MostSilentAttempts = 2 * WorkLedger.MostAttempts;

    private static readonly TimeSpan OutagePause = TimeSpan.FromSeconds(3);

    public async Task RunAsync(WorkKey key, CancellationToken stopping)
    {
        try
        {
            await account.OpenAsync();
            if (await ledger.ClaimAsync(key, stopping) is { } claim)
            {
                await RunClaimedAsync(claim, stages.Single(stage => stage.Kind == key.Kind), stopping);
            }
        }
        catch (Exception failure) when (StorageFaults.IsTransient(failure))
        {
            // The ledger still holds the work, so the timer will queue it again; failing here would only poison a sound message.
            LogInterrupted(key.Kind, key.Subject);
        }
    }

    private async Task RunClaimedAsync(WorkItem claim, IStage stage, CancellationToken stopping)
    {
        var key = claim.Key;
        using var trace = Telemetry.Traces.StartActivity(
            key.Kind.ToString().ToLowerInvariant(),
            ActivityKind.Consumer,
            claim.TraceParent
        );
        trace?.SetTag("loadforecast.subject", key.Subject);
        var (job, started) = (new Job(key), clock.GetTimestamp());
        var failure =
            claim.Attempts > MostSilentAttempts
                ? new InvalidOperationException(
                    $"The host stopped {MostSilentAttempts} times while running this work, perhaps for lack of memory."
                )
                : await TryRunAsync(claim, stage, job, stopping);

        // What follows is recorded before this work ends, so that `pending` never touches 0 in between.
        // None of it heeds the host's stopping: a few short writes spare the next host a wait for the lease.
        var unsent = new List<WorkKey>();
        foreach (var (next, delay) in job.Next)
        {
            if (await ledger.RecordAsync(next, CancellationToken.None, delay))
            {
                unsent.Add(next);
            }
        }

        var outcome = await EndAsync(claim, stage, job, failure);

        // The totals wait for the last cohort, and would otherwise notice that it is done only on their next look.
        if (
            job.Next.ContainsKey(WorkKey.Totals)
            && !unsent.Contains(WorkKey.Totals)
            && !await ledger.IsBusyBeforeAsync(WorkKind.Totals, CancellationToken.None)
        )
        {
            unsent.Add(WorkKey.Totals);
        }

        foreach (var next in unsent)
        {
            await ledger.SendAsync(next, job.Next[next], CancellationToken.None);
        }

        trace
            ?.SetTag("loadforecast.outcome", outcome)
            .SetStatus(outcome is "error" or "failed" ? ActivityStatusCode.Error : ActivityStatusCode.Ok);
        Telemetry.WorkSeconds.Record(
            clock.GetElapsedTime(started).TotalSeconds,
            Telemetry.Tag("stage", key.Kind),
            Telemetry.Tag("outcome", outcome)
        );
    }

    private async Task<Exception?> TryRunAsync(WorkItem claim, IStage stage, Job job, CancellationToken stopping)
    {
        using var running = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var renewing = KeepLeaseAsync(claim, running);
        try
        {
            await stage.RunAsync(job, running.Token);
            return null;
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

    private async Task<string> EndAsync(WorkItem claim, IStage stage, Job job, Exception? failure)
    {
        if (failure is null && job.Postponed is null)
        {
            await ledger.CompleteAsync(claim, CancellationToken.None);
            return "done";
        }

        if (failure is null || StorageFaults.IsTransient(failure))
        {
            await ledger.PostponeAsync(claim, job.Postponed ?? OutagePause, CancellationToken.None);
            return failure is null ? "postponed" : "interrupted";
        }

        var reason = failure is MetersFailedException meters ? meters.Reason : failure.Message.Split('\n')[0];
        if (claim.Attempts >= WorkLedger.MostAttempts)
        {
            await stage.GiveUpAsync(claim.Key, reason, CancellationToken.None);
        }

        var last = await ledger.FailAsync(claim, reason, CancellationToken.None);
        LogFailed(last ? LogLevel.Error : LogLevel.Warning, failure, claim.Key.Kind, claim.Key.Subject, claim.Attempts);
        return last ? "failed" : "error";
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
