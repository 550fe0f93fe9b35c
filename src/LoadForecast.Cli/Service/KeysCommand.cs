using System.CommandLine;
using System.CommandLine.Parsing;
using LoadForecast.Client;
using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Formats.Text;

namespace LoadForecast.Cli.Service;

/// <summary><c>loadforecast keys create | list | revoke</c>.</summary>
internal static class KeysCommand
{
    public static Command Create()
    {
        var service = new ServiceArguments();
        var command = new Command("keys", "Create, list and revoke a running service's keys. Needs an admin key.")
        {
            CreateKey(service),
            service.Calling(new Command("list", "Print the keys as CSV, without their secrets."), PrintAsync),
            Revoke(service),
        };
        service.AddTo(command);
        return command;
    }

    private static Command CreateKey(ServiceArguments service)
    {
        var name = new Argument<string>("NAME") { Description = "What the key is for." };
        var scopes = new Option<string[]>("--scope")
        {
            Description = "What it may do. Repeat for more.",
            Required = true,
        }.AcceptOnlyFromAmong("read", "ingest", "upload", "operate", "admin");
        var groups = new Option<string[]>("--group")
        {
            Description = "Limit it to a group of meters. Repeat for more.",
        };
        var meters = new Option<string[]>("--meter")
        {
            Description = "Limit it to reading one meter. Repeat for more.",
        };
        var programs = new Option<string[]>("--program") { Description = "Limit it to a programme. Repeat for more." };
        var expires = new Option<DateTimeOffset?>("--expires")
        {
            HelpName = "TIME",
            Description = "When it stops working, such as 2027-01-01T00:00:00Z.",
            CustomParser = ParseExpiry,
        };
        var command = new Command("create", "Make a key and print it. It cannot be shown again.")
        {
            name,
            scopes,
            groups,
            meters,
            programs,
            expires,
        };
        return service.Calling(command, async (parsed, client, cancel) =>
        {
            var wanted = new NewKey
            {
                Name = parsed.GetRequiredValue(name),
                Scopes = parsed.GetRequiredValue(scopes),
                Groups = parsed.GetValue(groups) is [_, ..] named ? named : null,
                Meters = parsed.GetValue(meters) is [_, ..] ids ? ids : null,
                Programs = parsed.GetValue(programs) is [_, ..] own ? own : null,
                ExpiresAt = parsed.GetValue(expires),
            };
            var created = await client.CreateKeyAsync(wanted, cancel);
            await Console.Error.WriteLineAsync($"Created key {created.Id}. Keep it now; only its hash is stored.");
            Console.WriteLine(created.Key);
        });
    }

    private static DateTimeOffset? ParseExpiry(ArgumentResult result)
    {
        if (
            TimeText.TryParse(result.Tokens[0].Value, DateOrder.Dmy, out var time)
            && time is { HasOffset: true, NeedsOrder: false }
        )
        {
            return DateTimeOffset.FromUnixTimeSeconds(time.Seconds);
        }

        result.AddError("--expires must be a time with Z or an offset, such as 2027-01-01T00:00:00Z.");
        return null;
    }

    private static async Task PrintAsync(ParseResult parsed, LoadForecastClient client, CancellationToken cancel)
    {
        static string Words(IReadOnlyList<string>? words) => string.Join(' ', words ?? []);
        static string? Time(DateTimeOffset? time) =>
            time is { } known ? UnixTime.Format(known.ToUnixTimeSeconds()) : null;

        var keys = await client.ListKeysAsync(cancel).ToListAsync(cancel);
        var csv = new CsvWriter(Console.Out);
        csv.Header("id", "name", "scopes", "groups", "created_at", "revoked_at", "meters", "expires_at", "programs");
        foreach (var key in keys)
        {
            csv.Text(key.Id).Text(key.Name).Text(Words(key.Scopes)).Text(Words(key.Groups));
            csv.Text(Time(key.CreatedAt)).Text(Time(key.RevokedAt)).Text(Words(key.Meters)).Text(Time(key.ExpiresAt));
            csv.Text(Words(key.Programs)).EndRow();
        }
    }

    private static Command Revoke(ServiceArguments service)
    {
        var id = new Argument<string>("ID") { Description = "The key's id, as 'keys list' shows it." };
        var command = new Command("revoke", "Revoke a key.") { id };
        return service.Calling(command, async (parsed, client, cancel) =>
        {
            await client.RevokeKeyAsync(parsed.GetRequiredValue(id), cancel);
            await Console.Error.WriteLineAsync("Revoked.");
        });
    }
}
