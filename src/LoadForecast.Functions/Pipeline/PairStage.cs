using System.Security.Cryptography;
using LoadForecast.Core.Models;
using LoadForecast.Core.Pairing;
using LoadForecast.Core.Quality;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Pipeline;

/// <summary>
/// Looks at a cohort whole: scores issued forecasts against new readings, refits the meters that have drifted or are due, pairs
/// what is new, stores every forecast whose inputs have changed, and leaves the cohort's share of the totals.
/// </summary>
internal sealed class PairStage(
    Fleet fleet,
    CohortLoader loader,
    ServingModels serving,
    ForecastCache cache,
    TotalsStore totals,
    WorkLedger ledger
) : IStage
{
    public WorkKind Kind => WorkKind.Pair;

    public async Task RunAsync(Job job, CancellationToken cancel)
    {
        var cohort = fleet.Cohort(job.Key.Cohort());
        if (await ledger.FindAsync(WorkKey.Fit(cohort.Number), cancel) is { Error: null })
        {
            // That fit would overtake whatever is written now. It owes this work again when it ends, but it may be ending already.
            job.Postpone(TimeSpan.FromSeconds(1));
            return;
        }

        var shareVersion = await totals.ShareVersionAsync(cohort.Number, cancel);
        var stored = await cohort.MetersAsync(cancel);
        var context = await loader.ContextAsync([.. stored.Select(meter => meter.Value)], cancel);
        var pooled = await serving.CurrentAsync(cancel);
        var failures = new MeterFailures();
        var loaded = await LoadAsync(
            cohort,
            stored.FindAll(meter => meter.Value.Fit is not null),
            context,
            failures,
            cancel
        );
        var members = Paired(
            failures.TryEach(loaded, member => member.Id, member => Scored(member, context, pooled), cancel)
        );

        // Pooled models exist only once the fleet has readings, and so an origin for the meters that have none.
        var fleetOrigin = (await totals.SummaryAsync(cancel))?.Origin ?? 0;
        var byId = members.ToDictionary(member => member.Id);
        var updates = failures.TryEach(
            members,
            member => member.Id,
            member => Update(member, byId, context, pooled, fleetOrigin),
            cancel
        );
        var changes = updates.Select(update => update.Change).OfType<MeterChange>().ToList();
        var overtaken = await cohort.WriteAsync(changes, cancel);

        // Also when nothing was written: an earlier attempt may have stopped between its writes and this.
        await cache.NoteChangeAsync(cancel);
        var made = changes.Except(overtaken).ToList();
        Telemetry.Fits.Add(made.Count(change => byId[change.After.Id].Refitted));
        Telemetry.Forecasts.Add(made.Count(change => change.Forecast is not null));
        Telemetry.Drifts.Add(
            made.Count(change => change.After.Live?.DriftedAt != change.Before!.Value.Live?.DriftedAt)
        );

        // A meter that failed, or has not been fitted yet, counts in its group as missing.
        var absent = stored
            .Select(meter => meter.Value)
            .ExceptBy(updates.Select(update => update.Record.Id), meter => meter.Id);
        var share = CohortShare.Of([
            .. updates.Select(update => (update.Record, update.History, update.Forecast)),
            .. absent.Select(meter => (meter, context.HistoryOf(meter, []), (MeterForecast?)null)),
        ]);
        if (!await totals.TrySaveShareAsync(cohort.Number, share, shareVersion, cancel) || overtaken.Count > 0)
        {
            job.Postpone(TimeSpan.Zero);
        }

        job.Then(WorkKey.Totals);
        failures.ThrowIfAny();
    }

    private static async Task<List<Member>> LoadAsync(
        Cohort cohort,
        List<Stored<MeterRecord>> meters,
        MeterContext context,
        MeterFailures failures,
        CancellationToken cancel
    )
    {
        var ids = meters.ConvertAll(meter => meter.Value.Id);
        var (fitRows, forecastRows) = (cohort.FitRowsAsync(ids, cancel), cohort.ForecastRowsAsync(ids, cancel));
        var histories = CohortLoader.HistoriesAsync(cohort, meters.Select(meter => meter.Value), context, cancel);
        await Task.WhenAll(fitRows, forecastRows, histories);
        var (fits, forecasts, historyOf) = (await fitRows, await forecastRows, await histories);

        // A meter without its fit was deleted since its row was read.
        return failures.TryEach(
            meters,
            meter => meter.Value.Id,
            meter =>
                !fits.TryGetValue(meter.Value.Id, out var fit)
                    ? null
                    : new Member(
                        meter,
                        historyOf(meter.Value),
                        FittedMeter.FromBytes(fit.Data),
                        fit.Data,
                        forecasts.TryGetValue(meter.Value.Id, out var issued)
                            ? ForecastRecord.Decode(issued.Data).Forecast
                            : null
                    ),
            cancel
        );
    }

    /// <remarks>The refit is done here because its readings are at hand: on most days some meter drifts, and the fit stage would read the cohort again.</remarks>
    private static Member Scored(Member member, MeterContext context, Serving pooled)
    {
        var (meter, history) = (member.Stored.Value, member.History);
        var live =
            member.Issued is { Model: not ModelNames.SegmentProfile } issued && history.Origin > issued.Origin
                ? (meter.Live ?? LiveScore.None).With(issued, history)
                : meter.Live;
        var drifted = live?.DriftedAt != meter.Live?.DriftedAt && history.Origin > meter.Fit!.Origin;
        if (
            !drifted
            && (history.Origin == meter.Fit!.Origin || !MeterFitter.RefitIsDue(member.Fit, history, context.Options))
        )
        {
            return member with { Live = live };
        }

        // By way of its bytes, so that the forecast is the one that a later run would make from storage.
        var bytes = MeterFitter.Fit(history, pooled.Models, context.Options).ToBytes();
        return member with { Live = live, Fit = FittedMeter.FromBytes(bytes), FitBytes = bytes, Refitted = true };
    }

    /// <summary>Pairs all when one of them has come, gone or been corrected, so that the order of arrival does not matter; else only the refitted.</summary>
    private static List<Member> Paired(List<Member> members)
    {
        var ids = members.Select(member => member.Id).ToHashSet();
        var all = !members.TrueForAll(member =>
            member.Stored.Value.Fit!.Paired && member.Fit.Pairings.All(pairing => ids.Contains(pairing.PartnerId))
        );
        if (!all && !members.Exists(member => member.Refitted))
        {
            return members;
        }

        var fits = CohortPairing.Pair([.. members.Select(member => (member.History, member.Fit))], place =>
            all || members[place].Refitted
        );
        return
        [
            .. members.Zip(fits, (member, fit) =>
                member.Fit.Pairings.SequenceEqual(fit.Pairings)
                    ? member
                    : member with
                    {
                        Fit = fit,
                        FitBytes = fit.ToBytes(),
                        PairedAnew = true,
                    }
            ),
        ];
    }

    private static Outcome Update(
        Member member,
        Dictionary<string, Member> cohort,
        MeterContext context,
        Serving pooled,
        long fleetOrigin
    )
    {
        var (meter, history) = (member.Stored.Value, member.History);
        var deviation =
            member.Fit.Partner is { } pairing && cohort[pairing.PartnerId] is var partner
                ? Forecaster.DeviationBefore(partner.Fit, partner.History, history.Origin)
                : null;
        var inputs = context.ForecastInputs(
            meter,
            history.Origin,
            FormattableString.Invariant(
                $"{Convert.ToHexString(SHA256.HashData(member.FitBytes))} {deviation} {pooled.Version}"
            )
        );
        if (meter.Forecast?.Inputs == inputs && meter.Fit!.Paired && !member.Refitted)
        {
            return new Outcome(meter, history, member.Issued, null);
        }

        var forecast =
            meter.Months.Length > 0
                ? Forecaster.Forecast(member.Fit, history, pooled.Models, deviation)
                : pooled.Models.ForecastWithoutReadings(history.Meter, fleetOrigin);
        var after = meter with
        {
            Fit = (
                member.Refitted
                    ? new FitState(history.Origin, context.FitInputs(meter, history.Origin, pooled))
                    : meter.Fit!
            ) with
            {
                Paired = true,
            },
            Forecast = new ForecastState(
                inputs,
                forecast?.Origin,
                forecast?.Model,
                DataQuality.Of(
                    history,
                    meter.FirstStart(),
                    meter.ImportEnd() > meter.HistoryEnd() ? meter.ImportEnd() : null
                )
            ),
            Live = member.Live,
        };

        // Totals are made from the forecast as it is stored, so that they do not depend on which run computed it.
        var bytes = forecast is null ? null : new ForecastRecord(meter.Info(), forecast).Encode();
        var change = new MeterChange(member.Stored, after)
        {
            Fit = member.Refitted || member.PairedAnew ? member.FitBytes : null,
            Forecast = bytes,
        };
        return new Outcome(after, history, bytes is null ? null : ForecastRecord.Decode(bytes).Forecast, change);
    }

    /// <param name="Issued">The forecast that is stored.</param>
    private sealed record Member(
        Stored<MeterRecord> Stored,
        MeterHistory History,
        FittedMeter Fit,
        byte[] FitBytes,
        MeterForecast? Issued
    )
    {
        public string Id => Stored.Value.Id;

        public LiveScore? Live { get; init; }

        public bool Refitted { get; init; }

        /// <summary>Its pairings differ from those stored.</summary>
        public bool PairedAnew { get; init; }
    }

    private sealed record Outcome(
        MeterRecord Record,
        MeterHistory History,
        MeterForecast? Forecast,
        MeterChange? Change
    );
}
