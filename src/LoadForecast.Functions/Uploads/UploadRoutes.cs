using System.Text.Json;
using LoadForecast.Formats;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Uploads;

namespace LoadForecast.Functions.Uploads;

/// <summary>Files, and the mappings by which they are read.</summary>
internal static class UploadRoutes
{
    public static readonly TextParameter Name = new(
        "name",
        "The file's name, which is also the id of a meter that has none."
    )
    {
        MostCharacters = 255,
    };

    public static readonly ChoiceParameter<UploadKind> Kind = new("kind", "What the file holds.")
    {
        Default = UploadKind.Readings,
    };

    public static readonly ChoiceParameter<UploadState> State = new("state", "Only uploads in this state.");

    public static readonly TimeParameter From = new("from", "Only uploads that were received from this time on.");

    /// <summary>One for each of <see cref="ReadOptions.Names"/>, which checks them.</summary>
    public static readonly Parameter[] ReadingOptions =
    [
        new TextParameter("timeZone", "The IANA zone of times without an offset."),
        new TextParameter("unit", "The unit of values.") { Choices = ["kWh", "Wh", "MWh", "kW", "W", "MW"] },
        new TextParameter("stamps", "Whether times start or end their intervals.") { Choices = ["start", "end"] },
        new TextParameter("dateOrder", "Day first or month first.") { Choices = ["dmy", "mdy"] },
        new WholeParameter("interval", "The minutes in an interval, where the rows are too few to show it.", 1, 60),
        new TextParameter("column", "The column of values."),
        new TextParameter("meterId", "The meter of a file that names none."),
        new TextParameter("clock", "Whether times follow their zone's clock changes, or stay in its winter time.")
        {
            Choices = ["wall", "standard"],
        },
        new TextParameter("mapping", "The name of a stored mapping, which states the layout in place of any guessing."),
    ];

    private const string ExampleFile =
        "meter_id,timestamp,kwh\nhome-001,2026-07-01T17:00:00Z,0.84\nhome-001,2026-07-01T18:00:00Z,0.91\n";

    public static readonly Route CreateUpload = new Route("Send a file")
    {
        Details =
            "The scope ingest sends only readings and weather. The body is the file itself, of at most 100 MiB, "
            + "in any format that is read. The reading options settle what the file leaves open; what it states "
            + "wins.",
        Scopes = [Scope.Upload, Scope.Ingest],
        Parameters = [Name, Kind, .. ReadingOptions],
        Body = new(Content.File, Example: ExampleFile),
        Replies = [Reply.Accepted<Wire.Upload>()],
    }.Lenient();

    public static readonly Route ListUploads = new Route("List uploads, newest first")
    {
        Details = "A key that is limited, or lacks read, sees only what it sent.",
        Scopes = [Scope.Read, Scope.Upload, Scope.Ingest],
        Parameters = [State, From, .. Paging.Parameters],
        Replies = [Reply.Page<Wire.Upload>()],
    }.Lenient();

    public static readonly Route GetUpload = new Route("What became of a file")
    {
        Scopes = [Scope.Read, Scope.Upload, Scope.Ingest],
        Replies = [Reply.Ok<Wire.Upload>()],
    }.Lenient();

    public static readonly Route TakeBackUpload = new("Take back the readings of a file")
    {
        Details =
            "Deletes those that no later file has replaced, and the forecasts follow. What the file had itself "
            + "replaced does not come back, so the answer names those spans.",
        Scopes = [Scope.Admin],
        Audience = Audience.Fleet,
        Replies = [Reply.Ok<Wire.UploadTakeBack>()],
        Refusals = [409, 422],
    };

    public static readonly Route PreviewUpload = new Route("Read a file without storing it")
    {
        Details =
            "The body is the file itself, of at most 10 MiB. It is read as an upload would be. A file that would "
            + "be rejected is answered with 422, and that code and reason.",
        Scopes = [Scope.Upload, Scope.Ingest],
        Parameters = [Name, Kind, .. ReadingOptions],
        Body = new(Content.File),
        Replies = [Reply.Ok<Wire.UploadPreview>()],
        Refusals = [422],
    }.Lenient();

    public static readonly Route ListMappings = new Route("List the stored mappings")
    {
        Scopes = [Scope.Read, Scope.Upload, Scope.Operate],
        Audience = Audience.Fleet,
        Parameters = Paging.Parameters,
        Replies = [Reply.Page<Wire.StoredMapping>()],
    }.Lenient();

    public static readonly Route GetMapping = new Route("A stored mapping")
    {
        Scopes = [Scope.Read, Scope.Upload, Scope.Operate],
        Audience = Audience.Fleet,
        Replies = [Reply.Ok<JsonElement>()],
    }.Lenient();

    public static readonly Route PutMapping = new Route("Store a mapping under a name")
    {
        Details = "It replaces any of that name. Files that have already been read stay as they are.",
        Scopes = [Scope.Upload, Scope.Operate],
        Audience = Audience.Fleet,
        Body = Content.Json<JsonElement>(),
        Replies = [Reply.Ok<JsonElement>()],
    }.Lenient();

    public static readonly Route DeleteMapping = new Route("Delete a mapping")
    {
        Scopes = [Scope.Upload, Scope.Operate],
        Audience = Audience.Fleet,
        Replies = [Reply.Done],
    }.Lenient();
}
