using System.CommandLine;
using System.Text.Json;
using LoadForecast.Cli.Files;
using LoadForecast.Client;
using LoadForecast.Formats.Mappings;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Cli.Service;

/// <summary><c>loadforecast upload</c>.</summary>
internal sealed class UploadCommand
{
    private readonly Argument<FileInfo[]> _files = new("FILE")
    {
        Description = "The files to send, in order: of two values for one interval, the later file's wins.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> _kind = new Option<string>("--kind")
    {
        Description = "What the files hold.",
        DefaultValueFactory = _ => "readings",
    }.AcceptOnlyFromAmong(FileKind.Names);

    private readonly Option<bool> _wait = new("--wait")
    {
        Description = "Wait until the files are read and their forecasts are ready. Exit with 1 if one is refused.",
    };

    private readonly ServiceArguments _service = new();
    private readonly ReadingArguments _reading = new();

    public static Command Create() => new UploadCommand().Build();

    /// <summary>A file is stored first, under a name that follows from its content, so it replaces no other.</summary>
    /// <returns>The name of the mapping in the service, if there is one.</returns>
    private static async Task<string?> NameMappingAsync(
        LoadForecastClient client,
        string? fileOrName,
        CancellationToken cancel
    )
    {
        if (!File.Exists(fileOrName))
        {
            return fileOrName;
        }

        var json = MappingJson.Write(ReadingArguments.LoadMapping(fileOrName));
        var name = $"{Path.GetFileNameWithoutExtension(fileOrName)}-{RowKeys.Hash(json, 8)}";
        await client.PutMappingAsync(name, JsonElement.Parse(json), cancel);
        return name;
    }

    private static void CheckSendable(FileInfo file)
    {
        if (!file.Exists)
        {
            throw new CommandException($"There is no file {file}.");
        }

        if (file.Length > BodyLimits.Upload)
        {
            throw new CommandException(
                $"{file.Name} is over the {BodyLimits.Upload >> 20} MiB that one request may carry. "
                    + "Compress it with gzip or zip, or put it straight into the inbox container."
            );
        }
    }

    private static async Task<List<string>> SendAsync(
        LoadForecastClient client,
        FileInfo[] files,
        UploadOptions options,
        CancellationToken cancel
    )
    {
        var sent = new List<string>();
        foreach (var file in files)
        {
            await Console.Error.WriteLineAsync(
                $"Sending {file.Name} ({file.Length / 1e6:0.0} MB), {sent.Count + 1} of {files.Length}"
            );
            await using var stream = file.OpenRead();
            var progress = new OccasionalProgress<long>(bytes => $"  {100 * bytes / file.Length}%");
            var upload = await client.CreateUploadAsync(
                stream,
                options with
                {
                    Name = file.Name,
                    Progress = progress,
                },
                cancel
            );
            sent.Add(upload.Id);
            Console.WriteLine($"{upload.Id}  {file.Name}");
        }

        return sent;
    }

    private Command Build()
    {
        var command = new Command("upload", "Send files to a running service.") { _files, _kind, _wait };
        _service.AddTo(command);
        _reading.AddTo(command);
        _reading.MappingOption.Description =
            "A JSON file that states the layout, or the name of one that the service has.";
        command.SetAction(RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        var files = parsed.GetRequiredValue(_files);
        Array.ForEach(files, CheckSendable);
        var wentWell = true;
        await _service.CallAsync(parsed, async client =>
        {
            var mapping = await NameMappingAsync(client, parsed.GetValue(_reading.MappingOption), cancel);
            var options = _reading.ForUpload(parsed) with { Kind = parsed.GetRequiredValue(_kind), Mapping = mapping };
            var sent = await SendAsync(client, files, options, cancel);
            wentWell = !parsed.GetValue(_wait) || await UploadWatch.WaitAsync(client, sent, cancel);
        });
        return wentWell ? 0 : 1;
    }
}
