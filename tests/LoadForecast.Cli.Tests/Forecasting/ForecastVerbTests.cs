using static LoadForecast.Cli.Tests.Forecasting.GeneratedFiles;

namespace LoadForecast.Cli.Tests.Forecasting;

public sealed class ForecastVerbTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("auto")]
    [InlineData("lasso")]
    public async Task A_90_day_and_a_2_day_meter_are_both_forecast_and_the_second_names_its_fallback(string model)
    {
        var result = await Tool.RunAsync("forecast", Readings(folder, ("old", 90), ("young", 2)), "--model", model);

        Assert.Equal(0, result.ExitCode);
        Assert.StartsWith("meter_id,origin,timestamp,model,mean_kwh,p10_kwh,p50_kwh,p90_kwh\n", result.Output);
        var meters = Rows(result.Output).Chunk(24).ToArray();
        Assert.Equal(
            [
                ["old", Day(90), Day(90), model],
                ["young", Day(90), Day(90), "profile"],
            ],
            meters.Select(rows => rows[0][..4])
        );
        Assert.All(meters, rows => Assert.Equal(Day(90.75), rows.MaxBy(row => Number(row[4]))[2]));
        Assert.Matches(@"note: young: .*Only 4\d hours of history", result.Error);
    }

    [Fact]
    public async Task Groups_are_the_sums_of_their_members_and_a_pinned_model_is_used()
    {
        string[] arguments =
        [
            "forecast",
            Readings(folder, ("a", 30), ("b", 30), ("c", 30)),
            "--meters",
            folder.Write("meters.csv", "meter_id,group,model\na,north,\nb,north,ar1\nc,south,\n"),
        ];

        var (meters, groups) = (
            Rows((await Tool.RunAsync(arguments)).Output),
            Rows((await Tool.RunAsync([.. arguments, "--groups"])).Output)
        );

        Assert.Equal(["auto", "ar1", "auto"], meters.Chunk(24).Select(rows => rows[0][3]));
        Assert.Equal(["all", "north", "south"], groups.Chunk(24).Select(rows => rows[0][0]));
        Assert.Equal(meters.Sum(row => Number(row[4])), groups[..24].Sum(row => Number(row[4])), 0.01);
        Assert.Equal(meters[..48].Sum(row => Number(row[4])), groups[24..48].Sum(row => Number(row[4])), 0.01);
    }

    [Fact]
    public async Task An_override_shows_in_the_parts_of_the_mean()
    {
        var overrides = folder.Write(
            "overrides.json",
            $$"""[{"meterId": "a", "start": "{{Day(90)}}", "end": "{{Day(90.5)}}", "addKw": 5, "reason": "A kiln"}]"""
        );

        var result = await Tool.RunAsync(
            "forecast",
            Readings(folder, ("a", 20)),
            "--explain",
            "--overrides",
            overrides
        );

        var rows = Rows(result.Output);
        Assert.EndsWith("part:recentLevel,part:sun,part:events,part:overrides", result.Output.Split('\n')[0]);
        Assert.Equal((5, 0), (Number(rows[11][^1]), Number(rows[12][^1])));
        Assert.All(rows, row => Assert.Equal(Number(row[4]), row[8..].Sum(Number), 1e-4));
    }

    [Theory]
    [InlineData(
        """[{"meterId": "b", "start": "2024-07-01T00:00Z", "end": "2024-07-02T00:00Z", "kw": 1}]""",
        "override 1: There is no meter 'b'"
    )]
    [InlineData("[\n{\"start\": \"noon\"}]", "line 2")]
    public async Task A_wrong_override_is_refused_with_its_place(string json, string expected)
    {
        var overrides = folder.Write("overrides.json", json);

        var result = await Tool.RunAsync("forecast", Readings(folder, ("a", 3)), "--overrides", overrides);

        Assert.Equal(1, result.ExitCode);
        Assert.Contains(expected, result.Error);
    }

    [Fact]
    public async Task Days_are_the_sums_of_their_hours()
    {
        string[] arguments = ["forecast", Readings(folder, ("a", 30)), "--hours", "168"];

        var (hours, days) = (
            Rows((await Tool.RunAsync(arguments)).Output),
            Rows((await Tool.RunAsync([.. arguments, "--resolution", "day"])).Output)
        );

        Assert.Equal(Enumerable.Repeat("24", 7), days.Select(row => row[^1]));
        Assert.Equal(
            hours.Chunk(24).Select(day => day.Sum(row => Number(row[4]))),
            days.Select(row => Number(row[4])),
            (left, right) => Math.Abs(left - right) < 0.01
        );
    }

    [Fact]
    public async Task An_output_file_holds_what_would_be_printed_as_csv_or_as_parquet()
    {
        string[] arguments = ["forecast", Readings(folder, ("a", 30), ("b", 30)), "--quantiles", "0.95"];
        var csvPath = folder.Write("forecast.csv", "");
        var parquetPath = folder.Write("forecast.parquet", "");

        var printed = await Tool.RunAsync(arguments);
        await Tool.RunAsync([.. arguments, "--output", csvPath]);
        var written = await Tool.RunAsync([.. arguments, "--output", parquetPath]);

        Assert.Equal((0, ""), (written.ExitCode, written.Output));
        Assert.Equal(printed.Output, await File.ReadAllTextAsync(csvPath));
        await using var parquet = File.OpenRead(parquetPath);
        var table = await Parquet.Serialization.ParquetSerializer.DeserializeUntypedAsync(parquet);
        Assert.Equal(48, table.Data.Count);
        Assert.All(Rows(printed.Output).Zip(table.Data), row =>
        {
            Assert.Equal(row.First[0], row.Second["meter_id"]);
            Assert.Equal(Number(row.First[8]), (float)row.Second["p95_kwh"], 1e-3);
        });
    }

    [Theory]
    [InlineData("--model", "arima", "There is no model 'arima'")]
    [InlineData("--hours", "169", "--hours takes a whole number from 1 to 168")]
    [InlineData("--quantiles", "95", "--quantiles takes up to 99 numbers from 0.01 to 0.99")]
    [InlineData("--window", "x", "--window takes a whole number")]
    public async Task A_bad_option_is_wrong_usage_and_says_what_is_expected(string option, string value, string message)
    {
        var result = await Tool.RunAsync("forecast", "unread.csv", option, value);

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(message, result.Error);
    }

    [Fact]
    public async Task Further_quantiles_get_the_last_columns_and_lie_in_order_among_the_others()
    {
        var result = await Tool.RunAsync("forecast", Readings(folder, ("a", 30)), "--quantiles", "0.99,0.5,0.025,0.2");

        Assert.Contains(",p10_kwh,p50_kwh,p90_kwh,p2.5_kwh,p20_kwh,p99_kwh\n", result.Output);
        Assert.All(Rows(result.Output), row =>
        {
            var kwh = Array.ConvertAll([8, 5, 9, 6, 7, 10], column => Number(row[column]));
            Assert.Equal(kwh.Order().Distinct(), kwh);
        });
    }
}
