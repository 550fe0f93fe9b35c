using System.Diagnostics;
using LoadForecast.Functions.Access;
using LoadForecast.Storage;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Training;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Api;

/// <summary>How the service is doing, and the one call that retries what has failed.</summary>
internal sealed class StatusFunctions(
    Gate gate,
    StorageAccount account,
    WorkLedger ledger,
    MeterDirectory directory,
    ForecastCache cache,
    TotalsStore totals,
    TrainingStore training,
    UploadStore uploads,
    StorageRequestCounter requests
)
{
    private const int MostFailuresShown = 50;

    [Function(nameof(GetHealth))]
    public Task<IResult> GetHealth(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "health")] HttpRequest request
    ) => gate.RunOpenAsync(request, async () =>
        {
            await account.OpenAsync();
            await account.PingAsync(request.HttpContext.RequestAborted);
            return ApiJson.Reply(new { Status = "ok" });
        });

    [Function(nameof(GetStatus))]
    public Task<IResult> GetStatus(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "status")] HttpRequest request
    ) => gate.RunAsync(request, Enum.GetValues<Scope>(), async call =>
        {
            // Counts and forecasts that are read after the ledger shows nothing pending are final, whichever instance did the work.
            var work = await ledger.ListAsync(call.Cancel).ToListAsync(call.Cancel);
            cache.Revalidate();
            var (pending, failed) = (work.Count(item => item.IsPending()), work.FindAll(item => item.Failed));
            if (call.Caller.Groups is { } groups)
            {
                // Work spans groups, so a limited key learns only whether there is any.
                var own = Tally.Sum(
                    await totals.GroupsAsync(groups, call.Cancel).Select(group => group.Tally).ToListAsync(call.Cancel)
                );
                return ApiJson.Reply(
                    new Status(
                        own.Meters,
                        own.Forecasts,
                        Math.Min(pending, 1),
                        0,
                        own.Flagged,
                        LiveView.Of(own.Live),
                        [],
                        null
                    )
                );
            }

            var tally = (await totals.SummaryAsync(call.Cancel))?.Tally ?? Tally.Zero;
            return ApiJson.Reply(
                new Status(
                    (await directory.CountsAsync(call.Cancel)).Meters,
                    tally.Forecasts,
                    pending,
                    failed.Count,
                    tally.Flagged,
                    LiveView.Of(tally.Live),
                    [
                        .. failed
                            .Take(MostFailuresShown)
                            .Select(item => new Failure(item.Key.Kind, item.Key.Subject, item.Error)),
                    ],
                    TrainingView.Of(
                        await training.StateAsync(call.Cancel),
                        work.Find(item => item.Key == WorkKey.Train)
                    )
                )
            );
        });

    [Function(nameof(RetryFailed))]
    public Task<IResult> RetryFailed(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "retries")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Operate, async call =>
        {
            if (call.Caller.IsLimited)
            {
                throw new ApiException(
                    403,
                    "key-limited",
                    "Work spans groups, so only a key for the whole fleet may retry it."
                );
            }

            var failed = await ledger
                .ListAsync(call.Cancel)
                .Where(item => item.Failed)
                .Select(item => item.Key)
                .ToListAsync(call.Cancel);
            foreach (var key in failed.Where(key => key.Kind == WorkKind.Ingest))
            {
                await uploads.EndAsync(
                    key.UploadId(),
                    upload =>
                        upload.State == UploadState.Failed
                            ? upload with
                            {
                                State = UploadState.Pending,
                                Reason = null,
                            }
                            : upload,
                    call.Cancel
                );
            }

            await ledger.RetryAsync(failed, call.Cancel);
            return ApiJson.Reply(new { Retried = failed.Count }, StatusCodes.Status202Accepted);
        });

    [Function(nameof(GetDiagnostics))]
    public Task<IResult> GetDiagnostics(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "diagnostics")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Admin, _ =>
        {
            using var process = Process.GetCurrentProcess();
            return Task.FromResult(
                ApiJson.Reply(
                    new
                    {
                        Version = typeof(StatusFunctions).Assembly.GetName().Version!.ToString(3),
                        FormatVersion = StorageFormat.Version,
                        CpuSeconds = process.TotalProcessorTime.TotalSeconds,
                        PeakMemoryBytes = process.PeakWorkingSet64,
                        StorageRequests = requests.Counts(),
                    }
                )
            );
        });

    private sealed record Failure(WorkKind Stage, string Subject, string? Reason);

    private sealed record Status(
        long Meters,
        long Forecasts,
        int Pending,
        int Failed,
        long Flagged,
        LiveView? Live,
        Failure[] Failures,
        TrainingView? Training
    );
}
