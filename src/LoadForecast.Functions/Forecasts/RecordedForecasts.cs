using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Record;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Upgrades;

namespace LoadForecast.Functions.Forecasts;

/// <summary>Finds the forecast that was being served at an instant, reconciled as it then was.</summary>
internal sealed class RecordedForecasts(TotalsStore totals)
{
    private static readonly DateTimeOffset Ever = new(2200, 1, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>A meter's forecasts on record and the one that it has now, the newest first, not reconciled.</summary>
    public static async Task<List<IssuedForecast>> AllOfAsync(PlacedMeter meter, CancellationToken cancel)
    {
        var (cohort, record) = meter;
        var kept = await cohort.Archive.IssuedByAsync(record.Id, Ever, pageSize: 100, cancel).ToListAsync(cancel);
        var row = (await cohort.ForecastRowsAsync([record.Id], cancel)).GetValueOrDefault(record.Id);
        if (row is not null && record.Forecast?.IssuedAt is { } issuedAt)
        {
            kept.Insert(0, ServedLayouts.ReadForecast(row.Data) with { IssuedAt = issuedAt });
        }

        return kept;
    }

    /// <summary>
    /// Where the exact one was not kept, this gives the last that was issued before it. Failing that it gives the last
    /// of the same day of origin, which was issued later.
    /// </summary>
    public async Task<(IssuedForecast Stored, Wire.ForecastRecord Found)> OfMeterAsync(
        PlacedMeter meter,
        DateTimeOffset time,
        GroupTree tree,
        CancellationToken cancel
    )
    {
        var kept = await AllOfAsync(meter, cancel);
        var issued = kept.Find(each => each.IssuedAt <= time);
        if (
            issued is null
            && meter.Record.Forecast?.FirstIssuedAt <= time
            && kept is [.., var oldest]
            && oldest.IssuedAt - time < TimeSpan.FromDays(1)
        )
        {
            issued = oldest;
        }

        if (issued is null)
        {
            throw NotKept();
        }

        var isExact = issued.IssuedAt <= time && !(issued.ReplacedAt <= time);
        var group = GroupTree.GroupOf(meter.Record.Info().AsOf(time.ToUnixTimeSeconds()));
        var factors = await FactorsAsync(
            tree.Lineage(group, time.ToUnixTimeSeconds()),
            isExact ? time : LastMomentOf(issued),
            cancel
        );
        var isProfile = issued.Forecast.Model == ModelNames.SegmentProfile;
        var forecast = isProfile
            ? factors.FromGroupOrigin(issued.Forecast)
            : factors.Apply(issued.Forecast, issued.Subject);
        return (
            issued with
            {
                Forecast = isExact ? forecast : WithNoteOfInexactness(forecast, issued),
            },
            new Wire.ForecastRecord
            {
                AsOf = time,
                IssuedAt = issued.IssuedAt,
                Exact = isExact,
            }
        );
    }

    public async Task<(GroupForecast Group, Wire.ForecastRecord Found)> OfGroupAsync(
        string id,
        DateTimeOffset time,
        GroupTree tree,
        CancellationToken cancel
    )
    {
        var issued = await GroupAtAsync(id, time, cancel) ?? throw NotKept();
        var factors = await FactorsAsync(tree.Lineage(id, time.ToUnixTimeSeconds()).Skip(1), time, cancel);

        // When a group lost its last member is not on record, so its last forecast may have been withdrawn by then.
        var isGone = await totals.GroupAsync(id, cancel) is null;
        var mayBeWithdrawn = isGone && (await GroupAtAsync(id, Ever, cancel))?.IssuedAt == issued.IssuedAt;
        return (
            factors.Apply(issued.AsGroup()),
            new Wire.ForecastRecord
            {
                AsOf = time,
                IssuedAt = issued.IssuedAt,
                Exact = !mayBeWithdrawn,
            }
        );
    }

    /// <summary>
    /// The last forecast of each of a group's latest local days of origin, the newest first. Each is reconciled as it was
    /// when it was replaced.
    /// </summary>
    public async Task<List<GroupForecast>> DailyOfGroupAsync(
        string id,
        long sinceOrigin,
        GroupTree tree,
        CancellationToken cancel
    )
    {
        var newestFirst = totals
            .Archive.IssuedByAsync(id, Ever, pageSize: 200, cancel)
            .Take(5000)
            .TakeWhile(issued => issued.Forecast.Origin >= sinceOrigin);
        var daily = new List<GroupForecast>();
        var days = new HashSet<long>();
        var replacedAt = Ever;
        await foreach (var issued in newestFirst)
        {
            if (days.Add(LocalCalendar.For(issued.Subject).At(issued.Forecast.Origin).Day))
            {
                var above = await FactorsAsync(tree.Lineage(id).Skip(1), replacedAt, cancel);
                daily.Add(above.Apply(issued.AsGroup()));
            }

            replacedAt = issued.IssuedAt;
        }

        return daily;
    }

    private static ApiException NotKept() =>
        new(404, "forecast-not-kept", "No forecast had been issued by then, or it is no longer kept.");

    private static DateTimeOffset LastMomentOf(IssuedForecast issued) => issued.ReplacedAt ?? Ever;

    private static MeterForecast WithNoteOfInexactness(MeterForecast forecast, IssuedForecast issued)
    {
        var issuedAt = UnixTime.Format(issued.IssuedAt.ToUnixTimeSeconds());
        var note = new Note(
            "not-exact",
            $"The forecast that was being served then was not kept. This one was issued at {issuedAt}."
        );
        return forecast with { Notes = [.. forecast.Notes, note] };
    }

    private ValueTask<IssuedForecast?> GroupAtAsync(string id, DateTimeOffset time, CancellationToken cancel) =>
        totals.Archive.IssuedByAsync(id, time, pageSize: 1, cancel).FirstOrDefaultAsync(cancel);

    private async Task<FactorChain> FactorsAsync(
        IEnumerable<string> groups,
        DateTimeOffset time,
        CancellationToken cancel
    )
    {
        var issued = await Task.WhenAll(groups.Select(group => GroupAtAsync(group, time, cancel).AsTask()));
        return new FactorChain([.. issued.OfType<IssuedForecast>().Select(each => each.AsFactors())]);
    }
}
