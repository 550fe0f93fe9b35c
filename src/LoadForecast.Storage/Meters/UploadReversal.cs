using LoadForecast.Formats.Series;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Meters;

/// <summary>What was taken back of one meter.</summary>
/// <param name="Replaced">Where the upload had replaced other readings, which are now missing too.</param>
internal sealed record MeterReversal(string Id, int Readings, List<(long From, long To)> Replaced);

/// <summary>
/// Takes back the readings that are still one upload's own. It goes a month at a time, and can be repeated if it is cut
/// short.
/// </summary>
/// <param name="stamp">The upload's place in the order of uploads.</param>
/// <param name="span">Holds the times of all of its values, in Unix seconds. Both ends are included.</param>
internal sealed class UploadReversal(long stamp, (long From, long To) span)
{
    /// <param name="ids">The upload's meters; null to look at all of the cohort's.</param>
    /// <returns>Those that lost something, in order of id.</returns>
    public async Task<List<MeterReversal>> RunAsync(Cohort cohort, string[]? ids, CancellationToken cancel)
    {
        var meters = ids is null
            ? await cohort.MetersAsync(cancel)
            : [.. (await cohort.MetersAsync(ids, cancel)).Values];
        var holdings = meters
            .SelectMany(meter => meter.Value.Months.Where(IsInSpan), (meter, month) => (meter.Value.Id, month.Month))
            .GroupBy(holding => holding.Month, holding => holding.Id)
            .OrderBy(month => month.Key);

        var taken = new List<MeterReversal>();
        foreach (var month in holdings)
        {
            taken.AddRange(await OfMonthAsync(cohort, month.Key, [.. month], cancel));
        }

        return [.. taken.GroupBy(part => part.Id).OrderBy(parts => parts.Key, StringComparer.Ordinal).Select(Joined)];
    }

    private static MeterReversal Joined(IGrouping<string, MeterReversal> parts)
    {
        var spans = new List<(long From, long To)>();
        foreach (var next in parts.SelectMany(part => part.Replaced).Order())
        {
            if (spans is [.., var last] && next.From <= last.To)
            {
                spans[^1] = (last.From, Math.Max(last.To, next.To));
            }
            else
            {
                spans.Add(next);
            }
        }

        return new MeterReversal(parts.Key, parts.Sum(part => part.Readings), spans);
    }

    /// <summary>A meter that is left with nothing forgets the zone that it took from a file, which may be the wrong one.</summary>
    private static MeterRecord WithoutAdoptedZone(MeterRecord meter) =>
        meter.Months.Length == 0 && meter.Attributes.GetValueOrDefault(MeterField.TimeZone) is { Stamp: 0 }
            ? meter with
            {
                Attributes = meter.Attributes.Remove(MeterField.TimeZone),
            }
            : meter;

    private static (long From, long To) IntervalOf(RawValue raw) =>
        raw.InnerTime < raw.Time ? (raw.Time - raw.Seconds, raw.Time) : (raw.Time, raw.Time + raw.Seconds);

    private bool IsInSpan(MonthSummary month) => month.End >= span.From && month.First <= span.To;

    private async Task<List<MeterReversal>> OfMonthAsync(
        Cohort cohort,
        int month,
        List<string> ids,
        CancellationToken cancel
    )
    {
        var done = new List<MeterReversal>();
        while (ids.Count > 0)
        {
            var meters = (await cohort.MetersAsync(ids, cancel)).Values;
            var rows = await cohort.MonthRowsAsync(meters.SelectMany(meter => RowsNeeded(meter.Value, month)), cancel);
            var steps = meters.Select(meter => StepOf(meter, month, rows)).OfType<Step>().ToList();
            var overtaken = await cohort.WriteAsync(steps.Select(step => step.Change), cancel);
            ids = overtaken.ConvertAll(change => change.After.Id);
            done.AddRange(steps.Select(step => step.Taken).ExceptBy(ids, taken => taken.Id));
        }

        return done;
    }

    private static IEnumerable<(string Id, int Month)> RowsNeeded(MeterRecord meter, int month) =>
        meter
            .Months.Where(summary => summary.Month == month)
            .SelectMany(summary => DerivedReadings.MonthsNeeded(meter, summary.First, summary.End, hasRawValues: false))
            .Append(month)
            .Distinct()
            .Select(needed => (meter.Id, needed));

    /// <returns>Null if nothing in the month is the upload's.</returns>
    private Step? StepOf(Stored<MeterRecord> stored, int month, Dictionary<(string Id, int Month), Row> rows)
    {
        var months = new MeterMonths(stored.Value, rows);
        var before = months.All.GetValueOrDefault(month, ReadingMonth.Empty);
        var raw = Array.FindAll(before.Raw, value => value.Stamp == stamp);
        var given = before.Given.Where(IsOwn);
        var derived = before.Derived.Where(IsOwn);
        if (raw.Length == 0 && given.IsEmpty && derived.IsEmpty)
        {
            return null;
        }

        var summary = before.Summary(month);
        months.Update(month, content => content.WithoutUpload(stamp));
        DerivedReadings.Renew(months, summary.First, summary.End);
        foreach (var deletion in stored.Value.Deletions ?? [])
        {
            months.UpdateAll(content => content.Without(deletion));
        }

        var values = given.Import.Concat(given.Export).Concat(derived.Import).Concat(derived.Export).ToList();
        List<(long, long)> replaced =
        [
            .. given
                .Import.Concat(given.Export)
                .Where(value => value.IsReplacement)
                .Select(value => (value.Start, value.End)),
            .. raw.Where(value => value.IsReplacement).Select(IntervalOf),
        ];
        var change = months.ToChange(stored);
        return new Step(
            change with
            {
                After = WithoutAdoptedZone(change.After),
            },
            new MeterReversal(stored.Value.Id, values.DistinctBy(value => value.Start).Count(), replaced)
        );
    }

    private bool IsOwn(StoredValue value) => value.Stamp == stamp;

    private sealed record Step(MeterChange Change, MeterReversal Taken);
}
