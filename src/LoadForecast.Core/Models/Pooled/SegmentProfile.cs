using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Pooled;

/// <summary>
/// The spread of the last four weeks' load over the sampled meters of a segment, by <see cref="LocalHour.Slot"/>.
/// </summary>
/// <param name="Segment">Null for all the sampled meters.</param>
internal sealed record SegmentProfile(string? Segment, int Meters, Estimate[] Slots)
{
    /// <summary>Fewer would be a poor guide, and would show one household's habits to others.</summary>
    private const int FewestMeters = 3;

    private const int RecentHours = 28 * 24;

    /// <summary>A profile for each segment in the sample, and one for all its meters if it is the fleet's.</summary>
    public static SegmentProfile[] Of(PooledSample sample)
    {
        var segments = sample
            .Windows.GroupBy(window => window.History.Meter.Segment)
            .Where(segment => segment.Key is not null && segment.Count() >= FewestMeters);
        var profiles = segments.Select(segment => Of(segment.Key, [.. segment])).ToList();
        if (sample.Segment is null && sample.Windows.Count >= FewestMeters)
        {
            profiles.Add(Of(null, [.. sample.Windows]));
        }

        return [.. profiles];
    }

    private static SegmentProfile Of(string? segment, LoadWindow[] windows)
    {
        var bySlot = windows.SelectMany(RecentReadings).ToLookup(hour => hour.Slot, hour => hour.Kwh);

        Estimate SpreadAt(int slot)
        {
            var kwh = bySlot.Contains(slot) ? bySlot[slot] : bySlot.SelectMany(hours => hours);
            return Estimate.OfSample([.. kwh.Order()]);
        }

        return new SegmentProfile(segment, windows.Length, [.. Enumerable.Range(0, LocalHour.Slots).Select(SpreadAt)]);
    }

    private static IEnumerable<(int Slot, double Kwh)> RecentReadings(LoadWindow window) =>
        Enumerable
            .Range(0, window.Length)
            .TakeLast(RecentHours)
            .Where(window.IsRead)
            .Select(i => (window.Hours[i].Slot, window.Kwh[i]));
}
