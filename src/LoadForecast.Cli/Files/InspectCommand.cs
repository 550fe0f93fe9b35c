using System.CommandLine;
using LoadForecast.Formats;
using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Kinds;
using LoadForecast.Formats.Mappings;
using NodaTime;

namespace LoadForecast.Cli.Files;

/// <summary>The verb <c>inspect</c>: what was understood of a file.</summary>
internal sealed class InspectCommand
{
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
        DefaultValueFactory = _ => FileKind.Readings,
    }.AcceptOnlyFromAmong(FileKind.Names);
    private readonly ContextOption _meters = new ContextArguments().Meters;
    private readonly ReadingArguments _reading = new();

    public static Command Create() => new InspectCommand().Build();

    private static Mapping GuessOfReadings(string path, ReadOptions options, ReadContext context)
    {
        using var file = InputFile.Read(path, stream =>
            ReadingsFile.Read(stream, path, options, context with { DescribesGuess = true })
        );
        InputFile.Warn(path, file.Warnings);
        using var again = InputFile.Open(path);
        var inferred = InferredMapping.Of(file, mapping =>
            ReadingsFile.Read(again, path, options with { Mapping = mapping }, context)
        ) ?? throw NothingGuessed(path, file.Format);
        if (inferred.Difference is { } difference)
        {
            Console.Error.WriteLine($"warning: {path}: {difference}");
        }

        return inferred.Mapping;
    }

    private static Mapping GuessOf(string path, ContextFile file)
    {
        InputFile.Warn(path, file.Warnings);
        return file.Guess ?? throw NothingGuessed(path, file.Format);
    }

    private static CommandException NothingGuessed(string path, string format) =>
        new($"{path} was read as {format}, in which nothing is guessed, so there is no mapping to print.");

    private Command Build()
    {
        const string Description = "Shows what is understood of a file: its format, meters, totals and warnings.";
        var command = new Command("inspect", Description) { _file, _json, _rows, _printMapping, _kind };
        _meters.AddTo(command);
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
        var described = FleetFiles.LoadMeters(_meters.Given(parsed), ReadOptions.None);
        DateTimeZone? ZoneOf(string id) =>
            described.GetValueOrDefault(id) is { TimeZone: not null } meter ? meter.Zone() : null;

        var context = new ReadContext { ZoneOf = ZoneOf };
        var other =
            kind == FileKind.Readings
                ? null
                : InputFile.Read(path, stream => ContextFile.Read(kind, stream, options, ZoneOf));
        using var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16);
        if (parsed.GetValue(_printMapping))
        {
            output.WriteLine(
                MappingJson.Write(other is null ? GuessOfReadings(path, options, context) : GuessOf(path, other))
            );
            return;
        }

        var summary = parsed.GetValue(_json) ? InspectView.Json : InspectView.Summary;
        var report = new InspectReport(path, output, parsed.GetValue(_rows) ? InspectView.Rows : summary);
        if (other is not null)
        {
            report.Print(other);
            return;
        }

        using var readings = InputFile.Read(path, stream => ReadingsFile.Read(stream, path, options, context));
        report.Print(readings);
    }
}
