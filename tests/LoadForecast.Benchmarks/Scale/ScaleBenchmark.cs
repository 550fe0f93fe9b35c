using System.CommandLine;
using LoadForecast.Benchmarks.Models;
using LoadForecast.Cli.Reports;
using LoadForecast.Testing;

namespace LoadForecast.Benchmarks.Scale;

/// <summary>
/// Fleets against <c>serve</c> with its default settings, Azurite included, from upload until nothing is pending.
/// </summary>
internal static class ScaleBenchmark
{
    public static Command Create()
    {
        var meters = new Option<int>("--meters")
        {
            Description = "The large fleet; the small one has a tenth as many.",
            DefaultValueFactory = _ => 5000,
        };
        var trained = new Option<bool>("--trained")
        {
            Description = "Go on until pooled models serve, and then send a day more.",
        };
        var command = new Command("scale", "The service on thousands of meters, beside cv.glmnet.") { meters, trained };
        command.SetAction((parsed, _) => RunAsync(parsed.GetValue(meters), parsed.GetValue(trained)));
        return command;
    }

    private static async Task RunAsync(int meters, bool trained)
    {
        var runs = new List<(string Name, Usage Usage)>();
        async Task<Usage> NoteAsync(string name, Task<Usage> run)
        {
            runs.Add((name, await run));
            await Console.Error.WriteLineAsync($"{name}: {runs[^1].Usage.Seconds:F1} s");
            return runs[^1].Usage;
        }

        Usage small;
        using (var data = new TempFolder())
        {
            await using var serve = await ServeProcess.StartWithDefaultsAsync(["--data", data.Path]);
            small = await NoteAsync(
                $"{meters / 10} meters",
                SendAsync(serve.Api, new ShiftedFleet(meters / 10), 0, ShiftedFleet.Days)
            );
        }

        Usage large,
            nextDay;
        (double Cold, double Forecasts, double Bare) reads;
        using (var data = new TempFolder())
        {
            var fleet = new ShiftedFleet(meters);
            await using var serve = await ServeProcess.StartWithDefaultsAsync(["--data", data.Path]);
            large = await NoteAsync($"{meters} meters", SendAsync(serve.Api, fleet, 0, ShiftedFleet.Days));
            nextDay = await NoteAsync(
                "their next day",
                SendAsync(serve.Api, fleet, ShiftedFleet.Days, ShiftedFleet.Days + 1)
            );
            if (trained)
            {
                await NoteAsync(
                    "training, and the refit after it",
                    Usage.OfAsync(serve.Api, () => UntilAsync(serve.Api, meters, untilTrained: true))
                );
                await NoteAsync(
                    "a day with pooled models",
                    SendAsync(serve.Api, fleet, ShiftedFleet.Days + 1, ShiftedFleet.Days + 2)
                );
            }

            reads = await ReadRates.MeasureAsync(serve.Api, await serve.LineAfterAsync("Azurite:"), meters);
        }

        using (var data = new TempFolder())
        {
            await using var serve = await ServeProcess.StartWithDefaultsAsync(["--data", data.Path]);
            await serve.Api.IngestAsync("weather", ShiftedFleet.IrradianceCsv());
            await NoteAsync(
                $"{meters} 15-minute meters, a third with solar",
                SendAsync(serve.Api, new ShiftedFleet(meters).SolarQuarterHourFiles(), meters)
            );
        }

        var peer = meters * await GlmnetSecondsAsync() / Environment.ProcessorCount;
        TextTable.Print(
            Console.Out,
            $"From upload until nothing is pending, on {Environment.ProcessorCount} cores",
            Usage.Header,
            runs.Select(run => run.Usage.Row(run.Name))
        );
        TextTable.Print(
            Console.Out,
            "Figures",
            ["", "measured"],
            [
                [$"cv.glmnet fitting {meters} meters on all cores, extrapolated (s)", $"{peer:F0}"],
                ["times faster than that", $"{peer / large.Seconds:F1}"],
                ["time for the large fleet over the small", $"{large.Seconds / small.Seconds:F1}"],
                ["next day over first run", $"{nextDay.Seconds / large.Seconds:F2}"],
                ["the host's peak memory (MB)", (int)(runs.Max(run => run.Usage.PeakBytes) / 1e6)],
                ["forecast reads a second, each meter's first", (int)reads.Cold],
                ["forecast reads a second, later", (int)reads.Forecasts],
                ["Azurite's bare point reads a second", (int)reads.Bare],
                [
                    "forecast reads over bare reads, first and later",
                    $"{reads.Cold / reads.Bare:F2}, {reads.Forecasts / reads.Bare:F2}",
                ],
            ]
        );
    }

    /// <summary>
    /// For one fit on an idle machine, over the fleet's first meters, each less its mean by hour of day.
    /// </summary>
    private static async Task<double> GlmnetSecondsAsync()
    {
        const int Hours = 1200 + 240;
        var series = Enumerable
            .Range(0, 35)
            .Select(meter =>
            {
                var kwh = Enumerable
                    .Range((ShiftedFleet.Days * 24) - Hours, Hours)
                    .Select(hour => ShiftedFleet.Kwh(meter, hour))
                    .ToArray();
                var usual = kwh.Index()
                    .Where(hour => !double.IsNaN(hour.Item))
                    .GroupBy(hour => hour.Index % 24)
                    .ToDictionary(same => same.Key, same => same.Average(hour => hour.Item));
                return kwh.Select((value, hour) => double.IsNaN(value) ? 0 : value - usual[hour % 24]);
            });
        return (await Peer.RunAsync("Rscript", "glmnet.R", series)).Average(fit => fit[0]);
    }

    private static Task<Usage> SendAsync(ApiClient api, ShiftedFleet fleet, int fromDay, int toDay) =>
        SendAsync(api, fleet.Files(fromDay, toDay), fleet.Meters);

    private static Task<Usage> SendAsync(ApiClient api, List<byte[]> files, int meters)
    {
        return Usage.OfAsync(api, async () =>
        {
            foreach (var file in files)
            {
                await api.UploadAsync("readings", file, "unit=kWh");
            }

            await UntilAsync(api, meters, untilTrained: false);
        });
    }

    public static async Task UntilAsync(ApiClient api, int meters, bool untilTrained)
    {
        var status = await Eventually.GetAsync(
            () => api.GetAsync("status"),
            now => now.Number("pending") == 0 && (!untilTrained || now.Text("training.state") is "idle" or "failed"),
            "the service",
            seconds: 3600,
            everyMilliseconds: 250
        );
        Xunit.Assert.Equal((meters, 0), (status.Number("forecasts"), status.Number("failed")));
    }
}
