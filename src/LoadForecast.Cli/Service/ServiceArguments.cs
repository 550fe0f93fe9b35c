using System.CommandLine;
using LoadForecast.Client;

namespace LoadForecast.Cli.Service;

/// <summary>The options that say which service a verb talks to.</summary>
internal sealed class ServiceArguments
{
    public const string KeyVariable = "LOADFORECAST_API_KEY";

    private const string UrlVariable = "LOADFORECAST_URL";

    private readonly Option<string> _url = new("--url")
    {
        Description = $"The service. Also read from {UrlVariable}.",
        DefaultValueFactory = _ =>
            Environment.GetEnvironmentVariable(UrlVariable) ?? $"http://127.0.0.1:{ServeCommand.DefaultPort}",
        Recursive = true,
    };

    private readonly Option<string> _key = KeyOption(
        $"The key. Also read from {KeyVariable}, which keeps it out of the list of processes."
    );

    public static Option<string> KeyOption(string description)
    {
        var option = new Option<string>("--api-key") { Description = description, Recursive = true };
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var key] && !IsKey(key.Value))
            {
                result.AddError("--api-key must be 1 to 512 visible ASCII characters.");
            }
        });
        return option;
    }

    public static string? KeyFrom(ParseResult parsed, Option<string> option) =>
        (parsed.GetValue(option) ?? Environment.GetEnvironmentVariable(KeyVariable)) switch
        {
            null or "" => null,
            var key => IsKey(key)
                ? key
                : throw new CommandException($"{KeyVariable} must be 1 to 512 visible ASCII characters."),
        };

    public void AddTo(Command command)
    {
        _url.Validators.Add(result =>
        {
            if (result.Tokens is [var url] && Address(url.Value) is null)
            {
                result.AddError(
                    $"--url must be an http or https address, such as http://127.0.0.1:{ServeCommand.DefaultPort}."
                );
            }
        });
        command.Add(_url);
        command.Add(_key);
    }

    /// <summary>Runs a verb's calls. The service's refusal, or its absence, ends the verb with one line.</summary>
    public static async Task CallAsync(Uri url, string key, Func<LoadForecastClient, Task> calls)
    {
        using var client = new LoadForecastClient(url, key);
        try
        {
            await calls(client);
        }
        catch (LoadForecastException refused)
        {
            throw new CommandException(
                refused.Code is null ? $"{refused.Message} Check --url." : $"{refused.Message} ({(int)refused.Status})"
            );
        }
        catch (HttpRequestException failure)
        {
            var cause = failure.GetBaseException().Message;
            throw new CommandException(
                $"Cannot reach {client.Api} ({cause}). Start 'loadforecast serve', or pass --url."
            );
        }
    }

    /// <summary>Gives a verb its calls of the service.</summary>
    public Command Calling(Command verb, Func<ParseResult, LoadForecastClient, CancellationToken, Task> calls)
    {
        verb.SetAction((parsed, cancel) => CallAsync(parsed, client => calls(parsed, client, cancel)));
        return verb;
    }

    public Task CallAsync(ParseResult parsed, Func<LoadForecastClient, Task> calls)
    {
        var url = Address(parsed.GetValue(_url))
            ?? throw new CommandException($"{UrlVariable} must be an http or https address.");
        var key = KeyFrom(parsed, _key)
            ?? throw new CommandException(
                $"A key is needed. Pass --api-key or set {KeyVariable}; 'loadforecast serve' prints one when it starts."
            );
        return CallAsync(url, key, calls);
    }

    private static bool IsKey(string text) => text.Length is > 0 and <= 512 && text.All(c => c is > ' ' and <= '~');

    private static Uri? Address(string? text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https" ? url : null;
}
