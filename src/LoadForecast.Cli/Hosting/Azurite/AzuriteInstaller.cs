using System.Diagnostics;
using System.Security.Cryptography;

namespace LoadForecast.Cli.Hosting.Azurite;

/// <summary>Installs the pinned Azurite, once for each user, from the embedded lock file.</summary>
internal static class AzuriteInstaller
{
    private const string CacheVariable = "LOADFORECAST_CACHE";

    /// <summary>The first launches Azurite, and requires the others.</summary>
    private static readonly string[] Scripts = ["launch.js", "large-tables.js"];

    /// <returns>The folder that holds <c>node_modules</c>, and the script that launches Azurite from there.</returns>
    public static async Task<(string Folder, string Launcher)> EnsureAsync(
        TextWriter progress,
        CancellationToken cancel
    )
    {
        var cache = Environment.GetEnvironmentVariable(CacheVariable) is { Length: > 0 } chosen
            ? Path.GetFullPath(chosen)
            : Path.Combine(
                Environment.GetFolderPath(
                    Environment.SpecialFolder.LocalApplicationData,
                    Environment.SpecialFolderOption.DoNotVerify
                ),
                "LoadForecast"
            );
        var folder = Directory.CreateDirectory(Path.Combine(cache, $"azurite-{Digest("package-lock.json")}")).FullName;
        var (scripts, installed) = (
            Directory.CreateDirectory(Path.Combine(folder, $"scripts-{Digest(Scripts)}")).FullName,
            Path.Combine(folder, "installed")
        );

        using var turn = await FileLock.TryTakeAsync(
            Path.Combine(folder, "install.lock"),
            TimeSpan.FromMinutes(10),
            cancel
        )
            ?? throw new CommandException(
                $"Another process has been installing Azurite into {folder} for ten minutes. Stop it, and try again."
            );
        if (!File.Exists(installed))
        {
            await InstallAsync(folder, progress, cancel);
            await File.WriteAllTextAsync(installed, "", cancel);
        }

        foreach (var name in Scripts.Where(name => !File.Exists(Path.Combine(scripts, name))))
        {
            await File.WriteAllBytesAsync(Path.Combine(scripts, name), Resource(name), CancellationToken.None);
        }

        return (folder, Path.Combine(scripts, Scripts[0]));
    }

    private static async Task InstallAsync(string folder, TextWriter progress, CancellationToken cancel)
    {
        var command = NodeJs.Command(
            "npm",
            folder,
            "ci",
            "--ignore-scripts",
            "--no-audit",
            "--no-fund",
            "--loglevel=error"
        );
        await progress.WriteLineAsync("Installing Azurite, the storage emulator. This takes about a minute, once.");
        foreach (var name in (string[])["package.json", "package-lock.json"])
        {
            await File.WriteAllBytesAsync(Path.Combine(folder, name), Resource(name), cancel);
        }

        using var npm = Process.Start(command)!;
        await using var stop = cancel.Register(() => npm.Kill(entireProcessTree: true));
        var output = await Task.WhenAll(
            npm.StandardError.ReadToEndAsync(CancellationToken.None),
            npm.StandardOutput.ReadToEndAsync(CancellationToken.None)
        );
        await npm.WaitForExitAsync(CancellationToken.None);
        cancel.ThrowIfCancellationRequested();
        if (npm.ExitCode != 0)
        {
            throw new CommandException(
                $"npm could not install Azurite ({output[0].Trim().Split('\n')[0]}). Check that npm reaches "
                    + "its registry, or pass --storage."
            );
        }
    }

    private static string Digest(params string[] resources) =>
        Convert.ToHexStringLower(SHA256.HashData([.. resources.SelectMany(Resource)]))[..12];

    private static byte[] Resource(string name)
    {
        using var resource = typeof(AzuriteInstaller).Assembly.GetManifestResourceStream(name)!;
        var bytes = new byte[resource.Length];
        resource.ReadExactly(bytes);
        return bytes;
    }
}
