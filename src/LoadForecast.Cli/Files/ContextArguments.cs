using System.CommandLine;
using LoadForecast.Formats;

namespace LoadForecast.Cli.Files;

/// <summary>A file that describes the meters or their surroundings, and the mapping to read it with.</summary>
internal sealed record ContextPath(string Path, Mapping? Mapping = null);

internal sealed record ContextPaths(
    ContextPath? Meters = null,
    ContextPath? Weather = null,
    ContextPath? Events = null,
    ContextPath? Network = null,
    ContextPath? Inputs = null
)
{
    public string?[] All => [Meters?.Path, Weather?.Path, Events?.Path, Network?.Path, Inputs?.Path];
}

/// <summary>The options that name one such file and its mapping.</summary>
internal sealed class ContextOption(string kind, string description)
{
    public Option<string> File { get; } = new($"--{kind}") { HelpName = "FILE", Description = description };

    public Option<string> Mapping { get; } =
        new($"--{kind}-mapping")
        {
            HelpName = "FILE",
            Description = $"A JSON file that states the layout of --{kind}.",
        };

    public void AddTo(Command command)
    {
        command.Options.Add(File);
        command.Options.Add(Mapping);
        command.Validators.Add(result =>
        {
            if (result.GetResult(Mapping) is not null && result.GetResult(File) is null)
            {
                result.AddError($"{Mapping.Name} needs {File.Name}.");
            }
        });
    }

    public ContextPath? Given(ParseResult parsed) =>
        parsed.GetValue(File) is { } path ? WithMapping(parsed, path) : null;

    public ContextPath WithMapping(ParseResult parsed, string path) =>
        new(path, parsed.GetValue(Mapping) is { } mapping ? ReadingArguments.LoadMapping(mapping) : null);
}

/// <summary>The options that name all of those files.</summary>
internal sealed class ContextArguments
{
    public ContextOption Meters { get; } =
        new(
            "meters",
            "Meters: meter_id, and any of group, segment, time_zone, holidays, model, "
                + "active_from, active_to, latitude and longitude."
        );

    public ContextOption Weather { get; } =
        new(
            "weather",
            "Weather: timestamp, temperature_c, and any of humidity_pct, precipitation_mm, ghi_wm2 and group."
        );

    public ContextOption Events { get; } =
        new("events", "Demand-response events: start, end, strategy, and meter_id or group.");

    public ContextOption Network { get; } =
        new("network", "The tree of groups: group, and any of parent, capacity_kw, latitude and longitude.");

    public ContextOption Inputs { get; } =
        new(
            "inputs",
            "Series that are known ahead: timestamp, optionally group or meter_id, and columns such as price or closed."
        );

    public void AddTo(Command command) =>
        Array.ForEach([Meters, Weather, Events, Network, Inputs], option => option.AddTo(command));

    public ContextPaths Paths(ParseResult parsed) =>
        new(
            Meters.Given(parsed),
            Weather.Given(parsed),
            Events.Given(parsed),
            Network.Given(parsed),
            Inputs.Given(parsed)
        );
}
