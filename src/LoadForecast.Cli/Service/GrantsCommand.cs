using System.CommandLine;
using LoadForecast.Client;
using LoadForecast.Formats;

namespace LoadForecast.Cli.Service;

/// <summary><c>loadforecast grants set | list | delete</c>.</summary>
internal static class GrantsCommand
{
    public static Command Create()
    {
        var service = new ServiceArguments();
        var command = new Command("grants", "Limit the callers who sign in with tokens. Needs an admin key.")
        {
            Set(service),
            service.Calling(new Command("list", "Print the grants as CSV."), PrintAsync),
            Delete(service),
        };
        service.AddTo(command);
        return command;
    }

    private static Argument<string> Id() =>
        new("ID") { Description = "The oid of the caller's tokens, or else their sub." };

    private static Command Set(ServiceArguments service)
    {
        var id = Id();
        var groups = new Option<string[]>("--group")
        {
            Description = "A group that it may see, or all. Repeat for more.",
        };
        var meters = new Option<string[]>("--meter") { Description = "A meter that it may read. Repeat for more." };
        var programs = new Option<string[]>("--program")
        {
            Description = "A programme that it may see. Repeat for more.",
        };
        var command = new Command("set", "Store a caller's grant, in place of any that it had.")
        {
            id,
            groups,
            meters,
            programs,
        };

        async Task SetAsync(ParseResult parsed, LoadForecastClient client, CancellationToken cancel)
        {
            var grant = new NewGrant
            {
                Groups = parsed.GetValue(groups) is [_, ..] named ? named : null,
                Meters = parsed.GetValue(meters) is [_, ..] ids ? ids : null,
                Programs = parsed.GetValue(programs) is [_, ..] own ? own : null,
            };
            await client.PutGrantAsync(parsed.GetRequiredValue(id), grant, cancel);
            await Console.Error.WriteLineAsync("Stored.");
        }

        return service.Calling(command, SetAsync);
    }

    private static async Task PrintAsync(ParseResult parsed, LoadForecastClient client, CancellationToken cancel)
    {
        var grants = await client.ListGrantsAsync(cancel).ToListAsync(cancel);
        var csv = new CsvWriter(Console.Out);
        csv.Header("id", "groups", "meters", "programs", "updated_at");
        foreach (var grant in grants)
        {
            csv.Text(grant.Id).Text(string.Join(' ', grant.Groups ?? [])).Text(string.Join(' ', grant.Meters ?? []));
            csv.Text(string.Join(' ', grant.Programs ?? [])).Time(grant.UpdatedAt.ToUnixTimeSeconds()).EndRow();
        }
    }

    private static Command Delete(ServiceArguments service)
    {
        var id = Id();
        var command = new Command("delete", "Delete a caller's grant.") { id };

        async Task DeleteAsync(ParseResult parsed, LoadForecastClient client, CancellationToken cancel)
        {
            await client.DeleteGrantAsync(parsed.GetRequiredValue(id), cancel);
            await Console.Error.WriteLineAsync("Deleted.");
        }

        return service.Calling(command, DeleteAsync);
    }
}
