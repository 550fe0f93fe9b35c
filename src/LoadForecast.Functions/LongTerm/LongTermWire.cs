using LoadForecast.Core;
using LoadForecast.Core.LongTerm;
using Riok.Mapperly.Abstractions;

namespace LoadForecast.Functions.LongTerm;

/// <summary>Outlooks and scenarios as the API gives and takes them.</summary>
[Mapper]
internal static partial class LongTermWire
{
    public static partial Wire.LongTermForecast ToWire(this Outlook outlook, string id);

    public static partial Wire.LongTermSeason ToWire(this OutlookSeason season);

    public static partial IReadOnlyList<Wire.Note> ToWire(this IReadOnlyList<CodedNote> notes);

    public static Wire.ScenarioForecast ToWire(this ScenarioResult result, string group)
    {
        var changed = result.Changed.ToWire(group);
        return new()
        {
            Months = changed.Months,
            Seasons = changed.Seasons,
            Notes = changed.Notes,
            Baseline = result.Unchanged.ToWire(group),
            Room = RoomOf(result.Room),
        };
    }

    /// <returns>Null if there is none.</returns>
    public static string? Problem(this Wire.NewScenario wanted) =>
        wanted switch
        {
            { Months: < 1 or > Months.Most } => $"'months' must be from 1 to {Months.Most}.",
            _ when wanted.Patterns.Contains(null) => "No pattern may be null.",
            _ => wanted.Changes().Problem(),
        };

    public static partial Scenario Changes(this Wire.NewScenario wanted);

    private static partial Wire.HostingRoom? RoomOf(ScenarioRoom? room);
}
