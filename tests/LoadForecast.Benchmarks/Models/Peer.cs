using System.Globalization;
using LoadForecast.Cli;
using LoadForecast.Testing;

namespace LoadForecast.Benchmarks.Models;

/// <summary>Runs a peer's script from this folder on one thread.</summary>
internal static class Peer
{
    /// <summary>
    /// Rows of numbers go in through a file, whose path is the script's argument, and come back on standard output.
    /// </summary>
    public static async Task<double[][]> RunAsync(string program, string script, IEnumerable<IEnumerable<double>> rows)
    {
        using var folder = new TempFolder();
        var input = folder.Write(
            "rows.txt",
            string.Concat(
                rows.Select(row =>
                    string.Join(' ', row.Select(value => value.ToString("R", CultureInfo.InvariantCulture))) + "\n"
                )
            )
        );
        var result = await Tool.RunProgramAsync(
            new System.Diagnostics.ProcessStartInfo(
                program,
                [Repository.PathTo($"tests/LoadForecast.Benchmarks/Models/{script}"), input]
            )
            {
                Environment = { ["OMP_NUM_THREADS"] = "1", ["OPENBLAS_NUM_THREADS"] = "1" },
            }
        );
        return result.ExitCode == 0
            ?
            [
                .. result
                    .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                    .Select(line =>
                        Array.ConvertAll(line.Trim().Split(' '), text =>
                            double.Parse(text, CultureInfo.InvariantCulture)
                        )
                    ),
            ]
            : throw new CommandException($"{script} failed: {result.Error}");
    }

    /// <summary>
    /// The CPU seconds that one call takes, over two seconds of calls, after a second of them has warmed the code.
    /// </summary>
    public static double CpuSeconds(Action work)
    {
        double Repeat(double seconds)
        {
            var (began, calls) = (Environment.CpuUsage.TotalTime, 0);
            for (; (Environment.CpuUsage.TotalTime - began).TotalSeconds < seconds; calls++)
            {
                work();
            }

            return (Environment.CpuUsage.TotalTime - began).TotalSeconds / calls;
        }

        Repeat(1);
        return Repeat(2);
    }
}
