using System.Net;
using System.Net.Sockets;

namespace LoadForecast.EndToEnd.Tests;

public sealed class ServeTests : IDisposable
{
    private readonly TempFolder _data = new();

    [Fact]
    public async Task The_demo_prints_a_forecast_and_survives_a_restart_and_signals_leave_no_process_behind()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Sends POSIX signals.");
        List<string> before;
        await using (var demo = await ServeProcess.StartAsync(["--demo", "--data", _data.Path]))
        {
            var address = (await demo.LineAfterAsync("curl -H")).Split('"')[3];
            Assert.Contains("A first forecast", demo.Output);
            Assert.DoesNotContain(ApiClient.AdminKey, demo.Output);
            var printed = await demo.Api.GetAsync(address);
            Assert.InRange(printed.Items("points")[0].Time("start") - printed.Time("origin"), 24 * 3600, 25 * 3600);
            Outcome.AssertSound(await demo.Api.GetAsync(address.Replace("from=now&", "")), 24);
            var north = await demo.Api.GetAsync("groups/north/forecast");
            Assert.Equal((1, 12), (north.Number("members.heads"), north.Number("members.late")));
            Assert.InRange(
                north.Items("remainder")[..168].Sum(hour => hour.Number("kwh"))
                    / north.Items("recent").Sum(hour => hour.Number("kwh")),
                0.2,
                0.5
            );
            before = await Outcome.OfAsync(demo.Api);
            await AssertStopsCleanlyAsync(demo, "TERM");
        }

        await using var again = await ServeProcess.StartAsync(["--data", _data.Path]);
        Assert.Equal(before, await Outcome.OfAsync(again.Api));
        AssertOneLine(await Tool.RunAsync("serve", "--port", "0", "--data", _data.Path), "is in use", "--data");
        await AssertStopsCleanlyAsync(again, "INT");
    }

    [Fact]
    public async Task Only_the_sites_named_by_cors_may_call_from_a_page()
    {
        await using var serve = await ServeProcess.StartAsync([
            "--data",
            _data.Path,
            "--cors",
            "https://app.example.com",
        ]);
        async Task<string?> AllowedAsync(string method, string origin)
        {
            using var answer = await serve.Api.SendAsync(
                method,
                "status",
                null,
                ("Origin", origin),
                ("Access-Control-Request-Method", "GET"),
                ("Access-Control-Request-Headers", "x-api-key")
            );
            return
                answer.IsSuccessStatusCode
                && answer.Headers.TryGetValues("Access-Control-Allow-Origin", out var allowed)
                ? allowed.Single()
                : null;
        }

        Assert.Equal("https://app.example.com", await AllowedAsync("OPTIONS", "https://app.example.com"));
        Assert.Equal("https://app.example.com", await AllowedAsync("GET", "https://app.example.com"));
        Assert.Null(await AllowedAsync("OPTIONS", "https://other.example.com"));
        Assert.Null(await AllowedAsync("GET", "https://other.example.com"));
        Assert.Equal(2, (await Tool.RunAsync("serve", "--cors", "https://app.example.com/page")).ExitCode);
    }

    [Fact]
    public async Task A_port_in_use_gets_one_line()
    {
        using var squatter = new TcpListener(IPAddress.Loopback, 0);
        squatter.Start();

        AssertOneLine(
            await Tool.RunAsync(
                "serve",
                "--port",
                $"{((IPEndPoint)squatter.LocalEndpoint).Port}",
                "--data",
                _data.Path
            ),
            "is in use",
            "--port"
        );
    }

    [Fact]
    public async Task No_Node_gets_one_line()
    {
        var start = Tool.StartInfo("serve", "--port", "0", "--data", _data.Path);
        start.Environment["PATH"] = _data.Path;

        AssertOneLine(await Tool.RunProgramAsync(start), "Install Node.js", "--storage");
    }

    [Theory]
    [InlineData("")]
    [InlineData("nonsense=1")]
    public async Task A_bad_connection_string_gets_one_line(string storage) =>
        AssertOneLine(
            await Tool.RunAsync("serve", "--port", "0", "--storage", storage),
            "connection string",
            "--storage"
        );

    public void Dispose() => _data.Dispose();

    private static void AssertOneLine(ToolResult result, string cause, string remedy)
    {
        Assert.Equal((1, ""), (result.ExitCode, result.Output));
        var line = Assert.Single(result.Error.Trim().Split('\n'));
        Assert.Contains(cause, line);
        Assert.Contains(remedy, line);
    }

    private async Task AssertStopsCleanlyAsync(ServeProcess serve, string signal)
    {
        var azurite = ServeProcess.AzuriteIn(_data.Path);
        Assert.True(ServeProcess.IsRunning(azurite));
        Assert.Equal(0, await serve.SignalAsync(signal));
        Assert.False(ServeProcess.IsRunning(azurite));
    }
}
