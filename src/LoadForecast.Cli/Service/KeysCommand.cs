using System.CommandLine;
using System.Net.Http.Json;
using System.Text.Json;
using LoadForecast.Formats;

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
            List(service),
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
        var expires = new Option<string>("--expires")
        {
            HelpName = "TIME",
            Description = "When it stops working, such as 2027-01-01T00:00:00Z.",
        };
        var command = new Command("create", "Make a key and print it. It cannot be shown again.")
        {
            name,
            scopes,
            groups,
            meters,
            expires,
        };
        command.SetAction(
            async (parsed, cancel) =>
            {
                using var client = service.Connect(parsed);
                var wanted = new
                {
                    Name = parsed.GetValue(name),
                    Scopes = parsed.GetValue(scopes),
                    Groups = parsed.GetValue(groups) is [_, ..] named ? named : null,
                    Meters = parsed.GetValue(meters) is [_, ..] ids ? ids : null,
                    ExpiresAt = parsed.GetValue(expires),
                };
                var key = await client.SendAsync(HttpMethod.Post, "keys", () => JsonContent.Create(wanted), cancel);
                await Console.Error.WriteLineAsync(
                    $"Created key {key.GetProperty("id")}. Keep it now; only its hash is stored."
                );
                Console.WriteLine(key.GetProperty("key").GetString());
            }
        );
        return command;
    }

    private static Command List(ServiceArguments service)
    {
        var command = new Command("list", "Print the keys as CSV, without their secrets.");
        command.SetAction(
            async (parsed, cancel) =>
            {
                using var client = service.Connect(parsed);
                var keys = await client.ListAsync("keys", cancel).ToListAsync(cancel);
                var csv = new CsvWriter(Console.Out);
                csv.Header("id", "name", "scopes", "groups", "created_at", "revoked_at", "meters", "expires_at");
                foreach (var key in keys)
                {
                    foreach (
                        var field in (string[])
                            ["id", "name", "scopes", "groups", "createdAt", "revokedAt", "meters", "expiresAt"]
                    )
                    {
                        var value = key.GetProperty(field);
                        csv.Text(
                            value.ValueKind == JsonValueKind.Array
                                ? string.Join(' ', value.EnumerateArray())
                                : value.ToString()
                        );
                    }

                    csv.EndRow();
                }
            }
        );
        return command;
    }

    private static Command Revoke(ServiceArguments service)
    {
        var id = new Argument<string>("ID") { Description = "The key's id, as 'keys list' shows it." };
        var command = new Command("revoke", "Revoke a key.") { id };
        command.SetAction(
            async (parsed, cancel) =>
            {
                using var client = service.Connect(parsed);
                await client.SendAsync(
                    HttpMethod.Delete,
                    $"keys/{Uri.EscapeDataString(parsed.GetRequiredValue(id))}",
                    null,
                    cancel
                );
                await Console.Error.WriteLineAsync("Revoked.");
            }
        );
        return command;
    }
}
