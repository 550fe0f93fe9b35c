using LoadForecast.Core.Models;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Pooled;

/// <summary>The spread of the last four weeks' load over the sampled meters of a segment, by <see cref="LocalHour.Slot"/>.</summary>
/// <param name="Segment">Null for all the sampled meters.</param>
internal sealed record SegmentProfile(string? Segment, int Meters, Estimate[] Slots)
{
    /// <summary>Fewer would be a poor guide, and would show one household's habits to others.</summary>
    private const int FewestMeters = 3;

    public static SegmentProfile[] Of(PooledSample sample) =>
        [
            .. sample
                .Windows.Where(window => window.History.Meter.Segment is not null)
                .GroupBy(window => window.History.Meter.Segment)
                .Select(segment => (segment.Key, Windows: segment.ToArray()))
                .Concat(sample.Segment is null ? [(null, [.. sample.Windows])] : [])
                .Where(segment => segment.Windows.Length >= FewestMeters)
                .Select(segment => Of(segment.Key, segment.Windows)),
        ];

    private static SegmentProfile Of(string? segment, LoadWindow[] windows)
    {
        var bySlot = windows
            .SelectMany(window =>
                Enumerable
                    .Range(0, window.Length)
                    .TakeLast(28 * 24)
                    .Select(i => (window.Hours[i].Slot, Kwh: window.Kwh[i]))
            )
            .Where(hour => !double.IsNaN(hour.Kwh))
            .ToLookup(hour => hour.Slot, hour => hour.Kwh);
        return new SegmentProfile(
            segment,
            windows.Length,
            [
                .. Enumerable
                    .Range(0, LocalHour.Slots)
                    .Select(slot =>
                    {
                        double[] kwh =
                        [
                            .. (bySlot.Contains(slot) ? bySlot[slot] : bySlot.SelectMany(hours => hours)).Order(),
                        ];
                        return new Estimate(
                            kwh.Average(),
                            Sample.Quantile(kwh.AsSpan(), 0.1),
                            Sample.Quantile(kwh.AsSpan(), 0.5),
                            Sample.Quantile(kwh.AsSpan(), 0.9)
                        );
                    }),
            ]
        );
    }
}
