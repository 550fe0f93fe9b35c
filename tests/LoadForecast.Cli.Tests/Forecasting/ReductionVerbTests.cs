using static LoadForecast.Cli.Tests.Forecasting.GeneratedFiles;

namespace LoadForecast.Cli.Tests.Forecasting;

public sealed class ReductionVerbTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(false, 4)]
    [InlineData(true, 5)]
    public async Task It_writes_past_and_future_events_and_the_first_only_when_later_ones_are_let_in(
        bool leaveOneOut,
        int predicted
    )
    {
        int[] days = [70, 72, 77, 79, 92];
        var events = folder.Write(
            "events.csv",
            "start,end,strategy,meter_id\n"
                + string.Concat(days.Select(day => $"{Day(day + 0.75)},{Day(day + 0.875)},cool,=a\n"))
        );

        var result = await Tool.RunAsync([
            "reduction",
            Readings(folder, ("=a", 40)),
            "--events",
            events,
            "--methods",
            "recency,auto",
            "--predictions",
            folder.PathTo("out.csv"),
            .. leaveOneOut ? ["--leave-one-out"] : (string[])[],
        ]);

        Assert.Equal(0, result.ExitCode);
        Assert.Matches(@"recency +1 +\d.*\s+auto +1 ", result.Output);
        Assert.Equal(!leaveOneOut, result.Error.Contains("1 event(s) lack a prediction", StringComparison.Ordinal));
        var written = await File.ReadAllTextAsync(folder.PathTo("out.csv"));
        Assert.StartsWith("meter_id,event_start,timestamp,method,reduced_kwh,p10_kwh,p90_kwh,", written);
        Assert.Equal(predicted * 2 * 3, Rows(written).Length);
        Assert.Equal(["'=a", Day(92.75), Day(92.75), "auto"], Rows(written)[^3][..4]);
        Assert.Equal(2, Number(Rows(written)[^3][4]), 0.4);
    }

    [Fact]
    public async Task A_home_that_exports_during_its_events_is_told_that_there_is_no_import_to_reduce()
    {
        var rows = Enumerable
            .Range(0, 60 * 24)
            .Select(hour => $"m,{Day((hour / 24.0) + 1e-9)},{(hour % 24 is >= 9 and < 20 ? "0,0.8" : "0.4,0")}\n");
        var calls = Enumerable.Range(3, 6).Select(week => $"{Day((7 * week) + 0.5)},{Day((7 * week) + 0.75)},a,m\n");

        var result = await Tool.RunAsync(
            "reduction",
            folder.Write("readings.csv", "meter_id,timestamp,kwh,export_kwh\n" + string.Concat(rows)),
            "--events",
            folder.Write("events.csv", "start,end,strategy,meter_id\n" + string.Concat(calls))
        );

        Assert.Contains("6 of the 6 event(s) that were read have no import to reduce", result.Output);
        Assert.Contains("there is no import to reduce", result.Error);

        var predictions = folder.PathTo("net.csv");
        await Tool.RunAsync(
            "reduction",
            folder.PathTo("readings.csv"),
            "--events",
            folder.PathTo("events.csv"),
            "--quantity",
            "net",
            "--predictions",
            predictions
        );
        var predicted = Rows(File.ReadAllText(predictions));
        Assert.NotEmpty(predicted);
        Assert.All(predicted, row => Assert.Equal(-0.8, Number(row[4]), 0.01));
    }

    [Theory]
    [InlineData("auto", 1, "The first is for group east; --meters says")]
    [InlineData("guess", 2, "There is no method 'guess'")]
    public async Task Events_that_call_nobody_and_an_unknown_method_are_refused(
        string method,
        int exitCode,
        string message
    )
    {
        var events = folder.Write("events.csv", $"start,end,strategy,group\n{Day(88)},{Day(88.5)},cool,east\n");

        var result = await Tool.RunAsync(
            "reduction",
            Readings(folder, ("a", 5)),
            "--events",
            events,
            "--methods",
            method
        );

        Assert.Equal((exitCode, ""), (result.ExitCode, result.Output));
        Assert.Contains(message, result.Error);
    }
}
