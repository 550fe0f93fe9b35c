using System.CommandLine;
using LoadForecast.Formats;
using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Mappings;
using NodaTime;

namespace LoadForecast.Cli.Files;

/// <summary>The verb <c>inspect</c>: what was understood of a file.</summary>
internal sealed class InspectCommand
{
    private const string Readings = "readings";

    private readonly Argument<string> _file = new("FILE") { Description = $"{Unpacker.KnownFormats}." };
    private readonly Option<bool> _json = new("--json") { Description = "Print JSON." };
    private readonly Option<bool> _rows = new("--readings")
    {
        Description = "Print every row as it was understood, in the plain form.",
    };
    private readonly Option<bool> _printMapping = new("--print-mapping")
    {
        Description = "Print the layout that was guessed, as a mapping to correct and keep.",
    };
    private readonly Option<string> _kind = new Option<string>("--kind")
    {
        Description = "What the file holds.",
        DefaultValueFactory = _ => Readings,
    }.AcceptOnlyFromAmong(Readings, "meters", "weather", "events", "network");
    private readonly Option<string> _meters = new ContextArguments().Meters;
    private readonly ReadingArguments _reading = new();

    public static Command Create() => new InspectCommand().Build();

    private static void PrintMapping(string path, ReadOptions options, ReadContext context)
    {
        using var file = InputFile.Read(path, stream =>
            ReadingsFile.Read(stream, path, options, context with { DescribesGuess = true })
        );
        InputFile.Warn(path, file.Warnings);
        using var again = InputFile.Open(path);
        var inferred = InferredMapping.Of(file, mapping =>
            ReadingsFile.Read(again, path, options with { Mapping = mapping }, context)
        )
            ?? throw new CommandException(
                $"{path} was read as {file.Format}, in which nothing is guessed, so there is no mapping to print."
            );
        if (inferred.Difference is { } difference)
        {
            Console.Error.WriteLine($"warning: {path}: {difference}");
        }

        using var output = new StreamWriter(Console.OpenStandardOutput());
        output.WriteLine(MappingJson.Write(inferred.Mapping));
    }

    private static void Report(string kind, string path, ReadOptions options, ReadContext context, InspectView view)
    {
        using var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16);
        var report = new InspectReport(path, output, view);
        switch (kind)
        {
            case "meters":
                report.Print(InputFile.Read(path, stream => MetersFile.Read(stream, options)));
                break;
            case "weather":
                report.Print(InputFile.Read(path, stream => WeatherFile.Read(stream, options)));
                break;
            case "events":
                report.Print(InputFile.Read(path, stream => EventsFile.Read(stream, options, context.ZoneOf)));
                break;
            case "network":
                report.Print(InputFile.Read(path, NetworkFile.Read));
                break;
            default:
                using (var readings = InputFile.Read(path, stream => ReadingsFile.Read(stream, path, options, context)))
                {
                    report.Print(readings);
                }

                break;
        }
    }

    private Command Build()
    {
        const string Description = "Shows what is understood of a file: its format, meters, totals and warnings.";
        var command = new Command("inspect", Description) { _file, _json, _rows, _printMapping, _kind, _meters };
        _reading.AddTo(command);
        command.Validators.Add(result =>
        {
            if (new[] { _json, _rows, _printMapping }.Count(view => result.GetResult(view) is { Implicit: false }) > 1)
            {
                result.AddError("Give only one of --json, --readings and --print-mapping.");
            }
        });
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(_file);
        var kind = parsed.GetRequiredValue(_kind);
        var options = _reading.Options(parsed);
        if (kind != Readings && (options.Mapping is not null || parsed.GetValue(_printMapping)))
        {
            throw new CommandException("Mappings are for files of readings only.");
        }

        var described = FleetFiles.LoadMeters(parsed.GetValue(_meters), ReadOptions.None);
        DateTimeZone? ZoneOf(string id) =>
            described.GetValueOrDefault(id) is { TimeZone: not null } meter ? meter.Zone() : null;

        var context = new ReadContext { ZoneOf = ZoneOf };
        if (parsed.GetValue(_printMapping))
        {
            PrintMapping(path, options, context);
            return;
        }

        var summary = parsed.GetValue(_json) ? InspectView.Json : InspectView.Summary;
        Report(kind, path, options, context, parsed.GetValue(_rows) ? InspectView.Rows : summary);
    }
}
