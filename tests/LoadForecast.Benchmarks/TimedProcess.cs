using System.Globalization;
using LoadForecast.Cli;
using LoadForecast.Testing;

namespace LoadForecast.Benchmarks;

/// <summary>What a whole process printed and took, by GNU time.</summary>
/// <param name="Megabytes">Its peak memory.</param>
internal sealed record TimedProcess(string Output, double Seconds, double CpuSeconds, double Megabytes)
{
    /// <summary>Runs a command, and prints its figures under a name.</summary>
    public static async Task<TimedProcess> RunAsync(string name, params string[] command)
    {
        var result = await Tool.RunProgramAsync("/usr/bin/time", ["--format", "%e %U %S %M", .. command]);
        if (result.ExitCode != 0)
        {
            throw new CommandException($"{name} failed: {result.Error}");
        }

        var figures = Array.ConvertAll(result.Error.TrimEnd().Split('\n')[^1].Split(' '), figure =>
            double.Parse(figure, CultureInfo.InvariantCulture)
        );
        var run = new TimedProcess(result.Output, figures[0], figures[1] + figures[2], figures[3] * 1024 / 1e6);
        Console.WriteLine(
            $"{name, -10} {run.Seconds, 6:0.0} s {run.CpuSeconds, 6:0.0} s of CPU {run.Megabytes, 6:N0} MB at most"
        );
        return run;
    }
}
