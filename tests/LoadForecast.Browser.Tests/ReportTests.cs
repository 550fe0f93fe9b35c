using LoadForecast.Cli.Demo;

namespace LoadForecast.Browser.Tests;

public class ReportTests
{
    [Theory]
    [InlineData(24)]
    [InlineData(1)]
    public async Task A_backtests_report_stands_alone_agrees_with_the_printed_table_and_keeps_ids_as_text(int hours)
    {
        const long Start = 1_704_067_200,
            Day = 86_400;
        await using var browser = await Chromium.OpenAsync();
        using var folder = new TempFolder();
        var readings = folder.Write(
            "readings.csv",
            new GeneratedFleet(3, 3600)
                .ReadingsCsv(Start, Start + (50 * Day))
                .Replace("home-002", "<script>alert(1)</script>")
        );

        var printed = await Tool.RunAsync(
            "backtest",
            readings,
            "--from",
            "2024-02-10",
            "--hours",
            $"{hours}",
            "--step",
            $"{hours}",
            "--models",
            "seasonal-naive,lasso",
            "--report",
            folder.PathTo("report.html")
        );

        Assert.True(printed.ExitCode == 0, printed.Error);
        var (page, requests) = (browser.Page, 0);
        page.Request += (_, _) => requests++;
        await page.GotoAsync(new Uri(folder.PathTo("report.html")).AbsoluteUri);
        var ratio = printed
            .Output.Split('\n')
            .SkipWhile(line => !line.Contains("mae_ratio"))
            .First(line => line.StartsWith("lasso ", StringComparison.Ordinal))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)[1];
        await Expect(page.Locator("tbody th")).ToHaveTextAsync(["lasso", "seasonal-naive"]);
        await Expect(page.Locator("tbody td").First).ToHaveTextAsync(ratio);
        await Expect(page.Locator("figcaption"))
            .ToContainTextAsync(["Error by horizon", "Error over meters", "Calibration", "<script>alert(1)</script>"]);
        Assert.All(
            await page.Locator("path.model0")
                .EvaluateAllAsync<string[]>("paths => paths.map(path => path.getAttribute('d'))"),
            path => Assert.Matches(@"^([ML][\d.]+ [\d.]+)+$", path)
        );
        Assert.Equal(
            (7, 0, 1),
            (await page.Locator("svg").CountAsync(), await page.Locator("script").CountAsync(), requests)
        );
        await browser.LookAsync($"report-{hours}");
    }
}
