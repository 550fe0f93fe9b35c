using System.Text.Json;
using LoadForecast.Core.Series;
using Microsoft.Extensions.DependencyInjection;
using static LoadForecast.EndToEnd.Tests.DemandResponse.Programme;

namespace LoadForecast.EndToEnd.Tests.Programs;

/// <summary>A service with one programme, and a VTN of its own on loopback.</summary>
public sealed class VtnService : IAsyncLifetime
{
    private static readonly string Standard = Repository.PathTo("../shared/standards/openadr-3.1.0");

    private LoopbackServer _server;

    internal TestService Service { get; private set; }

    internal TestVtn Vtn { get; private set; }

    public async ValueTask InitializeAsync()
    {
        if (!Directory.Exists(Standard))
        {
            return;
        }

        Vtn = new TestVtn(Standard);
        _server = await LoopbackServer.StartAsync(Vtn.AnswerAsync);
        var clock = new ShiftedClock();
        clock.JumpTo(Files.Day(35));
        Service = await TestService.StartStorageAsync();
        await Service.StartHostAsync(
            [("VtnAddress", $"{_server.Url}/vtn"), ("VtnClientId", "utility"), ("VtnClientSecret", TestVtn.Secret)],
            services => services.AddSingleton<TimeProvider>(clock)
        );
        await Service.Api.IngestAsync("meters", "meter_id\na\nb\n");
        await Service.Api.CreateProgramAsync("winter", new { strategy = "thermostat" }, "a", "b");
        await Eventually.TrueAsync(() => Vtn.Named("winter").Count > 0, "the programme");
    }

    public async ValueTask DisposeAsync()
    {
        if (Service is not null)
        {
            await Service.DisposeAsync();
            await _server.DisposeAsync();
        }
    }
}

public sealed class VtnTests : IClassFixture<VtnService>, IDisposable
{
    private readonly TestVtn _vtn;
    private readonly ApiClient _api;

    public VtnTests(VtnService shared)
    {
        Assert.SkipWhen(shared.Vtn is null, "OpenADR's schemas are not in ../shared.");
        _vtn = shared.Vtn;
        _api = shared.Service.Api;
    }

    public void Dispose()
    {
        Assert.Empty(_vtn.Violations);
        Assert.Single(_vtn.Named("winter"));
    }

    [Fact]
    public async Task An_event_and_its_amendments_are_one_object_which_goes_when_it_is_cancelled()
    {
        var route = await _api.CallProgramAsync("winter", 40);
        await DeliveryAsync(route, "delivered");

        await _api.OkAsync("PATCH", route, new { end = UnixTime.Format(Files.Day(40.75)) });
        await _api.OptOutAsync(route, "a");
        var delivery = await DeliveryAsync(route, "delivered");

        var sent = Assert.Single(AtVtn(route));
        Assert.Equal(
            (delivery.Text("vtnId"), Start(40), "PT1H", """["b"]"""),
            (
                (string)sent["id"],
                (string)sent["intervalPeriod"]["start"],
                (string)sent["intervalPeriod"]["duration"],
                sent["targets"].ToJsonString()
            )
        );

        await _api.OkAsync("PATCH", route, new { cancelled = true });
        await DeliveryAsync(route, "withdrawn");
        Assert.Empty(AtVtn(route));
    }

    [Fact]
    public async Task An_outage_an_expired_token_and_a_lost_answer_publish_an_event_once()
    {
        _vtn.Outage = 503;
        var route = await _api.CallProgramAsync("winter", 41);
        await Eventually.GetAsync(
            () => _api.GetAsync(route),
            called => called.Text("delivery.reason")?.Contains("503") == true,
            "the outage to show"
        );

        _vtn.ExpireToken();
        _vtn.LosesNextAnswer = true;
        _vtn.Outage = null;

        await DeliveryAsync(route, "delivered");
        Assert.Single(AtVtn(route));
    }

    [Fact]
    public async Task An_event_that_everyone_has_left_is_withdrawn_since_no_targets_would_mean_all()
    {
        var route = await _api.CallProgramAsync("winter", 42);
        await DeliveryAsync(route, "delivered");

        await _api.OptOutAsync(route, "a", "b");

        await DeliveryAsync(route, "withdrawn");
        Assert.Empty(AtVtn(route));
    }

    [Fact]
    public async Task A_deleted_event_is_withdrawn_and_one_in_the_past_is_never_sent()
    {
        var past = await _api.CallProgramAsync("winter", 20);
        var route = await _api.CallProgramAsync("winter", 43);
        await DeliveryAsync(route, "delivered");

        await _api.OkAsync("DELETE", route);

        await Eventually.TrueAsync(() => AtVtn(route).Count == 0, "the deletion");
        Assert.Equal("not-sent", (await _api.GetAsync(past)).Text("delivery.state"));
        Assert.Empty(AtVtn(past));
    }

    private List<System.Text.Json.Nodes.JsonNode> AtVtn(string route) => _vtn.Named(route.Split('/')[1]);

    private async Task<JsonElement> DeliveryAsync(string route, string state) =>
        (
            await Eventually.GetAsync(
                () => _api.GetAsync(route),
                called => called.Text("delivery.state") == state,
                state
            )
        ).At("delivery");
}
