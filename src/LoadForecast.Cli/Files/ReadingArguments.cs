using System.CommandLine;
using LoadForecast.Client;
using LoadForecast.Formats;
using LoadForecast.Formats.Mappings;

namespace LoadForecast.Cli.Files;

/// <summary>The options that settle what a file leaves open, for every verb that reads one.</summary>
internal sealed class ReadingArguments
{
    private readonly (string Name, Option<string> Option)[] _options =
    [
        Define(
            "timeZone",
            "--time-zone",
            "ZONE",
            "The IANA zone, such as Europe/London, of times without an offset and of meters without a zone."
        ),
        Define("unit", "--unit", "kWh|Wh|MWh|kW|W|MW", "The unit of the values, if the file states none."),
        Define(
            "stamps",
            "--stamps",
            "start|end",
            "Which end of its interval a timestamp marks, if the file does not say."
        ),
        Define(
            "dateOrder",
            "--date-order",
            "dmy|mdy",
            "Whether the day or the month comes first, if the dates do not show it."
        ),
        Define("interval", "--interval", "MINUTES", "The length of the intervals, if the rows are too few to show it."),
        Define(
            "clock",
            "--clock",
            "wall|standard",
            "Whether times follow their zone's clock changes, or stay in its winter time."
        ),
        Define("column", "--column", "NAME", "The column that holds the readings, or the temperature."),
        Define("meterId", "--meter-id", "ID", "The meter's id, if the file names none."),
    ];

    public Option<string> MappingOption { get; } =
        new("--mapping")
        {
            HelpName = "FILE",
            Description = "A JSON file that states the layout, in place of any guessing.",
        };

    public static Mapping LoadMapping(string path) => InputFile.Read(path, stream =>
        {
            // A byte more than the limit is enough to be refused by it.
            var text = new char[MappingJson.MostBytes + 1];
            stream.Position = 0;
            return MappingJson.Parse(new string(text, 0, new StreamReader(stream).ReadBlock(text)));
        });

    public void AddTo(Command command)
    {
        command.Options.Add(MappingOption);
        foreach (var (_, option) in _options)
        {
            command.Options.Add(option);
        }
    }

    /// <summary>The options that were given, except the mapping.</summary>
    public UploadOptions ForUpload(ParseResult parsed)
    {
        var given = Given(parsed);
        return new UploadOptions
        {
            TimeZone = given.GetValueOrDefault("timeZone"),
            Unit = given.GetValueOrDefault("unit"),
            Stamps = given.GetValueOrDefault("stamps"),
            DateOrder = given.GetValueOrDefault("dateOrder"),
            Interval = int.TryParse(given.GetValueOrDefault("interval"), out var minutes) ? minutes : null,
            Clock = given.GetValueOrDefault("clock"),
            Column = given.GetValueOrDefault("column"),
            MeterId = given.GetValueOrDefault("meterId"),
        };
    }

    public ReadOptions Options(ParseResult parsed)
    {
        if (!ReadOptions.TryParse(Given(parsed), out var options, out var error))
        {
            throw new CommandException(error);
        }

        return parsed.GetValue(MappingOption) is { } path ? options with { Mapping = LoadMapping(path) } : options;
    }

    private static (string, Option<string>) Define(string name, string flag, string placeholder, string description)
    {
        var option = new Option<string>(flag) { HelpName = placeholder, Description = description };
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var token] && !ReadOptions.TryParse([new(name, token.Value)], out _, out var error))
            {
                result.AddError($"{flag}: {error}");
            }
        });
        return (name, option);
    }

    /// <summary>By the names that the HTTP API uses.</summary>
    private Dictionary<string, string> Given(ParseResult parsed) =>
        _options
            .Where(each => parsed.GetValue(each.Option) is not null)
            .ToDictionary(each => each.Name, each => parsed.GetValue(each.Option)!);
}
