using LoadForecast.Formats;
using LoadForecast.Functions.Access;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Api;

internal sealed class UploadFunctions(Gate gate, Inbox inbox, UploadStore uploads, WorkLedger ledger)
{
    public const long MostBytes = 100 << 20;

    private const int MostNameLength = 255;

    [Function(nameof(CreateUpload))]
    public Task<IResult> CreateUpload(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "uploads")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Upload, async call =>
        {
            using var trace = Telemetry.Traces.StartActivity("upload");
            call.LimitBody(MostBytes);
            var upload = await inbox.AcceptAsync(Describe(call), request.Body, MostBytes, call.Cancel)
                ?? throw new ApiException(413, "body-too-large", $"The body may have at most {MostBytes >> 20} MiB.");
            call.Created = upload.Id;
            trace?.SetTag("loadforecast.upload", upload.Id);

            // Owed here as well as by the blob's event, so that it counts as pending from the 202 on.
            await ledger.OweAsync(WorkKey.Ingest(upload.Id), CancellationToken.None);
            request.HttpContext.Response.Headers.Location = $"uploads/{upload.Id}";
            return ApiJson.Reply(View(upload), StatusCodes.Status202Accepted);
        });

    [Function(nameof(ListUploads))]
    public Task<IResult> ListUploads(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "uploads")] HttpRequest request
    ) => gate.RunAsync(request, [Scope.Read, Scope.Upload], async call =>
        {
            var paging = Paging.Of(call);
            var following = uploads.ListAsync(
                SeesAll(call.Caller) ? null : call.Caller.KeyId,
                paging.After,
                paging.Fetch,
                call.Cancel
            );
            return ApiJson.Reply((await paging.TakeAsync(following, upload => upload.Id, call.Cancel)).Select(View));
        });

    [Function(nameof(GetUpload))]
    public Task<IResult> GetUpload(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "uploads/{id}")] HttpRequest request
    ) =>
        gate.RunAsync(request, [Scope.Read, Scope.Upload], async call =>
            await uploads.FindAsync(call.Id(), call.Cancel) is { } upload
            && (SeesAll(call.Caller) || upload.KeyId == call.Caller.KeyId)
                ? ApiJson.Reply(View(upload))
                : throw ApiException.NotFound("upload")
        );

    private static bool SeesAll(Caller caller) => !caller.IsLimited && caller.Has(Scope.Read);

    private static UploadRecord Describe(ApiCall call)
    {
        if (call.Request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true)
        {
            throw new ApiException(
                415,
                "multipart-unsupported",
                "Send the file itself as the body, as curl's --data-binary does, and not a form."
            );
        }

        var name = call.Text("name") ?? "upload";
        if (name.Length > MostNameLength || name.Any(char.IsControl))
        {
            throw ApiException.BadParameter(
                "name",
                $"at most {MostNameLength} characters, none of them a control character"
            );
        }

        var options = ReadOptions
            .Names.Where(option => call.Text(option) is not null)
            .ToDictionary(option => option, option => call.Text(option)!);
        return ReadOptions.TryParse(options, out _, out var error)
            ? new UploadRecord("", name, call.Choice<UploadKind>("kind") ?? UploadKind.Readings, "", default, options)
            {
                KeyId = call.Caller.KeyId,
                Groups = call.Caller.Groups,
            }
            : throw new ApiException(400, "parameter-invalid", error);
    }

    private static object View(UploadRecord upload) =>
        new
        {
            upload.Id,
            upload.Name,
            upload.Kind,
            upload.State,
            upload.ReceivedAt,
            upload.Bytes,
            upload.Summary?.Format,
            upload.Summary?.Meters,
            Readings = upload.Kind == UploadKind.Readings ? upload.Summary?.Rows : null,
            upload.Summary?.Rows,
            upload.Summary?.ImportKwh,
            upload.Summary?.ExportKwh,
            FirstStart = ApiJson.Time(upload.Summary?.FirstStart),
            LastStart = ApiJson.Time(upload.Summary?.LastStart),
            FirstMeterIds = upload.Summary?.SomeMeterIds,
            Warnings = upload.Warnings.Select(warning => new { warning.Code, warning.Message }),
            upload.Reason,
        };
}
