using System.Text.Json;
using static LoadForecast.Cli.Tests.Forecasting.GeneratedFiles;

namespace LoadForecast.Cli.Tests.Forecasting;

/// <summary>The generated homes use about 11.2 kWh a day, and their readings end on 30 June.</summary>
public sealed class LongTermVerbTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Every_hour_of_the_months_is_printed_with_the_columns_of_forecast()
    {
        var result = await Tool.RunAsync(
            "long-term",
            Readings(folder, ("a", 40)),
            "--months",
            "2",
            "--quantiles",
            "0.99"
        );

        var rows = Rows(result.Output);
        Assert.StartsWith("meter_id,origin,timestamp,model,mean_kwh,p10_kwh,p50_kwh,p90_kwh,p99_kwh\n", result.Output);
        Assert.Equal((61 * 24, Day(90)), (rows.Length, rows[0][2]));
        Assert.Equal(2, Number(rows[18][6]), 0.2);
        Assert.Contains("have not seen every season", result.Error);
    }

    [Fact]
    public async Task A_groups_months_have_their_risk_and_a_scenario_raises_it()
    {
        string[] arguments =
        [
            "long-term",
            Readings(folder, ("a", 40), ("b", 40)),
            "--meters",
            folder.Write("meters.csv", "meter_id,group\na,street\nb,street\n"),
            "--network",
            folder.Write("network.csv", "group,capacity_kw\nstreet,10\n"),
        ];
        var scenario = folder.Write("scenario.json", """{"group": "street", "months": 2, "cars": 3}""");

        var july = Rows((await Tool.RunAsync([.. arguments, "--groups", "--by-month", "--months", "2"])).Output)[^1];
        var changed = JsonDocument
            .Parse((await Tool.RunAsync([.. arguments, "--scenario", scenario])).Output)
            .RootElement;

        Assert.Equal(["street", Day(90), Day(91)], july[..3]);
        Assert.Equal(2 * 31 * 11.2, Number(july[3]), 40.0);
        Assert.InRange(Number(july[^1]), 0, 0.05);
        Assert.InRange(changed.Items("months")[1].Number("probability"), 0.7, 1);
    }

    [Fact]
    public async Task A_backtest_has_an_origin_in_each_month_and_scores_those_that_were_read()
    {
        var path = folder.Write("out.csv", "");

        var result = await Tool.RunAsync(
            "backtest",
            Readings(folder, ("a", 90)),
            "--from",
            Day(30),
            "--months",
            "1",
            "--predictions",
            path
        );

        Assert.Equal(
            [(Day(30), 31 * 24), (Day(61), 30 * 24)],
            Rows(File.ReadAllText(path)).CountBy(row => row[1]).Select(each => (each.Key, each.Value))
        );
        Assert.Matches(@"\n1 +2 +0\.0\d+ +0\.[789]\d+ ", result.Output);
    }

    [Theory]
    [InlineData("--hours", "48")]
    [InlineData("--resolution", "15min")]
    [InlineData("--months", "25")]
    public async Task What_months_ahead_do_not_have_is_wrong_usage(string option, string value) =>
        Assert.Equal(2, (await Tool.RunAsync("long-term", "readings.csv", option, value)).ExitCode);
}
