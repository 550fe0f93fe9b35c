using System.Diagnostics;

namespace LoadForecast.Cli.Hosting.Azurite;

/// <summary>Finds <c>node</c> and <c>npm</c> on the path.</summary>
internal static class NodeJs
{
    public static ProcessStartInfo Command(string program, string folder, params string[] args)
    {
        string[] endings = OperatingSystem.IsWindows() ? [".exe", ".cmd"] : [""];
        var path = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .SelectMany(each => endings.Select(ending => Path.Combine(each, program + ending)))
            .FirstOrDefault(File.Exists)
            ?? throw new CommandException(
                $"Azurite needs Node.js, and '{program}' is not on the PATH. Install Node.js 20 or later, or "
                    + "pass --storage with a connection string."
            );
        return new ProcessStartInfo(path, args)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
    }
}
