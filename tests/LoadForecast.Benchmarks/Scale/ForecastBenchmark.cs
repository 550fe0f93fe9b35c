using System.CommandLine;
using LoadForecast.Cli;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using LoadForecast.Testing;

namespace LoadForecast.Benchmarks.Scale;

/// <summary>
/// Times <c>forecast</c> and Nixtla's mlforecast with LightGBM, in turn, on one generated file. Each reads it, trains,
/// and writes a week of means and quantiles for every meter.
/// </summary>
internal static class ForecastBenchmark
{
    public static Command Create()
    {
        var meters = new Option<int>("--meters") { Description = "The fleet's size.", DefaultValueFactory = _ => 5000 };
        var runs = new Option<int>("--runs") { Description = "The runs of each.", DefaultValueFactory = _ => 3 };
        var python = new Option<string>("--python")
        {
            Description = "A Python that has mlforecast and lightgbm.",
            DefaultValueFactory = _ => "python3",
        };
        var program = new Option<string>("--program")
        {
            Description = "The loadforecast.dll of another build.",
            DefaultValueFactory = _ => Tool.Dll,
        };
        var command = new Command("forecast", "The verb forecast on thousands of meters, beside mlforecast.")
        {
            meters,
            runs,
            python,
            program,
        };
        command.SetAction(
            (parsed, _) =>
                RunAsync(
                    new ShiftedFleet(parsed.GetValue(meters)),
                    parsed.GetValue(runs),
                    parsed.GetRequiredValue(python),
                    parsed.GetRequiredValue(program)
                )
        );
        return command;
    }

    private static async Task RunAsync(ShiftedFleet fleet, int runs, string python, string program)
    {
        using var folder = new TempFolder();
        var readings = folder.PathTo("readings.csv");
        var output = folder.PathTo("forecast.csv");
        await File.WriteAllBytesAsync(readings, fleet.OneFile());

        async Task<double> CpuSecondsAsync(string name, params string[] command)
        {
            var run = await TimedProcess.RunAsync(name, command);
            if (File.ReadLines(output).Count() != 1 + (fleet.Meters * LoadWindow.Horizon))
            {
                throw new CommandException($"{name} did not forecast a week for every meter.");
            }

            File.Delete(output);
            return run.CpuSeconds;
        }

        var peerScript = Repository.Shared("tools/peer-mlforecast");
        string[] verb = ["forecast", readings, "--unit", "kWh", "--hours", $"{LoadWindow.Horizon}", "--output", output];
        List<double> ours = [];
        List<double> peers = [];
        for (var run = 0; run < runs; run++)
        {
            ours.Add(await CpuSecondsAsync("forecast", ["dotnet", program, .. verb]));
            peers.Add(await CpuSecondsAsync("mlforecast", python, peerScript, "fleet", readings, output));
        }

        var ourMedian = OrderStatistics.Quantile(ours, 0.5);
        var peerMedian = OrderStatistics.Quantile(peers, 0.5);
        Console.WriteLine(
            $"Medians of {runs}: {ourMedian:0.0} s of CPU over {peerMedian:0.0} s is {ourMedian / peerMedian:0.00}"
        );
    }
}
