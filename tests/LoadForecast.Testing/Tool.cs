using System.Diagnostics;

namespace LoadForecast.Testing;

internal sealed record ToolResult(int ExitCode, string Output, string Error);

/// <summary>Runs programs as a user would, <c>loadforecast</c> above all.</summary>
internal static class Tool
{
    public static string Dotnet => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    /// <summary>The one that the caller was built in.</summary>
    public static string Configuration => new DirectoryInfo(AppContext.BaseDirectory).Parent!.Name;

    /// <summary>
    /// The <c>loadforecast.dll</c> of this checkout, in the configuration that the caller was built in.
    /// </summary>
    public static string Dll { get; } =
        Repository.PathTo($"src/LoadForecast.Cli/bin/{Configuration}/net10.0/loadforecast.dll");

    public static Task<ToolResult> RunAsync(params string[] args) => RunProgramAsync(StartInfo(args));

    public static Task<ToolResult> RunAsync(Dictionary<string, string> environment, params string[] args)
    {
        var start = StartInfo(args);
        foreach (var (name, value) in environment)
        {
            start.Environment[name] = value;
        }

        return RunProgramAsync(start);
    }

    public static ProcessStartInfo StartInfo(params string[] args) =>
        new(Dotnet, [Dll, .. args]) { RedirectStandardOutput = true, RedirectStandardError = true };

    public static Task<ToolResult> RunProgramAsync(string program, params string[] args) =>
        RunProgramAsync(new ProcessStartInfo(program, args));

    public static async Task<ToolResult> RunProgramAsync(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEndAsync();
        var error = process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();
        return new ToolResult(process.ExitCode, await output, await error);
    }
}
