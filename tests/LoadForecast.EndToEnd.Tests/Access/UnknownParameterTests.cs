using System.Net;
using LoadForecast.EndToEnd.Tests.OpenApi.Generation;

namespace LoadForecast.EndToEnd.Tests.Access;

public class UnknownParameterTests(SharedService shared) : IClassFixture<SharedService>
{
    private const string Header = "Ignored-Parameters";

    private readonly ApiClient _api = shared.Api;

    [Theory]
    [InlineData("events?meter=a&limit=1&asOf=", "meter, asOf")]
    [InlineData("meters?id=a", "id")]
    [InlineData("health?x%0D%0A%C3%BC=1", "x%0D%0A%C3%BC")]
    public async Task A_released_route_answers_as_before_and_names_what_it_ignored(string path, string named)
    {
        using var response = await _api.SendAsync("GET", path);

        Assert.Equal(HttpStatusCode.OK, response.StatusCode);
        Assert.Equal(named, response.Headers.GetValues(Header).Single());
    }

    [Theory]
    [InlineData("handling=strict")]
    [InlineData("respond-async, Handling = \"strict\"; a=b")]
    public async Task Every_route_refuses_an_unknown_parameter_under_strict_handling(string prefer)
    {
        foreach (var (method, route) in FunctionAppTests.Routes)
        {
            using var response = await _api.SendAsync(
                method,
                $"{route.Replace("{id}", "abc")}?basline=x",
                null,
                ("Prefer", prefer)
            );

            Assert.Equal((route, HttpStatusCode.BadRequest), (route, response.StatusCode));
            Assert.Matches("parameter-unknown.*basline", await response.Content.ReadAsStringAsync());
        }
    }

    [Theory]
    [InlineData("meters?Limit=5&prefix=", HttpStatusCode.OK)]
    [InlineData("meters/-/forecast?id=a/b&hours=2", HttpStatusCode.NotFound)]
    public async Task Known_parameters_pass_under_strict_handling(string path, HttpStatusCode expected)
    {
        using var response = await _api.SendAsync("GET", path, null, ("Prefer", "handling=strict"));

        Assert.Equal(expected, response.StatusCode);
        Assert.False(response.Headers.Contains(Header));
    }

    [Fact]
    public async Task A_new_route_refuses_an_unknown_parameter_unasked() =>
        Assert.Contains(
            "It takes limit, cursor",
            await _api.RefusedAsync(400, "parameter-unknown", "GET", "grants?limt=1")
        );

    [Fact]
    public void Only_the_routes_of_the_first_two_releases_are_lenient() =>
        Assert.Equal(43, ListedRoute.All.Count(listed => listed.Route.IsLenient));
}
