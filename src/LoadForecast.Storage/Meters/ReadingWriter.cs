using LoadForecast.Formats.Series;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Meters;

/// <summary>Merges one upload's readings into storage.</summary>
/// <param name="stamp">The upload's place in the order of uploads.</param>
/// <param name="timeZone">The zone that the upload was read in, which a meter without one takes as its own.</param>
internal sealed class ReadingWriter(MeterDirectory directory, long stamp, string? timeZone)
{
    // A meter's row and its months go in one transaction, so a long history is written in several rounds.
    private const int MonthsPerRound = 48;
    private const int ValuesPerRound = 45_000;

    /// <param name="meters">What the upload holds for some of the cohort's meters, by id.</param>
    public async Task WriteAsync(
        Cohort cohort,
        IReadOnlyDictionary<string, AssembledMeter> meters,
        CancellationToken cancel
    )
    {
        var left = meters.ToDictionary(meter => meter.Key, meter => IncomingMonth.Of(meter.Value));
        var created = new List<MeterEntry>();
        while (left.Count > 0)
        {
            // In this order: an erasure is noted before its rows go, so a row that is missing here has its note there.
            var stored = await cohort.MetersAsync(left.Keys, cancel);
            var isErased = await directory.ErasedSinceAsync(stamp, cancel);
            left = left.Where(meter => !isErased(meter.Key)).ToDictionary();

            var rounds = left.Select(meter => NextRound(meter.Key, stored.GetValueOrDefault(meter.Key), meter.Value))
                .ToList();
            var rows = await cohort.MonthRowsAsync(rounds.SelectMany(MonthsToLoad), cancel);
            var overtaken = await cohort.WriteAsync(rounds.ConvertAll(round => Merge(round, rows)), cancel);

            foreach (var round in rounds.ExceptBy(overtaken.Select(change => change.After.Id), each => each.Meter.Id))
            {
                left[round.Meter.Id].RemoveRange(0, round.Months.Count);
                if (round.Stored is null)
                {
                    created.Add(new MeterEntry(round.Meter.Id, cohort.Number));
                }
            }

            left = left.Where(meter => meter.Value.Count > 0).ToDictionary();
        }

        await directory.RestoreAsync(created, cancel);
    }

    private MeterChange Merge(Round round, Dictionary<(string Id, int Month), Row> rows)
    {
        var months = new MeterMonths(WithZone(round.Meter), rows);
        var deletions = round.Meter.Deletions ?? [];
        foreach (var incoming in round.Months)
        {
            months.Update(incoming.Month, month => Merge(month, incoming, deletions));
        }

        DerivedReadings.Renew(months, round.First, round.Last);
        foreach (var deletion in deletions)
        {
            months.UpdateAll(month => month.Without(deletion));
        }

        return months.ToChange(round.Stored);
    }

    private static Round NextRound(string id, Stored<MeterRecord>? stored, List<IncomingMonth> incoming)
    {
        var meter = stored?.Value ?? new MeterRecord(id);
        var months = new List<IncomingMonth>();
        var values = 0;
        foreach (var month in incoming.Take(MonthsPerRound).TakeWhile(_ => values < ValuesPerRound))
        {
            months.Add(month);
            values += month.Count + (Array.Find(meter.Months, summary => summary.Month == month.Month)?.Readings ?? 0);
        }

        return new Round(stored, meter, months);
    }

    private static IEnumerable<(string Id, int Month)> MonthsToLoad(Round round)
    {
        var stored = round.Meter.Months.Select(summary => summary.Month);
        var hasRawValues = round.Months[0].RawValues.Count > 0;
        return round
            .Months.Select(incoming => incoming.Month)
            .Intersect(stored)
            .Union(DerivedReadings.MonthsNeeded(round.Meter, round.First, round.Last, hasRawValues))
            .Select(month => (round.Meter.Id, month));
    }

    private ReadingMonth Merge(ReadingMonth month, IncomingMonth incoming, ReadingDeletion[] deletions)
    {
        if (incoming.Readings.Count > 0)
        {
            return month.Merge(incoming.Readings, stamp);
        }

        var stamped = incoming.RawValues.Select(value => value with { Stamp = stamp });
        return month.Merge(stamped.Where(value => !Array.Exists(deletions, deletion => deletion.Covers(value))));
    }

    private MeterRecord WithZone(MeterRecord meter)
    {
        if (timeZone is null || meter.Info().TimeZone is not null)
        {
            return meter;
        }

        // Stamp 0, so that any zone that is stated for the meter wins over it.
        return meter with
        {
            Attributes = meter.Attributes.SetItem(MeterField.TimeZone, new StampedText(timeZone, 0)),
        };
    }

    /// <summary>The months of one meter that go in one transaction.</summary>
    private sealed record Round(Stored<MeterRecord>? Stored, MeterRecord Meter, List<IncomingMonth> Months)
    {
        public long First => Months[0].First;

        public long Last => Months[^1].Last;
    }
}
