using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using LoadForecast.Cli;
using LoadForecast.Testing;

namespace LoadForecast.Benchmarks;

/// <summary>
/// Times <c>inspect</c> and polars' <c>read_csv</c> on one generated file, each as a whole process under GNU time.
/// </summary>
internal static class InspectBenchmark
{
    private const int MostMegabytes = 500;
    private const string ReadCsv =
        "import sys, polars; f = polars.read_csv(sys.argv[1], schema_overrides={'timestamp': polars.Datetime('us', 'UTC')}); print(f['timestamp'].count())";

    public static Command Create()
    {
        var megabytes = new Option<int>("--megabytes")
        {
            Description = "The file's size.",
            DefaultValueFactory = _ => 1000,
        };
        var byTime = new Option<bool>("--by-time")
        {
            Description = "Order the rows by time, so that the meters interleave.",
        };
        var python = new Option<string>("--python")
        {
            Description = "A Python that has polars.",
            DefaultValueFactory = _ => "python3",
        };
        var command = new Command(
            "inspect",
            $"Fails unless inspect reads a long CSV within {MostMegabytes} MB. Times it beside polars."
        )
        {
            megabytes,
            byTime,
            python,
        };
        command.SetAction(
            (parsed, _) =>
                RunAsync(parsed.GetValue(megabytes), parsed.GetValue(byTime), parsed.GetRequiredValue(python))
        );
        return command;
    }

    private static async Task<int> RunAsync(int megabytes, bool byTime, string python)
    {
        using var folder = new TempFolder();
        var file = GeneratedLongCsv.Write(folder.PathTo("readings.csv"), megabytes * 1_000_000L, byTime);
        Console.WriteLine(
            $"{new FileInfo(file.Path).Length / 1e6:N0} MB, {file.Meters:N0} meters, {file.Rows:N0} rows"
        );
        var ours = await TimedProcess.RunAsync("inspect", "dotnet", Tool.Dll, "inspect", file.Path, "--json");
        var peer = await TimedProcess.RunAsync("polars", python, "-c", ReadCsv, file.Path);

        using var report = JsonDocument.Parse(ours.Output);
        double Total(string field) =>
            report
                .RootElement.GetProperty("meters")
                .EnumerateArray()
                .Sum(meter => meter.GetProperty(field).GetDouble());
        if (
            Total("readings") != file.Rows
            || Math.Abs(Total("importKwh") - file.Kwh) > 0.01
            || long.Parse(peer.Output, CultureInfo.InvariantCulture) != file.Rows
        )
        {
            throw new CommandException("What was read is not what was written.");
        }

        return ours.Megabytes <= MostMegabytes ? 0 : 1;
    }
}
