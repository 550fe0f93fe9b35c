using static LoadForecast.Cli.Tests.Forecasting.GeneratedFiles;

namespace LoadForecast.Cli.Tests.Forecasting;

/// <summary>
/// Backtests of what a utility does every day: with late readings, a weather forecast, and a network.
/// </summary>
public sealed class OperationBacktestTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Late_readings_give_the_later_hours_of_a_longer_forecast()
    {
        var readings = Readings(_folder, ("home", 40));

        var late = await PredictAsync(readings, "--delay", "24");
        var longer = await PredictAsync(readings, "--hours", "48");
        var tooFar = await Tool.RunAsync("backtest", readings, "--from", Day(86), "--delay", "150");

        Assert.Equal([Day(86), Day(87)], late[0][1..3]);
        Assert.Equal(longer[24..], late);
        Assert.Equal(2, tooFar.ExitCode);
        Assert.Contains("--delay and --hours may add up to at most 168", tooFar.Error);
    }

    [Fact]
    public async Task With_a_weather_forecast_the_observed_weather_after_the_origin_is_not_seen()
    {
        static int Celsius(int hour) => hour / 24 * 7 % 11;
        string Write(string name, string header, Func<int, string> rowOf) =>
            _folder.Write(
                name,
                header
                    + string.Concat(
                        Enumerable.Range(0, 90 * 24).Select(hour => $"\n{Day(hour / 24.0 + 1e-7)},{rowOf(hour)}")
                    )
            );
        var readings = Write("readings.csv", "timestamp,heated", hour => $"{40 - (2 * Celsius(hour)) + (hour % 5)}");
        var observed = Write("observed.csv", "timestamp,temperature_c", hour => $"{Celsius(hour)}");
        var colder = Write("colder.csv", "timestamp,temperature_c", hour =>
            $"{Celsius(hour) - (hour < 86 * 24 ? 0 : 5)}"
        );
        var alwaysColder = Write("always.csv", "timestamp,temperature_c", hour => $"{Celsius(hour) - 5}");

        var plain = await PredictAsync(readings, "--weather", observed);
        var knownCold = await PredictAsync(readings, "--weather", colder);
        var forecastCold = await PredictAsync(readings, "--weather", observed, "--weather-forecast", alwaysColder);

        Assert.Equal(knownCold, forecastCold);
        Assert.True(Number(forecastCold[12][4]) > Number(plain[12][4]) + 3);
    }

    [Fact]
    public async Task Risks_are_written_for_each_day_of_each_group_in_the_tree_that_has_a_capacity()
    {
        var readings = Readings(_folder, ("a", 40), ("b", 40));
        var meters = _folder.Write("meters.csv", "meter_id,group\na,tight\nb,unrated\n");
        var network = _folder.Write(
            "network.csv",
            "group,parent,capacity_kw\nroomy,,9\ntight,roomy,1.2\nunrated,roomy,\n"
        );
        var risks = _folder.PathTo("risks.csv");
        string[] arguments = ["backtest", readings, "--from", Day(84), "--meters", meters, "--risks", risks];

        var result = await Tool.RunAsync([.. arguments, "--network", network]);
        var withoutNetwork = await Tool.RunAsync(arguments);

        var byGroup = Rows(File.ReadAllText(risks)).ToLookup(row => row[0]);
        Assert.Equal("group_id,origin,start,end,capacity_kw,probability", File.ReadLines(risks).First());
        Assert.Equal([("roomy", 6), ("tight", 6)], byGroup.Select(days => (days.Key, days.Count())));
        Assert.Equal([Day(84), Day(84), Day(85), "1.2"], byGroup["tight"].First()[1..5]);
        Assert.All(byGroup["tight"], day => Assert.InRange(Number(day[5]), 0.9, 1));
        Assert.All(byGroup["roomy"], day => Assert.InRange(Number(day[5]), 0, 0.01));
        Assert.Contains("Brier score", result.Output);
        Assert.Contains("--risks needs a --network file", withoutNetwork.Error);
    }

    private async Task<string[][]> PredictAsync(string readings, params string[] options)
    {
        var path = _folder.PathTo("predictions.csv");
        var result = await Tool.RunAsync([
            "backtest",
            readings,
            "--from",
            Day(86),
            "--to",
            Day(87),
            "--predictions",
            path,
            .. options,
        ]);
        Assert.True(result.ExitCode == 0, result.Error);
        return Rows(File.ReadAllText(path));
    }
}
