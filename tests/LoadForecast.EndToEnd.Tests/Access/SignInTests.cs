using System.Net;
using LoadForecast.Cli.Demo;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.IdentityModel.Tokens;

namespace LoadForecast.EndToEnd.Tests.Access;

/// <summary>Six generated homes in three groups, in a service that takes tokens.</summary>
public sealed class SignInService : IAsyncLifetime
{
    internal TestIssuer Issuer { get; private set; }

    internal TestService Service { get; private set; }

    public async ValueTask InitializeAsync()
    {
        Issuer = await TestIssuer.StartAsync();
        Service = await TestService.StartAsync(Issuer.Settings);
        await Service.Api.UploadAsync(Files.Of(new GeneratedFleet(6, 3600), 20));
        await Service.Api.SettleAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await Service.DisposeAsync();
        await Issuer.DisposeAsync();
    }
}

public class SignInTests(SignInService shared) : IClassFixture<SignInService>
{
    private const string MetersClaim = "loadforecast_meters";
    private const string GroupsClaim = "loadforecast_groups";

    private readonly ApiClient _api = shared.Service.Api;
    private readonly TestIssuer _issuer = shared.Issuer;

    [Theory]
    [InlineData("audience", "another audience")]
    [InlineData("issuer", "another issuer")]
    [InlineData("expired", "has expired")]
    [InlineData("early", "not valid yet")]
    [InlineData("endless", "expiry")]
    [InlineData("signature", "not signed")]
    [InlineData("shared secret", "not signed")]
    [InlineData("unsigned", "not signed")]
    [InlineData("nobody", "no subject")]
    public async Task A_faulty_token_is_refused_with_its_reason(string fault, string reason)
    {
        var publicKeyAsSecret = new SymmetricSecurityKey(_issuer.Key.Parameters.Modulus) { KeyId = _issuer.Key.KeyId };
        Action<SecurityTokenDescriptor> spoil = fault switch
        {
            "audience" => token => token.Audience = "api://another",
            "issuer" => token => token.Issuer = _issuer.Url + "/another",
            "expired" => token => token.Expires = DateTime.UtcNow.AddMinutes(-2),
            "early" => token => token.NotBefore = DateTime.UtcNow.AddMinutes(30),
            "endless" => token => token.Expires = null,
            "signature" => token => token.SigningCredentials = new(TestIssuer.NewKey(_issuer.Key.KeyId), "RS256"),
            "shared secret" => token => token.SigningCredentials = new(publicKeyAsSecret, "HS256"),
            "unsigned" => token => token.SigningCredentials = null,
            _ => token => token.Claims.Remove("sub"),
        };

        var caller = _api.WithToken(_issuer.Token("admin", spoil));

        Assert.Contains(reason, await caller.RefusedAsync(401, "token-invalid", "GET", "meters"));
    }

    [Theory]
    [InlineData("nonsense")]
    [InlineData("a.b.c")]
    [InlineData("e30.e30.")]
    [InlineData("W10.W10.AAAA")]
    [InlineData("e30.AAAA.AAAA.AAAA.AAAA")]
    public async Task No_function_is_open_to_what_is_not_a_token(string token)
    {
        foreach (var (method, path) in KeyTests.Guarded)
        {
            await _api.WithToken(token).RefusedAsync(401, "token-invalid", method, path);
        }
    }

    [Theory]
    [InlineData("read")]
    [InlineData("ingest")]
    [InlineData("upload")]
    [InlineData("operate")]
    public async Task A_role_opens_the_routes_that_a_key_with_that_scope_does(string scope)
    {
        var byKey = await _api.WithNewKeyAsync([scope]);
        var byToken = _api.WithToken(_issuer.Token(scope));
        var withoutRole = _api.WithToken(_issuer.Token("guest"));

        foreach (var (method, path) in KeyTests.Guarded)
        {
            Assert.Equal(
                (path, await StatusAsync(byKey, method, path)),
                (path, await StatusAsync(byToken, method, path))
            );
            await withoutRole.RefusedAsync(403, "scope-missing", method, path);
        }
    }

    [Theory]
    [InlineData("key")]
    [InlineData("household")]
    [InlineData("admin")]
    public async Task A_caller_limited_to_a_meter_reads_that_meter_and_nothing_else_on_any_route(string by)
    {
        var wanted = new
        {
            name = "app",
            scopes = (string[])["read"],
            meters = (string[])["home-002"],
        };
        var home =
            by == "key"
                ? _api.WithKey((await _api.PostAsync("keys", wanted)).Text("key"))
                : _api.WithToken(_issuer.Token(by, MetersClaim, "home-002"));

        foreach (var (method, path) in KeyTests.Guarded)
        {
            var readsOneMeter = method == "GET" && (path.StartsWith("meters/") || path.StartsWith("events/"));
            var listsMeters =
                method == "GET" && path is "meters" or "meter-conditions" or "forecasts" or "events" or "caller";
            var expected =
                readsOneMeter ? HttpStatusCode.NotFound
                : listsMeters ? HttpStatusCode.OK
                : path.EndsWith("/opt-outs") ? HttpStatusCode.NotFound
                : HttpStatusCode.Forbidden;

            // Home 5 is in the same group.
            Assert.Equal((path, expected), (path, await StatusAsync(home, method, path.Replace("abc", "home-005"))));
        }

        Assert.Equal(24, (await home.GetAsync("meters/home-002/forecast?hours=24")).Items("points").Count);
        Assert.Equal(["home-002"], await IdsAsync(home));
        Assert.Empty(await home.ListAsync("meters?group=south"));
        Assert.Single(await home.ListAsync("meters?contains=home"));
        Assert.Equal(1, (await home.GetAsync("meter-conditions")).Number("meters"));
        Assert.Equal(2, (await home.TextAsync("forecasts?hours=1")).Trim().Split('\n').Length);
        Assert.Empty((await home.GetAsync("meters/home-002/model")).Items("pairings"));
    }

    [Fact]
    public async Task A_claim_of_programmes_shows_their_enrolled_meters_and_never_gives_admin()
    {
        await _api.IngestAsync("enrolments", "program,meter_id\nown,home-003\nrival,home-004\n");

        var aggregator = _api.WithToken(_issuer.Token("admin", "loadforecast_programs", "own"));

        Assert.Equal(["home-003"], await IdsAsync(aggregator));
        await aggregator.RefusedAsync(403, "scope-missing", "GET", "keys");
    }

    [Fact]
    public async Task Claims_limit_a_token_and_an_unclear_one_allows_nothing()
    {
        Task<IEnumerable<string>> SeenAsync(string role, string claim, object value) =>
            IdsAsync(_api.WithToken(_issuer.Token(role, claim, value)));

        Assert.Equal(6, (await SeenAsync("Read", "other", "x")).Count());
        Assert.Equal(["home-002", "home-005"], await SeenAsync("read", GroupsClaim, "south"));
        Assert.Equal(
            ["home-001", "home-004"],
            await SeenAsync("read", MetersClaim, (string[])["home-004", "gone", "home-001"])
        );
        Assert.Empty(await SeenAsync("household", "other", "x"));
        Assert.Empty(await SeenAsync("read", MetersClaim, Array.Empty<string>()));
        Assert.Empty(await SeenAsync("read", GroupsClaim, "all"));
        Assert.Empty(await SeenAsync("read", GroupsClaim, true));
        await _api.WithToken(_issuer.Token("admin", GroupsClaim, "south"))
            .RefusedAsync(403, "scope-missing", "GET", "keys");
    }

    [Fact]
    public async Task The_audit_log_names_the_caller()
    {
        var caller = _api.WithToken(_issuer.Token("operate", "oid", "object-17"));

        await caller.OkAsync("PUT", "meters/home-003", new { segment = "flat" });

        Assert.Equal("token:object-17", (await _api.GetAsync("audit")).Items("items").First().Text("keyId"));
    }

    [Theory]
    [InlineData("""{"name":"a","scopes":["operate"],"meters":["m"]}""", "only the scope read")]
    [InlineData("""{"name":"a","scopes":["read"],"meters":["m"],"groups":["g"]}""", "not to both")]
    [InlineData("""{"name":"a","scopes":["read"],"meters":[]}""", "1 to 100")]
    [InlineData("""{"name":"a","scopes":["read"],"expiresAt":"2001-01-01T00:00:00Z"}""", "a time to come")]
    [InlineData("""{"name":"a","scopes":["read"],"expiresAt":"2999-01-01T00:00:00"}""", "Z or an offset")]
    public async Task A_key_with_impossible_limits_is_not_made(string body, string reason) =>
        Assert.Contains(
            reason,
            await _api.RefusedAsync(400, "body-invalid", "POST", "keys", System.Text.Json.JsonElement.Parse(body))
        );

    [Fact]
    public async Task Signing_keys_rotate_the_issuer_may_be_down_and_keys_expire()
    {
        var clock = new ShiftedClock();
        await using var issuer = await TestIssuer.StartAsync();
        await using var service = await TestService.StartStorageAsync();
        await service.StartHostAsync(issuer.Settings, services => services.AddSingleton<TimeProvider>(clock));
        var wanted = new
        {
            name = "visitor",
            scopes = (string[])["read"],
            expiresAt = clock.GetUtcNow().AddHours(1).ToString("yyyy-MM-ddTHH:mm:ssK"),
        };
        var visitor = service.Api.WithKey((await service.Api.PostAsync("keys", wanted)).Text("key"));
        var first = service.Api.WithToken(issuer.Token("read"));

        issuer.IsDown = true;
        await first.RefusedAsync(503, "issuer-unavailable", "GET", "status");
        await visitor.GetAsync("status");

        issuer.IsDown = false;
        clock.Advance(TimeSpan.FromMinutes(1));
        await first.GetAsync("status");
        await first.GetAsync("status");
        Assert.Equal(1, issuer.KeyRequests);

        issuer.Key = TestIssuer.NewKey("second");
        clock.Advance(TimeSpan.FromMinutes(1));
        var second = service.Api.WithToken(issuer.Token("read"));
        await second.GetAsync("status");
        await first.RefusedAsync(401, "token-invalid", "GET", "status");

        issuer.IsDown = true;
        clock.Advance(TimeSpan.FromHours(2));
        await second.GetAsync("status");
        await visitor.RefusedAsync(401, "key-invalid", "GET", "status");

        await service.StopHostAsync();
        await service.StartHostAsync([("TokenIssuer", issuer.Url)]);
        Assert.Contains(
            "takes no tokens",
            await service.Api.WithToken(issuer.Token("read")).RefusedAsync(401, "token-invalid", "GET", "status")
        );
    }

    private static async Task<IEnumerable<string>> IdsAsync(ApiClient caller) =>
        (await caller.ListAsync("meters?limit=1")).Select(meter => meter.Text("id"));

    private static async Task<HttpStatusCode> StatusAsync(ApiClient caller, string method, string path)
    {
        using var response = await caller.SendAsync(method, path, method == "GET" ? null : new StringContent("?"));
        return response.StatusCode;
    }
}
