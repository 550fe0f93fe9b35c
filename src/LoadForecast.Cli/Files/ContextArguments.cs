using System.CommandLine;

namespace LoadForecast.Cli.Files;

/// <summary>The paths of the files that describe the meters and their surroundings.</summary>
internal sealed record ContextPaths(
    string? Meters = null,
    string? Weather = null,
    string? Events = null,
    string? Network = null
)
{
    public string?[] All => [Meters, Weather, Events, Network];
}

/// <summary>The options that name those files.</summary>
internal sealed class ContextArguments
{
    public Option<string> Meters { get; } =
        new("--meters")
        {
            HelpName = "FILE",
            Description =
                "Meters: meter_id, and any of group, segment, time_zone, holidays, model, "
                + "active_from, active_to, latitude and longitude.",
        };

    public Option<string> Weather { get; } =
        new("--weather")
        {
            HelpName = "FILE",
            Description =
                "Weather: timestamp, temperature_c, and any of humidity_pct, precipitation_mm, ghi_wm2 and group.",
        };

    public Option<string> Events { get; } =
        new("--events")
        {
            HelpName = "FILE",
            Description = "Demand-response events: start, end, strategy, and meter_id or group.",
        };

    public Option<string> Network { get; } =
        new("--network")
        {
            HelpName = "FILE",
            Description = "The tree of groups: group, and any of parent, capacity_kw, latitude and longitude.",
        };

    public void AddTo(Command command)
    {
        command.Options.Add(Meters);
        command.Options.Add(Weather);
        command.Options.Add(Events);
        command.Options.Add(Network);
    }

    public ContextPaths Paths(ParseResult parsed) =>
        new(parsed.GetValue(Meters), parsed.GetValue(Weather), parsed.GetValue(Events), parsed.GetValue(Network));
}
