using System.Diagnostics;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Storage;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Training;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Operations;

/// <summary>How the service is doing, and the one call that retries what has failed.</summary>
internal sealed class StatusFunctions(
    Gate gate,
    ServiceSettings settings,
    WeatherPlaceStore weatherPlaces,
    StorageAccount account,
    WorkLedger ledger,
    MeterDirectory directory,
    ForecastCache cache,
    NetworkStore network,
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
    ) => gate.RunOpenAsync(request, OperationRoutes.GetHealth, async () =>
        {
            await account.OpenAsync();
            await account.PingAsync(request.HttpContext.RequestAborted);
            return ApiJson.Reply(new Wire.Health { Status = "ok" });
        });

    [Function(nameof(GetStatus))]
    public Task<IResult> GetStatus(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "status")] HttpRequest request
    ) => gate.RunAsync(request, OperationRoutes.GetStatus, StatusAsync);

    [Function(nameof(RetryFailed))]
    public Task<IResult> RetryFailed(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "retries")] HttpRequest request
    ) => gate.RunAsync(request, OperationRoutes.RetryFailed, RetryAsync);

    [Function(nameof(GetDiagnostics))]
    public Task<IResult> GetDiagnostics(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "diagnostics")] HttpRequest request
    ) => gate.RunAsync(request, OperationRoutes.GetDiagnostics, _ => Task.FromResult(ApiJson.Reply(Diagnostics())));

    private static UploadRecord PendingAgain(UploadRecord upload) =>
        upload.State == UploadState.Failed ? upload with { State = UploadState.Pending, Reason = null } : upload;

    private async Task<IResult> StatusAsync(ApiCall call)
    {
        // Counts and forecasts that are read after the ledger shows nothing pending are final, whichever instance did
        // the work.
        var work = await ledger.ListAsync(call.Cancel).ToListAsync(call.Cancel);
        cache.Revalidate();
        network.Revalidate();
        var pending = work.Count(item => item.IsPending());
        if (call.Caller.TopGroups() is { } groups)
        {
            // Work spans groups, so a limited key learns only whether there is any.
            var tallies = await totals
                .GroupsAsync(groups, call.Cancel)
                .Select(group => group.Tally)
                .ToListAsync(call.Cancel);
            return ApiJson.Reply(StatusWire.Of(Tally.Sum(tallies), Math.Min(pending, 1)));
        }

        var tally = (await totals.SummaryAsync(call.Cancel))?.Tally ?? Tally.Zero;
        var failed = work.FindAll(item => item.Failed);
        var status = StatusWire.Of(tally, pending) with
        {
            Meters = (int)(await directory.CountsAsync(call.Cancel)).Meters,
            Failed = failed.Count,
            Weather = settings.FetchWeather
                ? StatusWire.OfWeather(await weatherPlaces.ReadAsync(call.Cancel), call.ReceivedAt.ToUnixTimeSeconds())
                : null,
            Failures = [.. failed.Take(MostFailuresShown).Select(StatusWire.OfFailure)],
            Training = StatusWire.OfTraining(
                await training.StateAsync(call.Cancel),
                work.Find(item => item.Key == WorkKey.Train)
            ),
        };
        return ApiJson.Reply(status);
    }

    private async Task<IResult> RetryAsync(ApiCall call)
    {
        var failed = await ledger
            .ListAsync(call.Cancel)
            .Where(item => item.Failed)
            .Select(item => item.Key)
            .ToListAsync(call.Cancel);
        foreach (var key in failed.Where(key => key.Kind == WorkKind.Ingest))
        {
            await uploads.EndAsync(key.UploadId(), PendingAgain, call.Cancel);
        }

        await ledger.RetryAsync(failed, call.Cancel);
        return ApiJson.Reply(new Wire.RetryResult { Retried = failed.Count }, StatusCodes.Status202Accepted);
    }

    private Wire.ServiceDiagnostics Diagnostics()
    {
        using var process = Process.GetCurrentProcess();
        var version = typeof(StatusFunctions).Assembly.GetName().Version!.ToString(3);
        return new()
        {
            Version = version,
            FormatVersion = StorageFormat.Version,
            CpuSeconds = process.TotalProcessorTime.TotalSeconds,
            PeakMemoryBytes = process.PeakWorkingSet64,
            StorageRequests = requests.Counts(),
        };
    }
}
