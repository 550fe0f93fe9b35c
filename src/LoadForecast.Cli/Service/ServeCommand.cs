using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using LoadForecast.Cli.Hosting;
using LoadForecast.Cli.Hosting.Azurite;
using LoadForecast.Functions;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Operations;
using LoadForecast.Storage;
using LoadForecast.Storage.Tables;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace LoadForecast.Cli.Service;

/// <summary><c>loadforecast serve</c>.</summary>
internal static class ServeCommand
{
    public const int DefaultPort = 7071;

    public static Command Create()
    {
        var demo = new Option<bool>("--demo")
        {
            Description = "Upload a generated fleet with weather and events, and print a first forecast.",
        };
        var port = new Option<ushort>("--port")
        {
            Description = "The port on 127.0.0.1; 0 takes a free one.",
            DefaultValueFactory = _ => DefaultPort,
        };
        var data = new Option<string>("--data")
        {
            Description = "Where Azurite keeps its data.",
            HelpName = "DIR",
            DefaultValueFactory = _ => ".loadforecast",
        };
        var storage = new Option<string>("--storage")
        {
            Description = "Use this storage account instead of starting Azurite.",
            HelpName = "CONNECTION",
        };
        var model = new Option<string>("--model")
        {
            Description = "The model for meters that have none pinned. [default: auto]",
        };
        var apiKey = ServiceArguments.KeyOption(
            $"The admin key. Also read from {ServiceArguments.KeyVariable}; with neither, one is made and printed."
        );
        var cors = new Option<string[]>("--cors")
        {
            Description = "Let pages from this site call the API, such as https://app.example.com. May be repeated.",
            HelpName = "ORIGIN",
        };
        cors.Validators.Add(result =>
            result
                .Tokens.Where(origin => !IsOrigin(origin.Value))
                .ToList()
                .ForEach(origin =>
                    result.AddError(
                        "--cors takes * or a scheme and a host without a path, such as "
                            + $"https://app.example.com, not '{origin.Value}'."
                    )
                )
        );
        var command = new Command("serve", "Run the service on this machine.")
        {
            demo,
            port,
            data,
            storage,
            apiKey,
            model,
            cors,
        };
        command.SetAction(async parsed =>
        {
            using var stopping = new CancellationTokenSource();
            void Stop(PosixSignalContext signal)
            {
                // A second signal ends the process at once; Azurite still saves and follows.
                signal.Cancel = !stopping.IsCancellationRequested;
                _ = stopping.CancelAsync();
            }

            using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
            using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
            var key = ServiceArguments.KeyFrom(parsed, apiKey)
                ?? Environment.GetEnvironmentVariable($"{ServiceSettings.Section}__ApiKey");
            var options = new Options(
                parsed.GetValue(port),
                parsed.GetRequiredValue(data),
                parsed.GetValue(storage),
                key,
                parsed.GetValue(model),
                parsed.GetValue(cors) ?? [],
                parsed.GetValue(demo)
            );
            try
            {
                await ServeAsync(options, stopping.Token);
            }
            catch (Exception) when (stopping.IsCancellationRequested)
            {
                // Whatever was under way has been cut short, as asked.
                await Console.Error.WriteLineAsync("Stopped.");
            }
        });
        return command;
    }

    private static async Task ServeAsync(Options options, CancellationToken stopping)
    {
        CheckFree(options.Port);
        await using var azurite = options.Storage is null
            ? await AzuriteServer.StartAsync(options.Data, Console.Error, stopping)
            : null;
        var key = string.IsNullOrWhiteSpace(options.Key) ? KeyRing.NewSecret()[..32] : options.Key;
        await using var app = Build(options, options.Storage ?? azurite!.ConnectionString, key);
        await OpenStorageAsync(app.Services.GetRequiredService<StorageAccount>(), stopping);

        // Files that came while no host ran, or whose record a killed Azurite lost, must count as pending from the
        // first request on.
        await app.Services.GetRequiredService<Sweeper>().SweepAsync(stopping);
        try
        {
            await app.StartAsync(stopping);
            var url = app.Urls.Single();
            var shownKey = key == options.Key ? null : key;
            Console.WriteLine($"LoadForecast is listening on {url}");
            Console.WriteLine($"  API:      {url}/api/v1");
            Console.WriteLine($"  Console:  {url}/api/v1/console{(shownKey is null ? "" : $"#key={shownKey}")}");
            Console.Write(shownKey is null ? "" : $"  API key:  {shownKey}\n");
            Console.Write(
                azurite is null
                    ? ""
                    : $"  Data:     {Path.GetFullPath(options.Data)}\n  Azurite:  {azurite.ConnectionString}\n"
            );
            if (options.Demo)
            {
                await ServiceArguments.CallAsync(new Uri(url), key, client =>
                    DemoTour.RunAsync(client, shownKey ?? "YOUR_KEY", stopping)
                );
            }

            await Console.Error.WriteLineAsync("Press Ctrl-C to stop.");
            var reason = await (azurite?.Ended ?? new TaskCompletionSource<string>().Task).WaitAsync(stopping);
            throw new CommandException(
                $"Azurite stopped ({reason}). Start 'loadforecast serve' again: accepted files are kept."
            );
        }
        finally
        {
            await app.StopAsync(CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static bool IsOrigin(string text) =>
        text == "*"
        || (
            Uri.TryCreate(text, UriKind.Absolute, out var site)
            && site.Host.Length > 0
            && site.GetLeftPart(UriPartial.Authority).Equals(text, StringComparison.OrdinalIgnoreCase)
        );

    // Before anything slow is started. Kestrel's own error would come only after Azurite's installation.
    private static void CheckFree(int port)
    {
        try
        {
            using var probe = new TcpListener(IPAddress.Loopback, port);
            probe.Start();
        }
        catch (SocketException refused)
        {
            var why =
                refused.SocketErrorCode == SocketError.AddressAlreadyInUse
                    ? "is in use. Stop what is using it, or choose"
                    : "cannot be used. Choose";
            throw new CommandException($"Port {port} {why} another with --port.");
        }
    }

    private static WebApplication Build(Options options, string connection, string key)
    {
        Dictionary<string, string?> settings = new()
        {
            [StorageConnection.Setting] = connection,
            [$"{ServiceSettings.Section}:ApiKey"] = key,
        };
        if (options.Model is not null)
        {
            settings[$"{ServiceSettings.Section}:Model"] = options.Model;
        }

        try
        {
            // An empty connection string would have the app look for a managed identity.
            return connection.Contains('=')
                ? LocalHost.Build(options.Port, settings, options.Cors)
                : throw new FormatException();
        }
        catch (Exception wrong) when (wrong is FormatException or ArgumentException)
        {
            throw new CommandException(
                "--storage must be a connection string with blob, queue and table endpoints, or "
                    + "UseDevelopmentStorage=true."
            );
        }
        catch (InvalidOperationException wrong)
        {
            throw new CommandException(wrong.Message);
        }
    }

    private static async Task OpenStorageAsync(StorageAccount account, CancellationToken stopping)
    {
        try
        {
            await account.OpenAsync().WaitAsync(stopping);
        }
        catch (NewerFormatException newer)
        {
            throw new CommandException(newer.Message);
        }
        catch (Exception failure) when (failure is Azure.RequestFailedException or AggregateException)
        {
            throw new CommandException(
                $"Storage did not answer as it should ({failure.GetBaseException().Message.Split('\n')[0]}). "
                    + "Check --storage, and that it is running."
            );
        }
    }

    private sealed record Options(
        int Port,
        string Data,
        string? Storage,
        string? Key,
        string? Model,
        string[] Cors,
        bool Demo
    );
}
