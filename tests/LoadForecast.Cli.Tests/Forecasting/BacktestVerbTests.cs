using System.Text.Json;
using static LoadForecast.Cli.Tests.Forecasting.GeneratedFiles;

namespace LoadForecast.Cli.Tests.Forecasting;

public sealed class BacktestVerbTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Predictions_are_the_same_in_every_run_and_keep_the_name_that_was_asked_for()
    {
        // The second file is longer than what replaces it.
        var (readings, first, second) = (
            Readings(folder, ("old", 60), ("young", 5)),
            folder.PathTo("first.csv"),
            folder.Write("second.csv", new string('x', 1 << 20))
        );
        string[] arguments =
        [
            "backtest",
            readings,
            "--from",
            Day(86),
            "--to",
            Day(88),
            "--step",
            "12",
            "--hours",
            "6",
            "--models",
            "auto,lasso",
            "--predictions",
        ];

        var (result, _) = (await Tool.RunAsync([.. arguments, first]), await Tool.RunAsync([.. arguments, second]));

        var rows = Rows(File.ReadAllText(first));
        Assert.Equal(File.ReadAllText(first), File.ReadAllText(second));
        Assert.Equal(2 * 2 * 4 * 6, rows.Length);
        Assert.Equal([Day(86), Day(86.5), Day(87), Day(87.5)], rows.Select(row => row[1]).Distinct());
        Assert.Equal(["auto", "lasso"], rows.Select(row => row[3]).Distinct());
        Assert.Contains("The one exception is weather", result.Output);
    }

    [Fact]
    public async Task The_first_origin_gives_what_forecast_gives_on_the_readings_before_it()
    {
        var readings = Readings(folder, ("a", 60), ("b", 60));
        var past = folder.Write(
            "past.csv",
            string.Join(
                '\n',
                File.ReadLines(readings)
                    .Where((line, i) => i == 0 || string.CompareOrdinal(line.Split(',')[1], Day(80)) < 0)
            )
        );

        await Tool.RunAsync(
            "backtest",
            readings,
            "--from",
            Day(80),
            "--to",
            Day(81),
            "--predictions",
            folder.PathTo("out.csv")
        );

        Assert.Equal((await Tool.RunAsync("forecast", past)).Output, File.ReadAllText(folder.PathTo("out.csv")));
    }

    [Fact]
    public async Task The_figures_agree_with_an_independent_scorer()
    {
        var scorer = Repository.Shared("tools/score");
        var result = await Tool.RunAsync(
            "backtest",
            Readings(folder, ("a", 60), ("b", 50), ("c", 12)),
            "--from",
            Day(75),
            "--hours",
            "48",
            "--models",
            "auto,seasonal-naive",
            "--predictions",
            folder.PathTo("out.csv")
        );

        var scored = await Tool.RunProgramAsync(scorer, "forecast", folder.Path, folder.PathTo("out.csv"), "--json");

        var models = JsonSerializer.Deserialize<Dictionary<string, Dictionary<string, double>>>(scored.Output);
        Assert.Equal(["auto", "seasonal-naive"], models.Keys);
        Assert.All(models, model =>
            Assert.All(model.Value, figure =>
                Assert.Equal(figure.Value, Figure(result.Output, model.Key, figure.Key), 0.0011)
            )
        );
    }

    [Fact]
    public async Task The_further_reports_are_printed_when_asked_for()
    {
        var result = await Tool.RunAsync(
            "backtest",
            Readings(folder, ("a", 60), ("b", 60)),
            "--from",
            Day(85),
            "--groups",
            "--hold-out",
            "50",
            "--history-days",
            "1,7",
            "--by-period",
            "--feature-ranking",
            "--learning-curve"
        );

        Assert.Equal(0, result.ExitCode);
        Assert.All(
            [
                @"auto +unseen +1 ",
                @"auto +7 +0\.\d+",
                @"auto +all +\d+ ",
                @"hourly-linear +daypart +0\.\d+",
                @"yesterday +\d",
                @"hourly-linear +25 +0\.\d+",
            ],
            row => Assert.Matches(row, result.Output)
        );
    }

    [Theory]
    [InlineData(
        "2030-01-01",
        1,
        "No origin lies within the readings, which run from 2024-06-20T00:00:00Z to 2024-06-30T00:00:00Z"
    )]
    [InlineData("2024-06-25T00:00:00", 2, "--from takes a time with Z or an offset")]
    public async Task A_start_that_cannot_be_used_is_refused_with_the_reason(string from, int exitCode, string message)
    {
        var result = await Tool.RunAsync("backtest", Readings(folder, ("a", 10)), "--from", from);

        Assert.Equal(exitCode, result.ExitCode);
        Assert.Contains(message, result.Error);
    }

    [Theory]
    [InlineData("--predictions")]
    [InlineData("--report")]
    public async Task A_result_is_not_written_over_the_readings(string option)
    {
        var readings = Readings(folder, ("a", 10));
        var before = File.ReadAllText(readings);

        var result = await Tool.RunAsync(
            "backtest",
            readings,
            "--from",
            Day(88),
            option,
            Path.Combine(folder.Path, ".", Path.GetFileName(readings))
        );

        Assert.Equal((1, before), (result.ExitCode, File.ReadAllText(readings)));
        Assert.Contains("Give the result a file of its own", result.Error);
    }

    /// <summary>A model's cell in the first table that has the column.</summary>
    private static double Figure(string output, string model, string column)
    {
        var lines = output
            .Split('\n')
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
            .SkipWhile(cells => cells is not ["model", ..] || !cells.Contains(column))
            .ToArray();
        return Number(lines.First(cells => cells[0] == model)[Array.IndexOf(lines[0], column)]);
    }
}
