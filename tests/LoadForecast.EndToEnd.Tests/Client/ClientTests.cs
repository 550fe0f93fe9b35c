using System.IO.Compression;
using System.Net;
using System.Text;
using LoadForecast.Client;
using static LoadForecast.EndToEnd.Tests.Client.StubHandler;

namespace LoadForecast.EndToEnd.Tests.Client;

public class ClientTests(SharedService shared) : IClassFixture<SharedService>
{
    private const string Healthy = """{"status":"ok","addedLater":1}""";
    private const string Busy = """{"code":"too-many-requests","detail":"Wait."}""";

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_file_is_sent_and_waited_for_and_its_meter_is_forecast_changed_and_called()
    {
        const string Id = "a/b #1+ü";
        using var client = new LoadForecastClient(new Uri(shared.Api.Url), ApiClient.AdminKey);

        var upload = await client.UploadAndWaitAsync(
            Text(Files.Header + Files.Rows(Id, 0, 21, _ => 0.5)),
            cancel: Cancel
        );
        var forecast = await client.GetForecastAsync(
            Id,
            new ForecastQuery { Hours = 6, Quantiles = [0.05, 0.2] },
            cancel: Cancel
        );
        Assert.Equal(("ingested", Id, 6), (upload.State, forecast.MeterId, forecast.Points.Count));
        Assert.Equal(0.5, forecast.Points[0].QuantilesKwh["0.2"], 0.01);

        using var export = new MemoryStream();
        await client.ExportForecastsAsync(export, new ForecastQuery { Hours = 2 }, cancel: Cancel);
        Assert.Equal(3, Encoding.UTF8.GetString(export.ToArray()).Trim().Split('\n').Length);

        var from = forecast.Origin.AddHours(-3).ToOffset(TimeSpan.FromHours(2));
        Assert.Equal(3, (await client.GetReadingsAsync(Id, from, cancel: Cancel)).Points.Count);

        await client.PutMeterAsync(Id, new MeterAttributes { Group = "g", Segment = "s" }, cancel: Cancel);
        var meter = await client.PutMeterAsync(Id, new MeterAttributes(), [nameof(MeterAttributes.Segment)], Cancel);
        Assert.Equal(("g", null), (meter.Group, meter.Segment));

        var called = await client.CreateEventAsync(
            new NewEvent
            {
                Start = from,
                End = from.AddHours(2),
                Strategy = "price",
                MeterId = Id,
            },
            Cancel
        );
        var settlement = await client.GetSettlementAsync(
            called.Id,
            new SettlementQuery { Baseline = "10-of-10" },
            cancel: Cancel
        );
        Assert.Equal(1, settlement.Total.ActualKwh.Value, 1e-6);
    }

    [Fact]
    public async Task A_rejected_file_is_a_result_and_a_refused_request_has_its_code()
    {
        using var client = new LoadForecastClient(new Uri(shared.Api.Url), ApiClient.AdminKey);

        var upload = await client.UploadAndWaitAsync(
            Text(Files.Header + "m,2024-01-01T00:00Z,1\nm,2024-01-01T01:00Z,lots\n"),
            cancel: Cancel
        );
        var refused = await Assert.ThrowsAsync<LoadForecastException>(() => client.GetMeterAsync("nobody", Cancel));

        Assert.Equal(("rejected", 3, "lots"), (upload.State, upload.Reason.Line, upload.Reason.Found));
        Assert.Equal((HttpStatusCode.NotFound, "meter-not-found"), (refused.Status, refused.Code));
    }

    [Fact]
    public async Task A_list_follows_its_cursor_and_each_request_gets_a_fresh_token()
    {
        static string Page(string id, string next) =>
            $$"""{"items":[{"id":"{{id}}","updatedAt":"2024-01-01T00:00:00Z"}],"next":{{next}}}""";
        using var handler = new StubHandler(Answer(200, Page("a", "\"c+1\"")), Answer(200, Page("b", "null")));
        var tokens = 0;
        using var client = new LoadForecastClient(
            Url,
            new ClientOptions { GetToken = _ => new($"t{++tokens}"), Handler = handler }
        );

        var mappings = await client.ListMappingsAsync(Cancel).ToListAsync(Cancel);

        Assert.Equal(["a", "b"], mappings.Select(mapping => mapping.Id));
        Assert.EndsWith("cursor=c%2B1", handler.Requests[1].Message.RequestUri.Query);
        Assert.Equal(
            ["Bearer t1", "Bearer t2"],
            handler.Requests.Select(sent => $"{sent.Message.Headers.Authorization}")
        );
    }

    [Fact]
    public async Task A_request_outlasts_a_busy_service_a_broken_connection_and_work_in_the_background()
    {
        static HttpResponseMessage Broken() => throw new HttpRequestException(HttpRequestError.ResponseEnded);
        using var handler = new StubHandler(Answer(429), Broken, Answer(502), Answer(202), Answer(200, Healthy));
        using var client = ClientOf(handler);

        Assert.Equal(("ok", 5), ((await client.GetHealthAsync(Cancel)).Status, handler.Requests.Count));
    }

    [Theory]
    [InlineData(429, true, 6)]
    [InlineData(429, false, 1)]
    [InlineData(504, true, 1)]
    public async Task A_file_is_sent_again_only_if_it_can_be_read_again_and_was_surely_not_taken(
        int status,
        bool canSeek,
        int tries
    )
    {
        using var handler = new StubHandler(Answer(status, Busy));
        using var client = ClientOf(handler);

        await Assert.ThrowsAsync<LoadForecastException>(() =>
            client.CreateUploadAsync(canSeek ? Text("rows") : Unseekable("rows"), cancel: Cancel)
        );

        Assert.Equal(Enumerable.Repeat("rows", tries), handler.Requests.Select(sent => sent.Body));
    }

    [Theory]
    [InlineData(200, "<html>")]
    [InlineData(200, "{}")]
    [InlineData(302, "")]
    [InlineData(404, "[]")]
    public async Task An_answer_from_something_else_is_an_error_without_a_code(int status, string body)
    {
        using var handler = new StubHandler(Answer(status, body));
        using var client = ClientOf(handler);

        var refused = await Assert.ThrowsAsync<LoadForecastException>(() => client.GetHealthAsync(Cancel));

        Assert.Equal((status, null), ((int)refused.Status, refused.Code));
    }

    [Fact]
    public async Task A_forecast_can_start_at_the_present_hour()
    {
        using var handler = new StubHandler(Answer(200));
        using var client = ClientOf(handler);

        await client.ExportForecastsAsync(Stream.Null, new ForecastQuery { Hours = 3, FromNow = true }, cancel: Cancel);

        Assert.Equal("?hours=3&from=now", handler.Requests[0].Message.RequestUri.Query);
    }

    private static LoadForecastClient ClientOf(StubHandler handler) =>
        new(Url, new ClientOptions { ApiKey = "k", Handler = handler });

    private static MemoryStream Text(string text) => new(Encoding.UTF8.GetBytes(text));

    private static GZipStream Unseekable(string text)
    {
        var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionMode.Compress, leaveOpen: true))
        {
            packer.Write(Encoding.UTF8.GetBytes(text));
        }

        packed.Position = 0;
        return new GZipStream(packed, CompressionMode.Decompress);
    }
}
