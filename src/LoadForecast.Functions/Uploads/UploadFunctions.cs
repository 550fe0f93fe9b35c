using LoadForecast.Formats;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Riok.Mapperly.Abstractions;

namespace LoadForecast.Functions.Uploads;

/// <summary>Takes files, and tells what became of them.</summary>
[Mapper]
internal sealed partial class UploadFunctions(
    Gate gate,
    Inbox inbox,
    UploadStore uploads,
    UploadOptions options,
    UploadPreview preview,
    WorkLedger ledger,
    TimeProvider clock
)
{
    public const long MostBytes = Wire.BodyLimits.Upload;

    private const int SearchedAtOnce = 500;

    [Function(nameof(CreateUpload))]
    public Task<IResult> CreateUpload(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "uploads")] HttpRequest request
    ) => gate.RunAsync(request, UploadRoutes.CreateUpload, CreateAsync);

    [Function(nameof(PreviewUpload))]
    public Task<IResult> PreviewUpload(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "previews")] HttpRequest request
    ) => gate.RunAsync(request, UploadRoutes.PreviewUpload, PreviewAsync);

    [Function(nameof(ListUploads))]
    public Task<IResult> ListUploads(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "uploads")] HttpRequest request
    ) => gate.RunAsync(request, UploadRoutes.ListUploads, ListAsync);

    [Function(nameof(GetUpload))]
    public Task<IResult> GetUpload(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "uploads/{id}")] HttpRequest request
    ) => gate.RunAsync(request, UploadRoutes.GetUpload, GetAsync);

    private static Wire.Upload ToWire(UploadRecord upload)
    {
        var summary = upload.Summary;
        return new()
        {
            Id = upload.Id,
            Name = upload.Name,
            Kind = WireNames.Of(upload.Kind),
            State = WireNames.Of(upload.State),
            ReceivedAt = upload.ReceivedAt,
            Bytes = upload.Bytes,
            Format = summary?.Format,
            Meters = summary?.Meters,
            Readings = upload.Kind == UploadKind.Readings ? summary?.Rows : null,
            Rows = summary?.Rows,
            ImportKwh = summary?.ImportKwh,
            ExportKwh = summary?.ExportKwh,
            FirstStart = ApiJson.Time(summary?.FirstStart),
            LastStart = ApiJson.Time(summary?.LastStart),
            FirstMeterIds = summary?.SomeMeterIds,
            Warnings = [.. upload.Warnings.Select(warning => Figures.Note(warning.Code, warning.Message))],
            Reason = upload.Reason is { } reason ? ToWire(reason) : null,
            TakenBack = upload.TakenBack is { } reversal ? ToWire(reversal) : null,
        };
    }

    private static partial Wire.UploadReason ToWire(UploadNote reason);

    private static Wire.TakenBack ToWire(Reversal reversal) =>
        new()
        {
            At = reversal.At,
            Readings = reversal.Readings,
            ReplacedFrom = ApiJson.Time(reversal.ReplacedFrom),
            ReplacedTo = ApiJson.Time(reversal.ReplacedTo),
        };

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
            Groups = call.Caller.Groups,
        };
    }

    private static string NameOf(ApiCall call)
    {
        var name = UploadRoutes.Name.In(call) ?? "upload";
        var longest = UploadRoutes.Name.MostCharacters;
        if (name.Length > longest || name.Any(char.IsControl))
        {
            throw ApiException.BadParameter("name", $"at most {longest} characters, none of them a control character");
        }

        return name;
    }

    private static UploadKind KindOf(ApiCall call)
    {
        var kind = UploadRoutes.Kind.In(call)!.Value;
        if (kind is not (UploadKind.Readings or UploadKind.Weather) && !call.Caller.Has(Scope.Upload))
        {
            throw new ApiException(
                403,
                "scope-missing",
                "This needs a key with the scope upload. The scope ingest sends only readings and weather."
            );
        }

        if (kind is UploadKind.Network or UploadKind.Enrolments && call.Caller.IsLimited)
        {
            throw ApiException.KeyLimited("Only a key for the whole fleet may change the network or enrolments.");
        }

        return kind;
    }

    private static Dictionary<string, string> OptionsOf(ApiCall call) =>
        UploadRoutes
            .ReadingOptions.Select(option => option.Name)
            .Where(name => call.TextOf(name) is not null)
            .ToDictionary(name => name, name => call.TextOf(name)!);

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

        var parsed = await CheckOptionsAsync(described, call.Cancel);
        var source = new UploadedFile(
            described with
            {
                ReceivedAt = clock.GetUtcNow(),
            },
            call.Caller,
            await call.BodyAsync(UploadPreview.MostBytes),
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
            ?? throw ApiException.TooLarge(MostBytes);
        call.Created = upload.Id;
        trace?.SetTag("loadforecast.upload", upload.Id);

        // Queued here as well as by the blob's event, so that it counts as pending from the 202 on.
        await ledger.EnqueueAsync(WorkKey.Ingest(upload.Id), CancellationToken.None);
        call.ReplyHeaders.Location = $"uploads/{upload.Id}";
        return ApiJson.Reply(ToWire(upload), StatusCodes.Status202Accepted);
    }

    private Task<IResult> ListAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var sender = SeesAll(call.Caller) ? null : call.Caller.KeyId;
        var state = UploadRoutes.State.In(call);
        var from = UploadRoutes.From.ExactlyIn(call) ?? DateTimeOffset.MinValue;
        var following = uploads
            .ListAsync(sender, paging.After, state is null ? paging.Fetch : SearchedAtOnce, call.Cancel)
            .TakeWhile(upload => upload.ReceivedAt >= from)
            .Where(upload => state is null || upload.State == state);
        return paging.ReplyAsync(following, upload => upload.Id, ToWire);
    }

    private async Task<IResult> GetAsync(ApiCall call)
    {
        var upload = await uploads.FindAsync(call.Id(), call.Cancel);
        if (upload is null || !(SeesAll(call.Caller) || upload.KeyId == call.Caller.KeyId))
        {
            throw ApiException.NotFound("upload");
        }

        return ApiJson.Reply(ToWire(upload));
    }
}
