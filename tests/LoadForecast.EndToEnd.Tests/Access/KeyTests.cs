using System.Net;
using System.Text;
using Azure.Data.Tables;
using LoadForecast.Storage;

namespace LoadForecast.EndToEnd.Tests.Access;

public class KeyTests(SharedService shared) : IClassFixture<SharedService>
{
    private static readonly string[] Open = ["health", "openapi.json", "console", "console/{file}"];

    private readonly ApiClient _api = shared.Api;

    internal static IEnumerable<(string Method, string Path)> Guarded =>
        FunctionAppTests
            .Routes.Where(route => !Open.Contains(route.Route))
            .Select(route => (route.Method, route.Route.Replace("{id}", "abc")));

    [Theory]
    [InlineData(null)]
    [InlineData("wrong")]
    [InlineData("lf_0123456789abcdef_wrong")]
    [InlineData("lf_' or true_x")]
    public async Task No_function_is_open_by_omission(string? key)
    {
        Assert.True(Guarded.Count() > 15);
        foreach (var (method, path) in Guarded)
        {
            await _api.WithKey(key).RefusedAsync(401, "key-invalid", method, path);
        }

        Assert.Equal("ok", (await _api.WithKey(key).GetAsync("health")).Text("status"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("@Microsoft.KeyVault(SecretUri=unresolved)")]
    public async Task With_no_key_configured_everything_is_refused(string setting)
    {
        await using var service = await TestService.StartAsync(("ApiKey", setting));
        foreach (var (method, path) in Guarded)
        {
            await service.Api.WithKey(setting).RefusedAsync(401, "no-key-configured", method, path);
        }
    }

    [Theory]
    [InlineData("read")]
    [InlineData("upload")]
    [InlineData("operate")]
    public async Task A_scope_opens_its_own_routes_and_no_others(string scope)
    {
        var scoped = await _api.WithNewKeyAsync([scope]);
        foreach (var (method, path) in Guarded)
        {
            string[] allowed = (method, path.Split('/')[0]) switch
            {
                (_, "keys" or "grants" or "audit" or "diagnostics") or ("DELETE", "meters" or "uploads") => [],
                ("GET", "status" or "caller") => ["read", "upload", "operate"],
                ("GET", "uploads") => ["read", "upload"],
                ("GET", "mappings") => ["read", "upload", "operate"],
                ("GET", _) or (_, "scenarios") => ["read"],
                (_, "mappings") => ["upload", "operate"],
                (_, "uploads" or "previews") => ["upload"],
                _ => ["operate"],
            };
            using var response = await scoped.SendAsync(method, path, method == "GET" ? null : new StringContent("?"));
            Assert.True(
                allowed.Contains(scope) == (response.StatusCode != HttpStatusCode.Forbidden),
                $"{method} {path} answered {response.StatusCode} to a key for {scope}."
            );
        }
    }

    [Fact]
    public async Task A_key_is_created_listed_and_revoked_by_verb_and_only_its_hash_is_stored()
    {
        string[] service = ["--url", _api.Url, "--api-key", ApiClient.AdminKey];
        var key = (
            await Tool.RunAsync(["keys", "create", "=billing", "--scope", "read", "--group", "north", .. service])
        ).Output.Trim();
        var (id, secret) = (key.Split('_')[1], key.Split('_')[2]);
        await _api.WithKey(key).GetAsync("meters");
        await _api.WithKey($"lf_{id}_{new string('0', 64)}").RefusedAsync(401, "key-invalid", "GET", "meters");

        var listed = (await Tool.RunAsync(["keys", "list", .. service])).Output;
        Assert.Matches($"{id},\"?'=billing\"?,read,north,", listed);
        var stored = new[] { StorageNames.AccessTable, StorageNames.AuditTable }.SelectMany(table =>
            new TableClient(shared.Service.ConnectionString, table).Query<TableEntity>()
        );
        var everything =
            listed
            + shared.Service.Log
            + string.Concat(stored.Select(row => Encoding.UTF8.GetString(row.GetBinary("D0"))));
        Assert.DoesNotContain(secret, everything);

        Assert.Equal(0, (await Tool.RunAsync(["keys", "revoke", id, .. service])).ExitCode);
        await _api.WithKey(key).RefusedAsync(401, "key-invalid", "GET", "meters");
    }

    [Fact]
    public async Task Changes_and_refused_changes_are_audited_newest_first_and_reads_are_not()
    {
        var made = await _api.PostAsync("keys", new { name = "operator", scopes = new[] { "operate", "read" } });
        var operating = _api.WithKey(made.Text("key"));
        await operating.OkAsync("PUT", "meters/a%2Fb", new { group = "north" });
        await operating.GetAsync("meters/a%2Fb");
        await operating.RefusedAsync(403, "scope-missing", "DELETE", "meters/a%2Fb");

        var audit = await _api.ListAsync("audit?limit=2");

        Assert.Equal(
            [
                (made.Text("id"), "DELETE", "/api/v1/meters/a%2Fb", 403),
                (made.Text("id"), "PUT", "/api/v1/meters/a%2Fb", 200),
                ("settings", "POST", "/api/v1/keys", 201),
            ],
            audit[..3]
                .Select(entry =>
                    (entry.Text("keyId"), entry.Text("method"), entry.Text("path"), (int)entry.Number("status"))
                )
        );
        Assert.Equal(made.Text("id"), audit[2].Text("created"));
    }
}
