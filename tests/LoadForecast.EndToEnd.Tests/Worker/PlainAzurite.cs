using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using LoadForecast.Cli.Hosting.Azurite;

namespace LoadForecast.EndToEnd.Tests.Worker;

/// <summary>Azurite as npm ships it, without the launcher and the index that <c>serve</c> gives it.</summary>
internal sealed partial class PlainAzurite : IDisposable
{
    private static readonly string[] Services = ["blob", "queue", "table"];

    private Process _process;

    public string ConnectionString { get; private set; }

    public static async Task<PlainAzurite> StartAsync(string folder)
    {
        var (installed, _) = await AzuriteInstaller.EnsureAsync(TextWriter.Null, default);
        var key = Convert.ToBase64String(RandomNumberGenerator.GetBytes(64));
        string[] arguments =
        [
            Path.Combine(installed, "node_modules/azurite/dist/src/azurite.js"),
            "--inMemoryPersistence",
            "--skipApiVersionCheck",
            "--disableTelemetry",
            "--silent",
            .. Services.SelectMany(service => (string[])[$"--{service}Host", "127.0.0.1", $"--{service}Port", "0"]),
        ];
        var command = new ProcessStartInfo("node", arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            Environment = { ["AZURITE_ACCOUNTS"] = $"plain:{key}" },
        };
        var azurite = new PlainAzurite
        {
            _process = Process.Start(command),
            ConnectionString = $"DefaultEndpointsProtocol=http;AccountName=plain;AccountKey={key}",
        };
        for (var listening = 0; listening < Services.Length; )
        {
            var line = await azurite._process.StandardOutput.ReadLineAsync();
            Assert.NotNull(line);
            if (Listening().Match(line) is { Success: true } found)
            {
                azurite.ConnectionString += $";{found.Groups[1]}Endpoint={found.Groups[2]}/plain";
                listening++;
            }
        }

        return azurite;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.Dispose();
    }

    [GeneratedRegex(@"(Blob|Queue|Table) service is successfully listening at (\S+)")]
    private static partial Regex Listening();
}
