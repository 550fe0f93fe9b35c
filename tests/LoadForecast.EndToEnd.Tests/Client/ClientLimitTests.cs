using System.Net;
using LoadForecast.Client;

namespace LoadForecast.EndToEnd.Tests.Client;

public sealed class ClientLimitTests : IDisposable
{
    private readonly StubHandler _handler = new(StubHandler.Answer(400));
    private readonly LoadForecastClient _client;

    public ClientLimitTests() => _client = new(StubHandler.Url, new ClientOptions { ApiKey = "k", Handler = _handler });

    [Fact]
    public Task A_file_over_the_limit_is_refused_without_being_sent() =>
        AssertRefusedUnsentAsync(() => _client.CreateUploadAsync(new MemoryStream(new byte[(100 << 20) + 1])));

    [Fact]
    public Task A_preview_over_its_limit_is_refused_without_being_sent() =>
        AssertRefusedUnsentAsync(() => _client.PreviewUploadAsync(new MemoryStream(new byte[(10 << 20) + 1])));

    [Fact]
    public Task A_JSON_body_over_its_limit_is_refused_without_being_sent() =>
        AssertRefusedUnsentAsync(() => _client.PutMeterAsync("a", new() { Group = new string('g', 4 << 20) }));

    [Fact]
    public async Task It_asks_for_strict_handling()
    {
        await Assert.ThrowsAsync<LoadForecastException>(() => _client.GetStatusAsync());

        Assert.Equal(["handling=strict"], Assert.Single(_handler.Requests).Message.Headers.GetValues("Prefer"));
    }

    public void Dispose()
    {
        _client.Dispose();
        _handler.Dispose();
    }

    private async Task AssertRefusedUnsentAsync(Func<Task> send)
    {
        var refusal = await Assert.ThrowsAsync<LoadForecastException>(send);

        Assert.Equal((HttpStatusCode.RequestEntityTooLarge, "body-too-large"), (refusal.Status, refusal.Code));
        Assert.Empty(_handler.Requests);
    }
}
