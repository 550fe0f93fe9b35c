using System.CommandLine;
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
        Define("column", "--column", "NAME", "The column that holds the readings."),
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

    /// <summary>The options that were given but for the mapping, under the names that the HTTP API uses.</summary>
    public List<KeyValuePair<string, string>> Pairs(ParseResult parsed)
    {
        var pairs = new List<KeyValuePair<string, string>>();
        foreach (var (name, option) in _options)
        {
            if (parsed.GetValue(option) is { } value)
            {
                pairs.Add(new(name, value));
            }
        }

        return pairs;
    }

    public ReadOptions Options(ParseResult parsed)
    {
        if (!ReadOptions.TryParse(Pairs(parsed), out var options, out var error))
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
}
