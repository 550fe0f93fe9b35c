using System.Text.Json;
using LoadForecast.Cli.Files;
using LoadForecast.Core;
using LoadForecast.Core.Series;

namespace LoadForecast.Cli.Forecasting;

/// <summary>Reads a JSON array of overrides, each as the service takes it.</summary>
internal static class OverridesFile
{
    public static Overrides Load(string path, IReadOnlySet<string> meters, IReadOnlySet<string> groups)
    {
        string? ProblemOf(LoadOverride? stated) =>
            stated switch
            {
                null => "It is null.",
                _ when stated.Problem() is { } problem => problem,
                { MeterId: { } id } when !meters.Contains(id) => $"There is no meter '{id}'.",
                { Group: { } id } when !groups.Contains(id) => $"There is no group '{id}'.",
                _ => null,
            };

        var overrides = JsonFile.Read<LoadOverride?[]>(
            path,
            "an array of overrides, each with 'start' and 'end' in ISO 8601",
            JsonSerializerOptions.Web
        );
        foreach (var (at, stated) in overrides.Index())
        {
            if (ProblemOf(stated) is { } problem)
            {
                throw new CommandException($"{path}, override {at + 1}: {problem}");
            }
        }

        return LoadOverride.All(overrides.OfType<LoadOverride>());
    }
}
