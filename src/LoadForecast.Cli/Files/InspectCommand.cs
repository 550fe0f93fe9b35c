using System.CommandLine;
using LoadForecast.Formats;
using LoadForecast.Formats.Containers;
using NodaTime;

namespace LoadForecast.Cli.Files;

/// <summary>The verb <c>inspect</c>: what was understood of a file.</summary>
internal static class InspectCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = $"{Unpacker.KnownFormats}." };
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        var rows = new Option<bool>("--readings")
        {
            Description = "Print every row as it was understood, in the plain form.",
        };
        var kind = new Option<string>("--kind")
        {
            Description = "What the file holds.",
            DefaultValueFactory = _ => "readings",
        };
        kind.AcceptOnlyFromAmong("readings", "meters", "weather", "events");
        var meters = new ContextArguments().Meters;
        var reading = new ReadingArguments();
        var command = new Command(
            "inspect",
            "Shows what is understood of a file: its format, meters, totals and warnings."
        )
        {
            file,
            json,
            rows,
            kind,
            meters,
        };
        reading.AddTo(command);
        command.Validators.Add(result =>
        {
            if (result.GetResult(json) is { Implicit: false } && result.GetResult(rows) is { Implicit: false })
            {
                result.AddError("Give --json or --readings, not both.");
            }
        });
        command.SetAction(parsed =>
        {
            var (path, options) = (parsed.GetRequiredValue(file), reading.Options(parsed));
            var described = FleetFiles.LoadMeters(parsed.GetValue(meters), ReadOptions.None);
            using var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16);
            var report = new InspectReport(
                path,
                output,
                parsed.GetValue(json) ? InspectView.Json
                    : parsed.GetValue(rows) ? InspectView.Rows
                    : InspectView.Summary
            );
            Inspect(
                parsed.GetRequiredValue(kind),
                path,
                options,
                id => described.GetValueOrDefault(id) is { TimeZone: not null } meter ? meter.Zone() : null,
                report
            );
        });
        return command;
    }

    private static void Inspect(
        string kind,
        string path,
        ReadOptions options,
        Func<string, DateTimeZone?> zoneOf,
        InspectReport report
    )
    {
        switch (kind)
        {
            case "meters":
                report.Print(InputFile.Read(path, stream => MetersFile.Read(stream, options)));
                break;
            case "weather":
                report.Print(InputFile.Read(path, stream => WeatherFile.Read(stream, options)));
                break;
            case "events":
                report.Print(InputFile.Read(path, stream => EventsFile.Read(stream, options, zoneOf)));
                break;
            default:
                using (
                    var readings = InputFile.Read(path, stream =>
                        ReadingsFile.Read(stream, path, options, new() { ZoneOf = zoneOf })
                    )
                )
                {
                    report.Print(readings);
                }

                break;
        }
    }
}
