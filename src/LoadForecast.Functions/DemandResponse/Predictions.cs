using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Core.DemandResponse.Prediction;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>How a prediction is to be made.</summary>
internal sealed record Outlook(string Method, BaselineQuery Baseline);

/// <summary>Predicts stored meters, and keeps what was predicted for an event.</summary>
internal sealed class Predictions(
    LoadReader reader,
    PredictionStore store,
    EventStore events,
    Fleet fleet,
    TimeProvider clock
)
{
    /// <summary>The members of a group, in order of id, among which peers are looked for.</summary>
    private const int PeersSearched = 500;

    /// <summary>Predicts from the readings that ended by the start, whenever it is asked.</summary>
    public async Task<List<Answer<MeterPrediction>>> MakeAsync(
        IReadOnlyList<PlacedMeter> meters,
        Period period,
        Func<string, string?> strategyOf,
        Outlook outlook,
        CancellationToken cancel
    )
    {
        var rule = outlook.Baseline.Rule;
        var peers = new Dictionary<string, GroupResponse>();
        var groups = meters
            .Where(meter => outlook.Method == ReductionMethods.Auto && MayHaveBaseline(meter, period, rule))
            .Select(meter => meter.Record.Info().AsOf(period.Start).Group);
        foreach (var group in groups.Distinct().Take(ResponseLimits.Groups))
        {
            peers[group ?? ""] = await PeersAsync(group, period, rule, cancel);
        }

        Answer<MeterPrediction> Predict(MeterLoad load) =>
            EventHistory.Of(load, period, strategyOf(load.Meter.Id), rule) is var history && history.IsRefused
                ? history.Reason
                : MeterPrediction.Of(history.Value, outlook.Method, () =>
                    peers.GetValueOrDefault(load.Meter.Group ?? "", GroupResponse.None)
                );

        var spanOf = LoadReader.Before(period, EventHistory.MostEvents, ResponseLimits.HistoryDays(meters.Count));
        return await reader.MapAsync(
            meters,
            period,
            spanOf,
            Predict,
            cancel,
            withWeather: outlook.Method == ReductionMethods.Similarity
        );
    }

    /// <summary>Until the start, each request predicts anew and that is kept. From then on what was kept stands, and only what is lacking is made.</summary>
    public async Task<List<Answer<KeptPrediction>>> ForEventAsync(
        EventRecord called,
        List<CalledMeter> meters,
        Outlook outlook,
        CancellationToken cancel
    )
    {
        var (variant, now) = ($"{outlook.Method} {outlook.Baseline.Name}", clock.GetUtcNow().ToUnixTimeSeconds());
        var kept = await store.LoadAsync(called.Id, variant, cancel);
        KeptPrediction? KeptFor(CalledMeter meter) =>
            kept.GetValueOrDefault(meter.Id)?.Value is { } found && found.Strategy == meter.Strategy ? found : null;

        // Readings from the event show that it has started, whatever the clock says: a rehearsal may send them early.
        var due = meters.FindAll(meter =>
            Math.Max(now, (meter.Meter.Record.ImportEnd() ?? 0) - 1) < called.Start || KeptFor(meter) is null
        );
        var strategies = due.ToDictionary(meter => meter.Id, meter => meter.Strategy);
        var made = await MakeAsync(
            due.ConvertAll(meter => meter.Meter),
            new Period(called.Start, called.End),
            strategies.GetValueOrDefault,
            outlook,
            cancel
        );
        var changed = (
            from each in due.Zip(made, (meter, answer) => (Meter: meter, Made: answer.Value))
            where
                each.Made is not null
                && !Document.Encode(each.Made).AsSpan().SequenceEqual(Document.Encode(KeptFor(each.Meter)?.Prediction))
            select new KeptPrediction(
                each.Meter.Id,
                each.Meter.Meter.Cohort.Number,
                each.Meter.Strategy,
                now,
                each.Made
            )
        ).ToList();
        if (changed.Count > 0 && !await KeepAsync(called.Id, variant, changed, kept))
        {
            kept = await store.LoadAsync(called.Id, variant, cancel);
            changed.RemoveAll(own => kept.GetValueOrDefault(own.MeterId)?.Value.Strategy == own.Strategy);
        }

        var fresh = changed.ToDictionary(each => each.MeterId);
        var reasons = due.Zip(made).ToDictionary(each => each.First.Id, each => each.Second.Reason);
        return meters.ConvertAll(meter =>
            (fresh.GetValueOrDefault(meter.Id) ?? KeptFor(meter)) is { } found
                ? found
                : (Answer<KeptPrediction>)reasons[meter.Id]!
        );
    }

    private static bool MayHaveBaseline(PlacedMeter meter, Period period, DayRule rule) =>
        meter.Record.ImportEnd() > period.Start - ((rule.LookbackDays + 1L) * UnixTime.Day);

    /// <summary>Peers come from a meter's own group alone, which every key that sees the meter sees too.</summary>
    private async Task<GroupResponse> PeersAsync(string? group, Period period, DayRule rule, CancellationToken cancel)
    {
        var calendar = await events.CalendarAsync(cancel);
        var peers = await fleet
            .ListAsync(group ?? MeterInfo.AllGroup, cancel, pageSize: 100, asOf: period.Start)
            .Take(PeersSearched)
            .Where(peer =>
                peer.Record.Info().AsOf(period.Start) is var info
                && info.Group == group
                && MayHaveBaseline(peer, period, rule)
                && calendar.For(info).Any(past => past.End <= period.Start)
            )
            .Take(GroupResponse.MostPeers)
            .ToListAsync(cancel);
        var spanOf = LoadReader.Before(period, MeterResponse.MostEvents, ResponseLimits.HistoryDays(peers.Count));
        return GroupResponse.Of(
            (
                await reader.MapAsync(
                    peers,
                    period,
                    spanOf,
                    load => Candidate.Of(load, period, rule).Value?.Responses ?? [],
                    cancel
                )
            ).SelectMany(responses => responses)
        );
    }

    private async Task<bool> KeepAsync(
        string eventId,
        string variant,
        List<KeptPrediction> made,
        Dictionary<string, Stored<KeptPrediction>> before
    )
    {
        var saved = await store.TrySaveAsync(eventId, variant, made, before, CancellationToken.None);

        // A deletion that ran meanwhile has missed these rows.
        var present = await fleet.ReadAsync(
            made.ConvertAll(kept => new MeterEntry(kept.MeterId, kept.Cohort)),
            CancellationToken.None
        );
        foreach (var erased in made.ExceptBy(present.Select(meter => meter.Record.Id), kept => kept.MeterId))
        {
            await store.ForgetMeterAsync(erased.MeterId, erased.Cohort, CancellationToken.None);
        }

        if (await events.FindAsync(eventId, CancellationToken.None) is null)
        {
            await store.ForgetEventAsync(eventId, CancellationToken.None);
        }

        return saved;
    }
}
