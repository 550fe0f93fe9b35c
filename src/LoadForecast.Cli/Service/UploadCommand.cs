using System.CommandLine;
using System.Diagnostics;
using System.Text.Json;
using LoadForecast.Cli.Files;
using LoadForecast.Formats;
using LoadForecast.Formats.Mappings;
using LoadForecast.Functions.Api;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Cli.Service;

/// <summary><c>loadforecast upload</c>.</summary>
internal static class UploadCommand
{
    public static Command Create()
    {
        var files = new Argument<FileInfo[]>("FILE")
        {
            Description = "The files to send, in order: of two values for one interval, the later file's wins.",
            Arity = ArgumentArity.OneOrMore,
        };
        var kind = new Option<string>("--kind")
        {
            Description = "What the files hold.",
            DefaultValueFactory = _ => "readings",
        }.AcceptOnlyFromAmong("readings", "meters", "weather", "events", "network");
        var wait = new Option<bool>("--wait")
        {
            Description = "Wait until the files are read and their forecasts are ready. Exit with 1 if one is refused.",
        };
        var command = new Command("upload", "Send files to a running service.") { files, kind, wait };
        var (service, reading) = (new ServiceArguments(), new ReadingArguments());
        service.AddTo(command);
        reading.AddTo(command);
        reading.MappingOption.Description =
            "A JSON file that states the layout, or the name of one that the service has.";
        command.SetAction(
            async (parsed, cancel) =>
            {
                var chosen = parsed.GetRequiredValue(files);
                Array.ForEach(chosen, CheckSendable);
                using var client = service.Connect(parsed);
                var mapping = await NameMappingAsync(client, parsed.GetValue(reading.MappingOption), cancel);
                var sent = new List<string>();
                foreach (var file in chosen)
                {
                    KeyValuePair<string, string>[] parameters =
                    [
                        new("name", file.Name),
                        new("kind", parsed.GetRequiredValue(kind)),
                        .. reading.Pairs(parsed),
                        .. mapping,
                    ];
                    await Console.Error.WriteLineAsync(
                        $"Sending {file.Name} ({file.Length / 1e6:0.0} MB), {sent.Count + 1} of {chosen.Length}"
                    );
                    sent.Add(await client.UploadAsync(parameters, () => new FileContent(file), cancel));
                    Console.WriteLine($"{sent[^1]}  {file.Name}");
                }

                return !parsed.GetValue(wait) || await WaitAsync(client, sent, cancel) ? 0 : 1;
            }
        );
        return command;
    }

    /// <summary>Waits for uploads and then for the pipeline, telling of each on standard error.</summary>
    /// <returns>Whether all went well.</returns>
    public static async Task<bool> WaitAsync(
        ServiceClient client,
        IEnumerable<string> uploads,
        CancellationToken cancel
    )
    {
        var allTaken = true;
        foreach (var id in uploads)
        {
            allTaken &= Report(
                await client.WaitAsync(
                    $"uploads/{id}",
                    upload => !upload.GetProperty("state").ValueEquals("pending"),
                    cancel
                )
            );
        }

        var quiet = Stopwatch.StartNew();
        var status = await client.WaitAsync(
            "status",
            now =>
            {
                var pending = now.GetProperty("pending").GetInt32();
                if (pending == 0 || quiet.Elapsed.TotalSeconds > 3)
                {
                    Console.Error.WriteLine(
                        $"{now.GetProperty("forecasts")} of {now.GetProperty("meters")} meters have a "
                            + $"forecast{(pending > 0 ? $"; {pending} batch(es) pending" : "")}."
                    );
                    quiet.Restart();
                }

                return pending == 0;
            },
            cancel
        );
        foreach (var failure in status.GetProperty("failures").EnumerateArray())
        {
            await Console.Error.WriteLineAsync(
                $"error: {failure.GetProperty("stage")} {failure.GetProperty("subject")} failed: "
                    + $"{failure.GetProperty("reason")}"
            );
        }

        return allTaken && status.GetProperty("failed").GetInt32() == 0;
    }

    /// <summary>A file is first stored, under a name that follows from its content, so that it replaces no other.</summary>
    /// <returns>The parameter that names the mapping, if there is one.</returns>
    private static async Task<KeyValuePair<string, string>[]> NameMappingAsync(
        ServiceClient client,
        string? fileOrName,
        CancellationToken cancel
    )
    {
        if (!File.Exists(fileOrName))
        {
            return fileOrName is null ? [] : [new(ReadOptions.MappingOption, fileOrName)];
        }

        var json = MappingJson.Write(ReadingArguments.LoadMapping(fileOrName));
        var name = $"{Path.GetFileNameWithoutExtension(fileOrName)}-{RowKeys.Hash(json, 8)}";
        await client.SendAsync(
            HttpMethod.Put,
            $"mappings/{Uri.EscapeDataString(name)}",
            () => new StringContent(json),
            cancel
        );
        return [new(ReadOptions.MappingOption, name)];
    }

    private static void CheckSendable(FileInfo file)
    {
        if (!file.Exists || file.Length > UploadFunctions.MostBytes)
        {
            throw new CommandException(
                file.Exists
                    ? $"{file.Name} is over the {UploadFunctions.MostBytes >> 20} MiB that one request may "
                        + "carry. Compress it with gzip or zip, or put it straight into the inbox container."
                    : $"There is no file {file}."
            );
        }
    }

    private static bool Report(JsonElement upload)
    {
        var name = upload.GetProperty("name").GetString();
        foreach (var warning in upload.GetProperty("warnings").EnumerateArray())
        {
            Console.Error.WriteLine($"warning: {name}: {warning.GetProperty("message")}");
        }

        var taken = upload.GetProperty("state").ValueEquals("ingested");
        Console.Error.WriteLine(
            taken
                ? $"{name}: ingested {upload.GetProperty("rows").GetInt64():N0} rows of {upload.GetProperty("kind")}"
                : $"error: {name} was {upload.GetProperty("state")}: "
                    + $"{upload.GetProperty("reason").GetProperty("message")}"
        );
        return taken;
    }

    /// <summary>A file as a request's body, which tells how far it has got when it takes a while.</summary>
    private sealed class FileContent(FileInfo file) : HttpContent
    {
        protected override async Task SerializeToStreamAsync(Stream stream, System.Net.TransportContext? context)
        {
            await using var source = file.OpenRead();
            var (buffer, quiet) = (new byte[1 << 18], Stopwatch.StartNew());
            while (await source.ReadAsync(buffer) is > 0 and var read)
            {
                await stream.WriteAsync(buffer.AsMemory(0, read));
                if (quiet.Elapsed.TotalSeconds > 2)
                {
                    await Console.Error.WriteLineAsync($"  {100 * source.Position / source.Length}%");
                    quiet.Restart();
                }
            }
        }

        protected override bool TryComputeLength(out long length)
        {
            length = file.Length;
            return true;
        }
    }
}
