using System.CommandLine;
using LoadForecast.Cli.Reports;
using LoadForecast.Testing;

namespace LoadForecast.Benchmarks.Scale;

/// <summary>The <see cref="ChangeRows"/> of this build and of another, in turn, each on a new account.</summary>
internal static class ChangesBenchmark
{
    public static Command Create()
    {
        var meters = new Option<int>("--meters") { Description = "The fleet's size.", DefaultValueFactory = _ => 5000 };
        var runs = new Option<int>("--runs") { Description = "The runs of each.", DefaultValueFactory = _ => 3 };
        var tree = new Option<bool>("--tree") { Description = "Put the groups in three levels, with capacities." };
        var against = new Option<string>("--against") { Description = "The loadforecast.dll of another build." };
        var command = new Command("changes", "What everyday changes cost the service, with training off.")
        {
            meters,
            runs,
            tree,
            against,
        };
        command.SetAction(
            (parsed, _) =>
                RunAsync(
                    parsed.GetValue(meters),
                    parsed.GetValue(runs),
                    parsed.GetValue(tree),
                    parsed.GetValue(against)
                )
        );
        return command;
    }

    private static async Task RunAsync(int meters, int runs, bool withTree, string? otherProgram)
    {
        List<(string Name, Usage Usage)> ours = [];
        List<(string Name, Usage Usage)> others = [];
        for (var run = 0; run < runs; run++)
        {
            ours.AddRange(await MeasureAsync(Tool.Dll, meters, withTree));
            others.AddRange(otherProgram is null ? [] : await MeasureAsync(otherProgram, meters, withTree));
        }

        var medians = PrintMedians($"{meters} meters in groups of ten, medians of {runs}", ours);
        if (otherProgram is not null)
        {
            var firstRun = PrintMedians("The other build", others)[0].Usage;
            TextTable.Print(
                Console.Out,
                "This build's CPU over that of the other build's first run",
                ["", "share"],
                medians.Select(row => (object[])[row.Name, $"{100 * row.Usage.CpuSeconds / firstRun.CpuSeconds:F1}%"])
            );
        }
    }

    private static async Task<List<(string Name, Usage Usage)>> MeasureAsync(string program, int meters, bool withTree)
    {
        using var data = new TempFolder();
        await using var serve = await ServeProcess.StartProgramAsync(
            program,
            ["--data", data.Path],
            ("Training", "false")
        );
        var rows = await new ChangeRows(serve.Api, meters, withTree).MeasureAsync().ToListAsync();
        var cpuSeconds = string.Join(", ", rows.Select(row => $"{row.Usage.CpuSeconds:F2}"));
        await Console.Error.WriteLineAsync($"{program}: {cpuSeconds} s of CPU");
        return rows;
    }

    private static List<(string Name, Usage Usage)> PrintMedians(string title, List<(string Name, Usage Usage)> runs)
    {
        var medians = runs.GroupBy(row => row.Name, row => row.Usage)
            .Select(change => (Name: change.Key, Usage: Usage.Median([.. change])))
            .ToList();
        TextTable.Print(Console.Out, title, Usage.Header, medians.Select(row => row.Usage.Row(row.Name)));
        return medians;
    }
}
