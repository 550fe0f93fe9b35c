using System.CommandLine;
using System.Globalization;
using LoadForecast.Cli;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Testing;

namespace LoadForecast.Benchmarks.Models;

/// <summary>Times the cross-validated LASSO and R's <c>cv.glmnet</c> on the same London homes.</summary>
internal static class LassoBenchmark
{
    private const int FewMeters = 70;
    private const int ManyMeters = 700;

    public static Command Create()
    {
        var data = new Option<string>("--data")
        {
            Description = "The folder that holds london/.",
            DefaultValueFactory = _ => DataSet.DefaultRoot,
        };
        var command = new Command(
            "lasso",
            "Fails unless a fit is 50 times faster than cv.glmnet, with the same lambda, and the whole verb 25 times."
        )
        {
            data,
        };
        command.SetAction((parsed, _) => RunAsync(DataSet.Load(parsed.GetRequiredValue(data), "london").Fleet));
        return command;
    }

    private static async Task<int> RunAsync(MeterHistory[] fleet)
    {
        // A missing hour is filled with the profile, so that both sides get the same 1,200 rows.
        double[][] homes =
        [
            .. fleet
                .Select(history => new LoadWindow(history.Before(DataSet.October), MeterFitter.DefaultHistoryDays))
                .Select(window => LagTraining.From(window, window.Length, FitOptions.DefaultWindowHours))
                .Where(training => training?.Deviations.Length == FitOptions.DefaultWindowHours + LagTraining.MostLags)
                .Select(training => Array.ConvertAll(training!.Deviations, kwh => double.IsNaN(kwh) ? 0 : kwh)),
        ];
        var glmnet = await Peer.RunAsync("Rscript", "glmnet.R", homes);
        var peer = glmnet.Average(home => home[0]);
        Console.WriteLine($"{homes.Length} homes; CPU time for each, on one thread");
        Console.WriteLine($"{"cv.glmnet", -34} {1000 * peer, 7:0.0} ms");

        (double Ratio, double Agreement) Measure(string name, int patience)
        {
            var seconds =
                Peer.CpuSeconds(() => Array.ForEach(homes, home => LagLasso.Fit(home, LagTraining.MostLags, patience)))
                / homes.Length;
            var alike = homes
                .Zip(glmnet)
                .Count(home =>
                    Math.Abs(LagLasso.Fit(home.First, LagTraining.MostLags, patience).Step - home.Second[1]) <= 1
                );
            Console.WriteLine(
                $"{name, -34} {1000 * seconds, 7:0.0} ms {peer / seconds, 5:0} times faster; lambda within one step on {alike}"
            );
            return (peer / seconds, (double)alike / homes.Length);
        }

        Measure("all 100 lambdas", LagLasso.GridSize);
        var served = Measure($"stopping {LagLasso.Patience} past the best", LagLasso.Patience);
        var extra =
            (await VerbSecondsAsync(fleet, ManyMeters) - await VerbSecondsAsync(fleet, FewMeters))
            / (ManyMeters - FewMeters);
        Console.WriteLine(
            $"{"forecast --model lasso, extra meter", -34} {1000 * extra, 6:0.0} ms {peer / extra, 5:0} times faster"
        );
        return served is { Ratio: >= 50, Agreement: >= 0.9 } && peer / extra >= 25 ? 0 : 1;
    }

    /// <summary>
    /// The whole process, on a long CSV in which each meter is a different 70 days of one of the homes.
    /// </summary>
    private static async Task<double> VerbSecondsAsync(MeterHistory[] fleet, int meters)
    {
        using var folder = new TempFolder();
        using (var file = new StreamWriter(folder.PathTo("readings.csv")))
        {
            var csv = new CsvWriter(file);
            csv.Header("meter_id", "timestamp", "kwh");
            for (var meter = 0; meter < meters; meter++)
            {
                var (home, back) = (fleet[meter % fleet.Length], (long)(meter / fleet.Length) * 14 * UnixTime.Day);
                foreach (
                    var time in Enumerable
                        .Range(0, 70 * 24)
                        .Select(hour => DataSet.October + ((long)hour * UnixTime.Hour))
                        .Where(time => !double.IsNaN(home.At(time - back)))
                )
                {
                    csv.Text($"m{meter}").Time(time).Number(home.At(time - back)).EndRow();
                }
            }
        }

        var result = await Tool.RunProgramAsync(
            "/usr/bin/time",
            "--format",
            "%U %S",
            "dotnet",
            Tool.Dll,
            "forecast",
            folder.PathTo("readings.csv"),
            "--model",
            "lasso"
        );
        return result.ExitCode == 0 && result.Output.Count('\n') == 1 + (24 * meters)
            ? result
                .Error.TrimEnd()
                .Split('\n')[^1]
                .Split(' ')
                .Sum(seconds => double.Parse(seconds, CultureInfo.InvariantCulture))
            : throw new CommandException($"Not every meter was forecast: {result.Error}");
    }
}
