using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using LoadForecast.Cli;
using LoadForecast.Testing;

namespace LoadForecast.Benchmarks;

/// <summary>
/// Times <c>inspect</c> and pandas' <c>read_csv</c> on one generated file, each as a whole process under GNU time.
/// </summary>
internal static class InspectBenchmark
{
    private const int MostMegabytes = 500;
    private const string ReadCsv =
        "import sys, pandas; f = pandas.read_csv(sys.argv[1], parse_dates=['timestamp']); assert f.timestamp.dtype.kind == 'M'; print(len(f))";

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
            Description = "A Python that has pandas.",
            DefaultValueFactory = _ => "/usr/bin/python3",
        };
        var command = new Command(
            "inspect",
            $"Fails unless inspect reads a long CSV as fast as pandas does, within {MostMegabytes} MB."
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
        var ours = await MeasureAsync("inspect", "dotnet", Tool.Dll, "inspect", file.Path, "--json");
        var peer = await MeasureAsync("pandas", python, "-c", ReadCsv, file.Path);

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

        return ours.Seconds <= peer.Seconds && ours.Megabytes <= MostMegabytes ? 0 : 1;
    }

    private static async Task<(string Output, double Seconds, double Megabytes)> MeasureAsync(
        string name,
        params string[] command
    )
    {
        var result = await Tool.RunProgramAsync("/usr/bin/time", ["--format", "%e %U %S %M", .. command]);
        if (result.ExitCode != 0)
        {
            throw new CommandException($"{name} failed: {result.Error}");
        }

        var figures = Array.ConvertAll(result.Error.TrimEnd().Split('\n')[^1].Split(' '), figure =>
            double.Parse(figure, CultureInfo.InvariantCulture)
        );
        var megabytes = figures[3] * 1024 / 1e6;
        Console.WriteLine(
            $"{name, -8} {figures[0], 6:0.0} s {figures[1] + figures[2], 6:0.0} s of CPU {megabytes, 6:N0} MB at most"
        );
        return (result.Output, figures[0], megabytes);
    }
}
