using System.Net;
using System.Net.Sockets;
using System.Text;

namespace LoadForecast.EndToEnd.Tests.Access;

public class LimitTests(SharedService shared) : IClassFixture<SharedService>
{
    private readonly ApiClient _api = shared.Api;

    [Theory]
    [InlineData("GET", "meters?limit=1001", "limit")]
    [InlineData("GET", "meters?limit=0", "limit")]
    [InlineData("GET", "uploads?cursor=%27%20or%20true", "cursor")]
    [InlineData("GET", "meters/a/forecast?hours=169", "hours")]
    [InlineData("GET", "meters/a/forecast?hours=1&hours=2", "hours")]
    [InlineData("GET", "meters/a/forecast?resolution=1", "resolution")]
    [InlineData("GET", "meters/a/forecast?from=2024-01-01T00:00", "from")]
    [InlineData("GET", "meters/a/readings?from=2000-01-01T00:00:00Z&to=2024-01-01T00:00:00Z", "732 days")]
    [InlineData("GET", "meters/a/readings?from=2024-01-02T00:00:00Z&to=2024-01-01T00:00:00Z", "after")]
    [InlineData("POST", "uploads?kind=gas", "kind")]
    [InlineData("POST", "uploads?name=a%0D%0ASet-Cookie:%20b", "name")]
    [InlineData("POST", "uploads?timeZone=Mars", "Mars")]
    public async Task A_parameter_out_of_bounds_is_named(string method, string path, string words) =>
        Assert.Contains(words, await _api.RefusedAsync(400, "parameter-invalid", method, path));

    [Theory]
    [InlineData("meters/a", "", "At $")]
    [InlineData("meters/a", "null", "JSON object")]
    [InlineData("meters/a", """{"group":[[[[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]]]]}""", "depth")]
    [InlineData("meters/a", """{"zone":"UTC"}""", "timeZone")]
    [InlineData("meters/a", """{"timeZone":"Mars"}""", "IANA")]
    [InlineData("meters/a", """{"model":"magic"}""", "lasso")]
    [InlineData("meters/a", """{"group":7}""", "text")]
    [InlineData("meters/a", """{"group":"\ud800"}""", "text")]
    [InlineData("keys", """{"name":"a"}""", "scopes")]
    [InlineData("keys", """{"name":"a","scopes":["root"]}""", "scopes")]
    [InlineData("keys", """{"name":"a","scopes":["read"],"groups":[]}""", "groups")]
    [InlineData("keys", """{"name":"a","scopes":["read"],"group":["north"]}""", "group")]
    [InlineData("keys", """{"name":"a","scopes":["admin"],"groups":["north"]}""", "admin")]
    public async Task A_bad_body_is_refused_saying_why(string path, string body, string words)
    {
        var detail = await _api.RefusedAsync(
            400,
            "body-invalid",
            path == "keys" ? "POST" : "PUT",
            path,
            new StringContent(body)
        );

        Assert.Contains(words, detail);
        Assert.DoesNotContain("LoadForecast.", detail);
    }

    [Theory]
    [InlineData("POST /api/v1/uploads", (100 << 20) + 1)]
    [InlineData("PUT /api/v1/meters/a", (4 << 20) + 1)]
    public async Task A_body_that_is_too_large_is_refused_before_it_is_sent(string request, int length)
    {
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, new Uri(_api.Url).Port);
        await client
            .GetStream()
            .WriteAsync(
                Encoding.ASCII.GetBytes(
                    $"{request} HTTP/1.1\r\nHost: localhost\r\nX-Api-Key: {ApiClient.AdminKey}\r\nContent-Length: {length}\r\n\r\n"
                )
            );

        using var answer = new StreamReader(client.GetStream());
        Assert.StartsWith("HTTP/1.1 413", await answer.ReadLineAsync());
    }

    [Fact]
    public async Task Unknown_routes_methods_and_forms_get_problem_details()
    {
        await _api.RefusedAsync(404, "route-not-found", "GET", "nothing");
        await _api.RefusedAsync(405, "method-not-allowed", "PATCH", "meters/a");
        await _api.RefusedAsync(400, "id-invalid", "GET", $"meters/{new string('a', 600)}");
        await _api.RefusedAsync(
            415,
            "multipart-unsupported",
            "POST",
            "uploads",
            new MultipartFormDataContent { new StringContent("a") }
        );
    }

    [Fact]
    public async Task A_key_over_its_rate_gets_429_and_other_keys_do_not()
    {
        await using var service = await TestService.StartAsync(("RequestsPerSecond", "3"));
        var eager = await service.Api.WithNewKeyAsync(["read"]);

        var answers = await Task.WhenAll(Enumerable.Range(0, 60).Select(_ => eager.SendAsync("GET", "meters")));

        Assert.Contains(answers, answer => answer.IsSuccessStatusCode);
        Assert.NotNull(answers.First(answer => answer.StatusCode == HttpStatusCode.TooManyRequests).Headers.RetryAfter);
        await service.Api.GetAsync("meters");
    }
}
