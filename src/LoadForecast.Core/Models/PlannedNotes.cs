using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

/// <summary>What a forecast says of its events and overrides.</summary>
internal static class PlannedNotes
{
    public static Note Overridden { get; } =
        new("overridden", "An operator has overridden some hours, here or in a member.");

    public static Note Borrowed { get; } =
        new(
            "event-borrowed",
            "The meter has no measured response to an event's strategy, so that of its group is used."
        );

    public static Note FromFew { get; } = new("event-few-peers", "The borrowed response is that of under five meters.");

    public static Note Unknown { get; } =
        new(
            "event-unknown",
            "Neither the meter nor its group has a measured response to an event's strategy. "
                + "The event widens the interval, and leaves the mean as it is."
        );

    public static Note Withheld { get; } =
        new(
            "event-withheld",
            "The events are left out. Only a few neighbours have a measured response, and the forecast would show it."
        );

    public static bool IsOfEvents(Note note) => note.Code.StartsWith("event-", StringComparison.Ordinal);
}
