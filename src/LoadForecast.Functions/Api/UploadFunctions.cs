using LoadForecast.Formats;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Pipeline.Ingestion;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Api;

/// <summary>Takes files, and tells what became of them.</summary>
internal sealed class UploadFunctions(
    Gate gate,
    Inbox inbox,
    UploadStore uploads,
    UploadOptions options,
    UploadPreview preview,
    WorkLedger ledger,
    TimeProvider clock
)
{
    public const long MostBytes = 100 << 20;

    private const int MostNameLength = 255;

    private static readonly Scope[] Senders = [Scope.Upload, Scope.Ingest];
    private static readonly Scope[] Followers = [Scope.Read, Scope.Upload, Scope.Ingest];

    [Function(nameof(CreateUpload))]
    public Task<IResult> CreateUpload(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "uploads")] HttpRequest request
    ) => gate.RunAsync(request, Senders, CreateAsync);

    [Function(nameof(PreviewUpload))]
    public Task<IResult> PreviewUpload(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "previews")] HttpRequest request
    ) => gate.RunAsync(request, Senders, PreviewAsync);

    [Function(nameof(ListUploads))]
    public Task<IResult> ListUploads(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "uploads")] HttpRequest request
    ) => gate.RunAsync(request, Followers, ListAsync);

    [Function(nameof(GetUpload))]
    public Task<IResult> GetUpload(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "uploads/{id}")] HttpRequest request
    ) => gate.RunAsync(request, Followers, GetAsync);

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

        return new UploadRecord(Id: "", NameOf(call), KindOf(call), Blob: "", ReceivedAt: default, OptionsOf(call))
        {
            KeyId = call.Caller.KeyId,
            Groups = call.Caller.VisibleGroups(),
        };
    }

    private static async Task<MemoryStream> BodyOfAsync(ApiCall call)
    {
        var body = new MemoryStream();
        var buffer = new byte[1 << 16];
        while (await call.Request.Body.ReadAsync(buffer, call.Cancel) is > 0 and var count)
        {
            body.Write(buffer, 0, count);
            if (body.Length > UploadPreview.MostBytes)
            {
                throw new ApiException(
                    413,
                    "body-too-large",
                    $"The body may have at most {UploadPreview.MostBytes >> 20} MiB."
                );
            }
        }

        return body;
    }

    private static string NameOf(ApiCall call)
    {
        var name = call.Text("name") ?? "upload";
        if (name.Length > MostNameLength || name.Any(char.IsControl))
        {
            throw ApiException.BadParameter(
                "name",
                $"at most {MostNameLength} characters, none of them a control character"
            );
        }

        return name;
    }

    private static UploadKind KindOf(ApiCall call)
    {
        var kind = call.Choice<UploadKind>("kind") ?? UploadKind.Readings;
        if (kind is not (UploadKind.Readings or UploadKind.Weather) && !call.Caller.Has(Scope.Upload))
        {
            throw new ApiException(
                403,
                "scope-missing",
                "This needs a key with the scope upload. The scope ingest sends only readings and weather."
            );
        }

        if (kind == UploadKind.Network && call.Caller.IsLimited)
        {
            throw new ApiException(403, "key-limited", "Only a key for the whole fleet may change the network.");
        }

        return kind;
    }

    private static Dictionary<string, string> OptionsOf(ApiCall call) =>
        ReadOptions
            .Names.Where(option => call.Text(option) is not null)
            .ToDictionary(option => option, option => call.Text(option)!);

    private async Task<ReadOptions> CheckOptionsAsync(UploadRecord upload, CancellationToken cancel)
    {
        var parsed = await options.ParseAsync(upload.Kind, upload.Options, cancel);
        return parsed.IsRefused
            ? throw new ApiException(400, "parameter-invalid", parsed.Refusal.Message)
            : parsed.Value;
    }

    private async Task<IResult> PreviewAsync(ApiCall call)
    {
        call.LimitBody(UploadPreview.MostBytes);
        var described = Describe(call);
        if (described.Kind != UploadKind.Readings)
        {
            throw ApiException.BadParameter("kind", "readings: only those are previewed");
        }

        var parsed = await CheckOptionsAsync(described, call.Cancel);
        var source = new UploadedFile(
            described with
            {
                ReceivedAt = clock.GetUtcNow(),
            },
            await BodyOfAsync(call),
            parsed
        );
        return ApiJson.Reply(await preview.OfAsync(source, call.Cancel));
    }

    private async Task<IResult> CreateAsync(ApiCall call)
    {
        using var trace = Telemetry.Traces.StartActivity("upload");
        call.LimitBody(MostBytes);
        var described = Describe(call);
        await CheckOptionsAsync(described, call.Cancel);
        var upload = await inbox.AcceptAsync(described, call.Request.Body, MostBytes, call.Cancel)
            ?? throw new ApiException(413, "body-too-large", $"The body may have at most {MostBytes >> 20} MiB.");
        call.Created = upload.Id;
        trace?.SetTag("loadforecast.upload", upload.Id);

        // Queued here as well as by the blob's event, so that it counts as pending from the 202 on.
        await ledger.EnqueueAsync(WorkKey.Ingest(upload.Id), CancellationToken.None);
        call.Request.HttpContext.Response.Headers.Location = $"uploads/{upload.Id}";
        return ApiJson.Reply(UploadView.Of(upload), StatusCodes.Status202Accepted);
    }

    private async Task<IResult> ListAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var sender = SeesAll(call.Caller) ? null : call.Caller.KeyId;
        var following = uploads.ListAsync(sender, paging.After, paging.Fetch, call.Cancel);
        var page = await paging.TakeAsync(following, upload => upload.Id, call.Cancel);
        return ApiJson.Reply(page.Select(UploadView.Of));
    }

    private async Task<IResult> GetAsync(ApiCall call)
    {
        var upload = await uploads.FindAsync(call.Id(), call.Cancel);
        if (upload is null || !(SeesAll(call.Caller) || upload.KeyId == call.Caller.KeyId))
        {
            throw ApiException.NotFound("upload");
        }

        return ApiJson.Reply(UploadView.Of(upload));
    }
}
