using System.Diagnostics;
using System.Text.RegularExpressions;

namespace LoadForecast.EndToEnd.Tests;

/// <summary>Runs the guides' commands as they are written, but against a service on a free port.</summary>
public partial class GuideTests
{
    [Theory]
    [InlineData("first-forecast", "flat-7,2026-02-15T23:00:00Z,2026-02-16T22:00:00Z", "auto")]
    [InlineData("overloaded-feeder", "\"remaining\": 0", "\"provisional\": false")]
    [InlineData("run-a-programme", "\"meterId\": \"home-004\"", "placeboCost")]
    [InlineData("plan-for-winter", "\"headroomKw\":-", "\"heatPumps\"")]
    [InlineData("from-an-app", "kWh, probably 0", "meter-not-found")]
    public async Task A_guide_runs_as_it_is_written(string guide, string printed, string alsoPrinted)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The guides are written for bash.");
        var text = await File.ReadAllTextAsync(Repository.PathTo($"docs/guides/{guide}.md"));
        var blocks = ShellBlock().Matches(text).Select(block => block.Groups[1].Value).ToList();
        var serveBlock = blocks.Single(block => block.StartsWith("loadforecast serve", StringComparison.Ordinal));
        using var data = new TempFolder();
        string[] demo = serveBlock.Contains("--demo", StringComparison.Ordinal) ? ["--demo"] : [];
        await using var serve = await ServeProcess.StartAsync([.. demo, "--data", data.Path]);
        await serve.LineAfterAsync("Press Ctrl-C");

        var commands = string.Concat(blocks.Where(block => block != serveBlock))
            .Replace("http://127.0.0.1:7071", serve.Api.Url)
            .Replace("my-key", ApiClient.AdminKey);
        var script = $"set -euo pipefail\nloadforecast() {{ '{Tool.Dotnet}' '{Tool.Dll}' \"$@\"; }}\n{commands}";
        var result = await Tool.RunProgramAsync(
            new ProcessStartInfo("bash", ["-c", script])
            {
                WorkingDirectory = Repository.PathTo("docs/guides"),
                Environment = { ["no_proxy"] = "127.0.0.1" },
            }
        );

        TestContext.Current.TestOutputHelper.WriteLine(result.Error + result.Output);
        Assert.Equal(0, result.ExitCode);
        Assert.Contains(printed, result.Output);
        Assert.Contains(alsoPrinted, result.Output);
        Assert.DoesNotContain(": null", result.Output);
    }

    [GeneratedRegex("^```sh\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex ShellBlock();
}
