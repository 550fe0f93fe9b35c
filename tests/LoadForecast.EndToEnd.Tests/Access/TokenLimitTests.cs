using System.Net;
using System.Text.Json;

namespace LoadForecast.EndToEnd.Tests.Access;

/// <summary>What limits a valid token: its delegated scopes, its kind, and the grant of its subject.</summary>
public class TokenLimitTests(SignInService shared) : IClassFixture<SignInService>
{
    private readonly ApiClient _api = shared.Service.Api;
    private readonly TestIssuer _issuer = shared.Issuer;

    [Theory]
    [InlineData("admin", "scp", "read", 200, 403)]
    [InlineData("admin", "scope", "openid api://loadforecast/read", 200, 403)]
    [InlineData("admin", "scp", "upload operate", 403, 403)]
    [InlineData("admin", "scp", "read admin", 200, 200)]
    [InlineData("admin", "scp", "access_as_user", 200, 200)]
    [InlineData("read", "scp", "admin", 200, 403)]
    [InlineData("read", "scp", "household read", 200, 403)]
    [InlineData("read", "scp", "household", 403, 403)]
    public async Task Delegated_scopes_that_are_ours_cap_the_roles(
        string role,
        string claim,
        string scopes,
        int reading,
        int administering
    )
    {
        var caller = _api.WithToken(_issuer.Token(role, claim, scopes));

        Assert.Equal((HttpStatusCode)reading, (await caller.SendAsync("GET", "groups")).StatusCode);
        Assert.Equal((HttpStatusCode)administering, (await caller.SendAsync("GET", "keys")).StatusCode);
    }

    [Theory]
    [InlineData("nonce=n")]
    [InlineData("at_hash=h")]
    [InlineData("c_hash=h")]
    [InlineData("typ=ID")]
    [InlineData("typ=Refresh")]
    [InlineData("token_use=id")]
    [InlineData("tid=t preferred_username=ada")]
    public async Task What_is_not_an_access_token_is_refused(string claims) =>
        Assert.Contains(
            "not an access token",
            await With("admin", claims).RefusedAsync(401, "token-invalid", "GET", "keys")
        );

    [Theory]
    [InlineData("tid=t preferred_username=ada azp=app scp=access_as_user")]
    [InlineData("tid=t azp=app")]
    [InlineData("typ=Bearer nonce=n")]
    [InlineData("token_use=access")]
    public async Task Access_tokens_of_the_usual_issuers_are_accepted(string claims) =>
        Assert.Equal(6, (await IdsAsync(With("read", claims))).Count);

    [Theory]
    [InlineData("read", "", """{"groups":["south"]}""", "home-002 home-005")]
    [InlineData("read", "", """{"meters":["home-001"]}""", "home-001")]
    [InlineData("household", "", """{"meters":["home-001"]}""", "home-001")]
    [InlineData("household", "", """{"groups":["all"]}""", "")]
    [InlineData("read", "loadforecast_groups=south", """{"groups":["all"]}""", "home-002 home-005")]
    [InlineData("read", "loadforecast_groups=south", """{"groups":["north"]}""", "")]
    [InlineData("read", "loadforecast_groups=south", """{"meters":["home-001","home-002"]}""", "home-002")]
    [InlineData("read", "loadforecast_meters=home-001", """{"groups":["south"]}""", "")]
    public async Task A_token_sees_only_what_both_its_claims_and_its_grant_allow(
        string role,
        string claims,
        string grant,
        string seen
    )
    {
        var subject = $"{Guid.NewGuid()}";
        await _api.OkAsync("PUT", $"grants/{subject}", JsonElement.Parse(grant));

        Assert.Equal(seen, string.Join(' ', await IdsAsync(With(role, $"oid={subject} {claims}"))));
    }

    [Fact]
    public async Task An_admin_that_a_grant_limits_cannot_lift_it()
    {
        await _api.OkAsync("PUT", "grants/boss", new { groups = (string[])["south"] });

        await With("admin", "oid=boss").RefusedAsync(403, "scope-missing", "DELETE", "grants/boss");
    }

    [Theory]
    [InlineData("{}", "needs 'groups', 'meters' or 'programs'")]
    [InlineData("""{"groups":[]}""", "1 to 100")]
    [InlineData("""{"groups":["a"],"meters":["b"]}""", "not to both")]
    public async Task A_grant_that_is_unclear_is_not_stored(string body, string reason) =>
        Assert.Contains(
            reason,
            await _api.RefusedAsync(400, "body-invalid", "PUT", "grants/x", JsonElement.Parse(body))
        );

    [Fact]
    public async Task A_grant_is_set_listed_and_deleted_by_verb()
    {
        string[] service = ["--url", _api.Url, "--api-key", ApiClient.AdminKey];
        var app = With("read", "oid=by-verb");

        await Tool.RunAsync(["grants", "set", "by-verb", "--group", "south", .. service]);
        Assert.Contains("by-verb,south,,", (await Tool.RunAsync(["grants", "list", .. service])).Output);
        Assert.Equal(2, (await IdsAsync(app)).Count);

        await Tool.RunAsync(["grants", "delete", "by-verb", .. service]);
        Assert.Equal(6, (await IdsAsync(app)).Count);
    }

    [Fact]
    public async Task Where_a_limit_is_needed_a_token_with_neither_claim_nor_grant_gets_nothing()
    {
        await using var service = await TestService.StartAsync([.. _issuer.Settings, ("TokenNeedsLimit", "true")]);
        var app = service.Api.WithToken(_issuer.Token("admin"));
        foreach (var (method, path) in KeyTests.Guarded)
        {
            await app.RefusedAsync(403, "grant-missing", method, path);
        }

        await service.Api.WithToken(_issuer.Token("read", "loadforecast_groups", "south")).GetAsync("meters");
        await service.Api.OkAsync("PUT", "grants/someone", new { groups = (string[])["all"] });
        await app.GetAsync("keys");
    }

    private static async Task<List<string>> IdsAsync(ApiClient caller) =>
        (await caller.ListAsync("meters")).ConvertAll(meter => meter.Text("id"));

    /// <param name="claims">Pairs such as <c>name=value</c>, separated by spaces.</param>
    private ApiClient With(string role, string claims)
    {
        var pairs = claims.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('=')).ToList();
        return _api.WithToken(_issuer.Token(role, token => pairs.ForEach(pair => token.Claims[pair[0]] = pair[1])));
    }
}
