using System.Collections.Concurrent;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Core.DemandResponse.Prediction;
using LoadForecast.Core.Forecasting.Events;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Forecasts;
using LoadForecast.Storage;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Upgrades;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>Predicts stored meters, and keeps what was predicted for an event.</summary>
internal sealed class Predictions(
    LoadReader reader,
    PredictionStore store,
    EventStore events,
    Fleet fleet,
    ServedForecasts served,
    TimeProvider clock
)
{
    /// <summary>The members of a group, in order of id, among which peers are looked for.</summary>
    private const int PeersSearched = 500;

    private const int GroupsAtOnce = 8;

    /// <summary>Predicts from the readings that ended by the start, whenever it is asked.</summary>
    public async Task<List<Answer<MeterPrediction>>> MakeAsync(
        Caller caller,
        IReadOnlyList<PlacedMeter> meters,
        Period period,
        Func<string, string?> strategyOf,
        PredictionQuery query,
        CancellationToken cancel
    )
    {
        var rule = query.Baseline.Rule;
        var fewestPeers = caller.IsLimited ? EventForecaster.FewestAnonymousPeers : 1;
        var peers = new ConcurrentDictionary<string, GroupResponse>();
        var groups = meters
            .Where(meter => query.Method == ReductionMethods.Auto && MayHaveBaseline(meter, period, rule))
            .Select(meter => meter.Record.Info().AsOf(period.Start).Group);

        await Parallel.ForEachAsync(groups.Distinct(), AtOnce.Most(GroupsAtOnce, cancel), async (group, token) =>
        {
            var responses = await PeersAsync(group, period, query.Baseline, token);
            var byStrategy = responses.GroupBy(response => response.Strategy);
            var tooFew = byStrategy.Where(same => same.Count() < fewestPeers).Select(same => same.Key).ToHashSet();
            peers[group ?? ""] = GroupResponse.Of(responses.Where(response => !tooFew.Contains(response.Strategy)));
        });

        Answer<MeterPrediction> Predict(MeterLoad load)
        {
            if (!load.Meter.IsActiveAt(period.Start))
            {
                return Candidate.NotActive;
            }

            var history = EventHistory.Of(
                load.ForPrediction(query.Baseline.Quantity, period.Start),
                period,
                strategyOf(load.Meter.Id),
                rule
            );
            GroupResponse PeersOfMeter() => peers.GetValueOrDefault(load.Meter.Group ?? "", GroupResponse.None);
            return history.IsRefused ? history.Reason : MeterPrediction.Of(history.Value, query.Method, PeersOfMeter);
        }

        var spanOf = LoadReader.Before(period, EventHistory.MostEvents, ResponseLimits.HistoryDays(meters.Count));
        return await reader.MapAsync(meters, period, spanOf, query.UsesWeather(), Predict, cancel);
    }

    /// <summary>
    /// An event's kept predictions. A limited caller gets one that is borrowed only if it could have borrowed too.
    /// </summary>
    public async Task<List<MeterOutcome>> ForEventAsync(
        Caller caller,
        EventRecord called,
        List<CalledMeter> meters,
        PredictionQuery query,
        CancellationToken cancel
    )
    {
        var outcomes = await KeptAsync(called, meters, query, cancel);
        var borrowers = meters.Where((_, at) => IsBorrowed(outcomes[at].Prediction?.Prediction)).ToList();
        if (!caller.IsLimited || borrowers.Count == 0)
        {
            return outcomes;
        }

        var answers = await MakeAsync(caller, called, borrowers, query, cancel);
        var own = borrowers.Zip(answers).ToDictionary(pair => pair.First.Id, pair => pair.Second);
        MeterOutcome AsAllowed(MeterOutcome kept)
        {
            if (!own.TryGetValue(kept.MeterId, out var answer) || IsBorrowed(answer.Value))
            {
                return kept;
            }

            return answer.IsRefused
                ? kept with
                {
                    Prediction = null,
                    Reason = answer.Reason,
                }
                : kept with
                {
                    Prediction = kept.Prediction! with { Prediction = answer.Value },
                };
        }

        return outcomes.ConvertAll(AsAllowed);
    }

    /// <summary>Notes that a whole prediction has been given. Once its event has started, no meter is added to it.</summary>
    public async Task SealAsync(EventRecord called, PredictionQuery query, List<MeterOutcome> given)
    {
        if (given.Exists(meter => meter.Prediction is not null))
        {
            var unestimated = given
                .Where(meter => meter.Reason is not null)
                .Select(meter => (meter.MeterId, meter.Reason!));
            var hasStarted = clock.GetUtcNow().ToUnixTimeSeconds() >= called.Start;
            await store.SealAsync(called.Id, VariantOf(query), unestimated, hasStarted, CancellationToken.None);
        }
    }

    private static string VariantOf(PredictionQuery query) =>
        $"{query.Method} {query.Baseline.Name}" + (query.Baseline.Quantity == Quantity.Net ? " net" : "");

    private static bool IsBorrowed(MeterPrediction? made) => made?.Notes.Any(note => note.Code == "borrowed") == true;

    private Task<List<Answer<MeterPrediction>>> MakeAsync(
        Caller caller,
        EventRecord called,
        List<CalledMeter> meters,
        PredictionQuery query,
        CancellationToken cancel
    )
    {
        var strategies = meters.ToDictionary(meter => meter.Id, meter => meter.Strategy);
        var placed = meters.ConvertAll(meter => meter.Meter);
        return MakeAsync(caller, placed, called.Period(), strategies.GetValueOrDefault, query, cancel);
    }

    /// <summary>
    /// Until the start, each request predicts anew and that is kept. From then on what was kept stands, and what is
    /// lacking is made only until the whole has been given. It is the same whoever asks.
    /// </summary>
    private async Task<List<MeterOutcome>> KeptAsync(
        EventRecord called,
        List<CalledMeter> meters,
        PredictionQuery query,
        CancellationToken cancel
    )
    {
        var variant = VariantOf(query);
        var now = clock.GetUtcNow().ToUnixTimeSeconds();
        var kept = await store.LoadAsync(called.Id, variant, meters.Select(meter => meter.Id), cancel);
        var sealedReasons = await store.SealedReasonsAsync(called.Id, variant, cancel);

        // Readings from the event show that it has started, whatever the clock says: a rehearsal may send them early.
        bool HasStarted(CalledMeter meter) => now >= called.Start || meter.Meter.Record.ImportEnd() > called.Start;
        KeptPrediction? KeptFor(CalledMeter meter) =>
            kept.GetValueOrDefault(meter.Id)?.Value is { } found
            && (HasStarted(meter) || found.Strategy == meter.Strategy)
                ? found
                : null;

        var due = meters.FindAll(meter => !HasStarted(meter) || (KeptFor(meter) is null && sealedReasons is null));
        var answers = await MakeAsync(Caller.Owner, called, due, query, cancel);
        await FollowForecastsAsync(answers, due, called.Period(), query, cancel);

        var reasons = new Dictionary<string, Note>();
        var changed = new List<KeptPrediction>();
        foreach (var (meter, answer) in due.Zip(answers))
        {
            if (answer.IsRefused)
            {
                reasons[meter.Id] = answer.Reason;
            }
            else if (!AreAlike(answer.Value, KeptFor(meter)?.Prediction))
            {
                changed.Add(new KeptPrediction(meter.Id, meter.Meter.Cohort.Number, meter.Strategy, now, answer.Value));
            }
        }

        if (changed.Count > 0 && !await KeepAsync(called.Id, variant, changed, kept))
        {
            // Another request has kept its own first, and those stand.
            kept = await store.LoadAsync(called.Id, variant, meters.Select(meter => meter.Id), cancel);
            changed.RemoveAll(own => kept.GetValueOrDefault(own.MeterId)?.Value.Strategy == own.Strategy);
        }

        var fresh = changed.ToDictionary(each => each.MeterId);
        return meters.ConvertAll(meter =>
        {
            var prediction = fresh.GetValueOrDefault(meter.Id) ?? KeptFor(meter);
            var reason = prediction is null
                ? reasons.GetValueOrDefault(meter.Id) ?? sealedReasons?.Invoke(meter.Id)
                : null;
            return new MeterOutcome(meter.Id, meter.Strategy, prediction, reason);
        });
    }

    /// <summary>With <c>auto</c>, a meter whose forecast has the event is predicted to use what that forecast says.</summary>
    private async Task FollowForecastsAsync(
        List<Answer<MeterPrediction>> answers,
        List<CalledMeter> meters,
        Period period,
        PredictionQuery query,
        CancellationToken cancel
    )
    {
        var followers = meters
            .Index()
            .Where(meter =>
                query.Method == ReductionMethods.Auto
                && !answers[meter.Index].IsRefused
                && meter.Item.Meter.Record.Forecast?.Origin <= period.Start
            );
        foreach (var same in followers.GroupBy(meter => meter.Item.Meter.Cohort.Number).ToList())
        {
            var rows = await fleet.Cohort(same.Key).ForecastRowsAsync(same.Select(meter => meter.Item.Id), cancel);
            foreach (var (at, meter) in same.Where(meter => rows.ContainsKey(meter.Item.Id)))
            {
                var forecast = await served.ReconciledAsync(ServedLayouts.ReadForecast(rows[meter.Id].Data), cancel);
                answers[at] = answers[at].Value!.Following(forecast, period, query.Baseline.Quantity);
            }
        }
    }

    private static bool AreAlike(MeterPrediction made, MeterPrediction? kept) =>
        Document.Json(made).AsSpan().SequenceEqual(Document.Json(kept));

    private static bool MayHaveBaseline(PlacedMeter meter, Period period, DayRule rule) =>
        meter.Record.ImportEnd() > period.Start - ((rule.LookbackDays + 1L) * UnixTime.Day);

    /// <returns>The response of each meter of the group to each strategy that it has been measured under.</returns>
    private async Task<List<MeterResponse>> PeersAsync(
        string? group,
        Period period,
        BaselineQuery baseline,
        CancellationToken cancel
    )
    {
        var rule = baseline.Rule;
        var members = fleet
            .ListAsync(group ?? MeterInfo.AllGroup, cancel, pageSize: 100, asOf: period.Start)
            .Take(PeersSearched)
            .Where(peer => peer.Record.Info().AsOf(period.Start).Group == group && MayHaveBaseline(peer, period, rule));
        var peers = await reader
            .WhereEventsAsync(members, calls => calls.Any(past => past.End <= period.Start))
            .Take(GroupResponse.MostPeers)
            .ToListAsync(cancel);

        var spanOf = LoadReader.Before(period, MeterResponse.MostEvents, ResponseLimits.HistoryDays(peers.Count));
        var candidates = await reader.MapAsync(
            peers,
            period,
            spanOf,
            baseline.UsesWeather(),
            load => Candidate.Of(load.ForPrediction(baseline.Quantity, period.Start), period, rule),
            cancel
        );
        return [.. candidates.SelectMany(candidate => candidate.Value?.Responses ?? [])];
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
