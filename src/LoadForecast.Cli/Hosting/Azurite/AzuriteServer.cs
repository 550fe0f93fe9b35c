using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace LoadForecast.Cli.Hosting.Azurite;

/// <summary>
/// An Azurite of our own on free loopback ports, with sole use of a data folder. It ends when this process does.
/// </summary>
internal sealed class AzuriteServer : IAsyncDisposable
{
    private static readonly TimeSpan WaitForHost = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan WaitForAzurite = TimeSpan.FromSeconds(30);

    private readonly Process _process;
    private readonly IDisposable _folderLock;

    private AzuriteServer(Process process, IDisposable folderLock, string connectionString, Task<string> ended) =>
        (_process, _folderLock, ConnectionString, Ended) = (process, folderLock, connectionString, ended);

    public string ConnectionString { get; }

    /// <summary>Completes when Azurite ends, with the last error that it printed.</summary>
    public Task<string> Ended { get; }

    /// <param name="savesData">False keeps the tables in memory only, where they can be far larger.</param>
    public static async Task<AzuriteServer> StartAsync(
        string dataFolder,
        TextWriter progress,
        CancellationToken cancel,
        bool savesData = true
    )
    {
        dataFolder = Path.GetFullPath(dataFolder);
        string[] Listen(string service) => [$"--{service}Host", "127.0.0.1", $"--{service}Port", "0"];
        var command = NodeJs.Command(
            "node",
            dataFolder,
            [
                "--location",
                dataFolder,
                "--skipApiVersionCheck",
                "--disableTelemetry",
                "--silent",
                .. Listen("blob"),
                .. Listen("queue"),
                .. Listen("table"),
            ]
        );
        var guard = command.Environment["LOADFORECAST_GUARD"] = Path.Combine(dataFolder, "azurite.pid");
        command.Environment["LOADFORECAST_SAVES"] = savesData ? "yes" : "no";

        Directory.CreateDirectory(dataFolder);
        var inUse = new CommandException(
            $"The data folder {dataFolder} is in use by another 'loadforecast serve'. Stop that one, or "
                + "choose another folder with --data."
        );
        var folderLock = await FileLock.TryTakeAsync(Path.Combine(dataFolder, "serve.lock"), WaitForHost, cancel)
            ?? throw inUse;
        Process? process = null;
        try
        {
            // The Azurite of a host that crashed is still saving.
            for (var waited = Stopwatch.StartNew(); await IsRunningAsync(guard, cancel); await Task.Delay(100, cancel))
            {
                if (waited.Elapsed > WaitForAzurite)
                {
                    throw inUse;
                }
            }

            (command.WorkingDirectory, var launcher) = await AzuriteInstaller.EnsureAsync(progress, cancel);
            command.ArgumentList.Insert(0, launcher);
            process = Process.Start(command)!;
            var ended = LastErrorAsync(process);
            var connectionString = await process.StandardOutput.ReadLineAsync(cancel)
                ?? throw new CommandException(
                    $"Azurite did not start ({await ended}). It needs Node.js 20 or later, and a data folder "
                        + "that it can read."
                );
            return new AzuriteServer(process, folderLock, connectionString, ended);
        }
        catch
        {
            await StopAsync(process, folderLock);
            throw;
        }
    }

    public async ValueTask DisposeAsync() => await StopAsync(_process, _folderLock);

    private static async Task StopAsync(Process? process, IDisposable folderLock)
    {
        using (folderLock)
        using (process)
        {
            // The end of its input tells the launcher to save and exit.
            process?.StandardInput.Close();
            await (process?.WaitForExitAsync() ?? Task.CompletedTask);
        }
    }

    private static async Task<string> LastErrorAsync(Process process)
    {
        var last = "it gave no reason";
        while (await process.StandardError.ReadLineAsync() is { } line)
        {
            last = line.Contains("error", StringComparison.OrdinalIgnoreCase) ? line.Trim() : last;
        }

        return last;
    }

    // A process id alone may be a zombie's or a stranger's, and so may a port; both together are Azurite's.
    private static async Task<bool> IsRunningAsync(string guardFile, CancellationToken cancel)
    {
        try
        {
            if (
                (await File.ReadAllTextAsync(guardFile, cancel)).Split(' ') is not [var id, var port]
                || !int.TryParse(id, out var processId)
                || !ushort.TryParse(port, out var portNumber)
            )
            {
                return false;
            }

            using var process = Process.GetProcessById(processId);
            using var client = new TcpClient();
            await client.ConnectAsync(IPAddress.Loopback, portNumber, cancel);
            return true;
        }
        catch (Exception gone) when (gone is FileNotFoundException or ArgumentException or SocketException)
        {
            return false;
        }
    }
}
