using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Forecasts;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.Training;

/// <summary>
/// Draws the bounded samples that pooled models train on: the same meters each time, whatever order they came in.
/// </summary>
internal sealed class SampleLoader(MeterDirectory directory, Fleet fleet, ContextLoader contexts)
{
    /// <summary>The meters looked at to fill the samples.</summary>
    private const int MostCandidates = 4000;
    private const int MostSegments = 20;
    private const int FewestHours = 14 * 24;

    /// <summary>Meters with enough readings to train on, in the order in which samples take them.</summary>
    /// <param name="bySegment">Looks on after the fleet's own sample is full, to fill those of the segments.</param>
    public async Task<List<PlacedMeter>> CandidatesAsync(bool bySegment, CancellationToken cancel)
    {
        var lowest = new PriorityQueue<MeterEntry, ulong>();
        await foreach (var entry in directory.ListAsync(MeterInfo.AllGroup, cancel))
        {
            lowest.Enqueue(entry, ~PooledSample.Rank(entry.Id));
            if (lowest.Count > MostCandidates)
            {
                lowest.Dequeue();
            }
        }

        var candidates = new List<PlacedMeter>();
        foreach (
            var entries in lowest
                .UnorderedItems.OrderByDescending(item => item.Priority)
                .Select(item => item.Element)
                .Chunk(2 * PooledSample.MostMeters)
        )
        {
            if (bySegment || candidates.Count < PooledSample.MostMeters)
            {
                candidates.AddRange(
                    (await fleet.ReadAsync(entries, cancel)).Where(meter =>
                        meter.Record.Forecast?.Quality.Hours >= FewestHours
                    )
                );
            }
        }

        return candidates;
    }

    /// <summary>The largest segments among the candidates.</summary>
    public static IEnumerable<string> SegmentsOf(List<PlacedMeter> candidates) =>
        candidates
            .Select(meter => meter.Record.Info().Segment)
            .OfType<string>()
            .CountBy(segment => segment)
            .OrderByDescending(segment => segment.Value)
            .Take(MostSegments)
            .Select(segment => segment.Key);

    /// <param name="segment">Null for every meter.</param>
    public async Task<PooledSample> LoadAsync(List<PlacedMeter> candidates, string? segment, CancellationToken cancel)
    {
        const long Span = (PooledSample.Days + 1L) * UnixTime.Day;
        var chosen = candidates
            .Where(meter => segment is null || meter.Record.Info().Segment == segment)
            .Take(PooledSample.MostMeters)
            .ToList();
        var context = await contexts.LoadAsync([.. chosen.Select(meter => meter.Record)], cancel, Span);
        var histories = new List<MeterHistory>();

        // The pipeline reports a meter whose readings are damaged; here it is only left out.
        var failures = new MeterFailures();
        foreach (var cohort in chosen.GroupBy(meter => meter.Cohort.Number, meter => meter.Record))
        {
            var readingsOf = await fleet
                .Cohort(cohort.Key)
                .ReadingsAsync(cohort, meter => (meter.HistoryEnd()!.Value - Span, meter.HistoryEnd()!.Value), cancel);
            histories.AddRange(
                cohort
                    .Select(meter => failures.Try(meter.Id, () => context.HistoryOf(meter, readingsOf(meter))))
                    .OfType<MeterHistory>()
            );
        }

        return new PooledSample(histories, segment);
    }
}
