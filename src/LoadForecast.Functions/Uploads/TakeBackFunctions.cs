using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Uploads;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Uploads;

/// <summary>Takes back the readings of a file that was sent with the wrong zone, unit or meter.</summary>
internal sealed class TakeBackFunctions(
    Gate gate,
    UploadStore uploads,
    Fleet fleet,
    MeterDirectory directory,
    ForecastQueue forecastQueue
)
{
    private const int MostSpansNamed = 10_000;

    /// <summary>A register's totals lie at the ends of its readings, up to a gap's length beyond them.</summary>
    private const long Margin = 32L * UnixTime.Day;

    [Function(nameof(TakeBackUpload))]
    public Task<IResult> TakeBackUpload(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "uploads/{id}/readings")] HttpRequest request
    ) => gate.RunAsync(request, UploadRoutes.TakeBackUpload, TakeBackAsync);

    /// <returns>Null unless its record lists them all.</returns>
    private static string[]? MetersOf(UploadRecord upload) =>
        upload.Summary is { SomeMeterIds: { } ids } summary && ids.Length == summary.Meters ? ids : null;

    private static bool MayShareMeters(UploadRecord one, UploadRecord other) =>
        MetersOf(one) is not { } ours || MetersOf(other) is not { } theirs || ours.Intersect(theirs).Any();

    private static IEnumerable<Wire.Note> NotesOf(UploadRecord upload, int spans)
    {
        if (upload.Cohorts is null)
        {
            yield return Figures.Note(
                "replacements-unknown",
                "An earlier release stored this file, and did not note which readings it replaced."
            );
        }

        if (spans > MostSpansNamed)
        {
            yield return Figures.Note(
                "spans-left-out",
                $"Only the first {MostSpansNamed} of {spans} spans are named. The upload's 'takenBack' covers them all."
            );
        }
    }

    private async Task<IResult> TakeBackAsync(ApiCall call)
    {
        var upload = await uploads.FindAsync(call.Id(), call.Cancel) ?? throw ApiException.NotFound("upload");
        await RequireReversibleAsync(upload, call.Cancel);

        var cohorts = upload.Cohorts ?? Enumerable.Range(0, (await directory.CountsAsync(call.Cancel)).Cohorts());
        var taken = new List<MeterReversal>();
        foreach (var cohort in cohorts)
        {
            taken.AddRange(await OfCohortAsync(upload, cohort, call.ReceivedAt));
        }

        var spans = taken
            .SelectMany(
                meter => meter.Replaced,
                (meter, span) =>
                    new Wire.ReplacedSpan
                    {
                        MeterId = meter.Id,
                        Start = ApiJson.Time(span.From),
                        End = ApiJson.Time(span.To),
                    }
            )
            .ToList();
        return ApiJson.Reply(
            new Wire.UploadTakeBack
            {
                UploadId = upload.Id,
                Meters = taken.Count,
                Readings = taken.Sum(meter => (long)meter.Readings),
                Replaced = [.. spans.Take(MostSpansNamed)],
                Notes = [.. NotesOf(upload, spans.Count)],
            }
        );
    }

    private async Task RequireReversibleAsync(UploadRecord upload, CancellationToken cancel)
    {
        if (upload.Kind != UploadKind.Readings)
        {
            throw new ApiException(
                422,
                "upload-not-readings",
                "Only a file of readings can be taken back. Correct this one with a later file."
            );
        }

        if (upload.State is UploadState.Pending or UploadState.Failed)
        {
            throw new ApiException(
                409,
                "upload-pending",
                "The file has not been stored whole. Take it back once it has been ingested."
            );
        }

        if (upload.State == UploadState.Rejected)
        {
            throw new ApiException(409, "upload-rejected", "The file was rejected, so it changed nothing.");
        }

        var twins = uploads.TwinsOfAsync(upload, cancel);
        if (await twins.AnyAsync(twin => twin.Kind == upload.Kind && MayShareMeters(upload, twin), cancel))
        {
            throw new ApiException(
                409,
                "upload-indistinct",
                "Another blob arrived at the same instant, and their readings cannot be told apart. Delete the readings by meter."
            );
        }
    }

    /// <summary>Once begun it goes on, even if the caller has hung up, and the upload's record follows each cohort.</summary>
    private async Task<List<MeterReversal>> OfCohortAsync(UploadRecord upload, int cohort, DateTimeOffset now)
    {
        var never = CancellationToken.None;
        var span = (
            upload.Summary?.FirstStart - Margin ?? long.MinValue,
            upload.Summary?.LastStart + Margin ?? long.MaxValue
        );
        var taken = await new UploadReversal(upload.Stamp(), span).RunAsync(
            fleet.Cohort(cohort),
            MetersOf(upload),
            never
        );
        await forecastQueue.EnqueueAsync([cohort], never);

        var replaced = taken.SelectMany(meter => meter.Replaced).ToList();
        var reversal = new Reversal(
            now,
            taken.Sum(meter => (long)meter.Readings),
            replaced.Min(each => (long?)each.From),
            replaced.Max(each => (long?)each.To)
        );
        await uploads.EndAsync(
            upload.Id,
            stored => stored with { TakenBack = reversal.After(stored.TakenBack) },
            never
        );
        return taken;
    }
}
