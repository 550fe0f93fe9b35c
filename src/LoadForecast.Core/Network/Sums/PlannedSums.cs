using LoadForecast.Core.Models;

namespace LoadForecast.Core.Network.Sums;

/// <summary>For each UTC hour, the sums of what is planned for some meters and groups.</summary>
internal sealed class PlannedSums
{
    /// <summary>One for each of <see cref="PlannedHour.Values"/>.</summary>
    public HourlySums[] Channels { get; } =
    [.. Enumerable.Range(0, PlannedHour.ValueCount).Select(_ => new HourlySums())];

    /// <returns>Null where nothing is planned in those hours.</returns>
    public PlannedHour[]? From(long firstHour, int hours)
    {
        if (Array.TrueForAll(Channels, channel => channel.IsEmpty))
        {
            return null;
        }

        PlannedHour At(int lead) =>
            PlannedHour.FromValues(
                Array.ConvertAll(Channels, channel => channel[firstHour + lead] / GroupSums.UnitsPerKwh)
            );
        PlannedHour[] planned = [.. Enumerable.Range(0, hours).Select(At)];
        return Array.Exists(planned, hour => hour != default) ? planned : null;
    }

    /// <param name="sign">1 to add, -1 to take away.</param>
    public void Add(long firstHour, IEnumerable<PlannedHour> hours, int sign = 1)
    {
        var values = hours.Select(hour => hour.Values()).ToList();
        foreach (var (place, channel) in Channels.Index())
        {
            channel.Add(firstHour, [.. values.Select(hour => sign * GroupSums.Units(hour[place]))]);
        }
    }

    /// <summary>Makes the overrides' changes final, so that reconciliation no longer moves them.</summary>
    public void Fix() => Channels[PlannedHour.PlaceOfAdjustable].Clear();

    /// <summary>Puts a group's own hours, reconciled and overridden, in place of the sums of its members'.</summary>
    public void Replace(long firstHour, PlannedHour[] hours)
    {
        Add(firstHour, From(firstHour, hours.Length) ?? [], sign: -1);
        Add(firstHour, hours);
    }
}
