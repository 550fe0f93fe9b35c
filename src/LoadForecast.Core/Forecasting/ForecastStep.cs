using LoadForecast.Core.Forecasting.Events;
using LoadForecast.Core.Forecasting.Pairing;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting;

/// <summary>
/// The one step that the service, the verbs and the library all take for a cohort: score the old forecasts against new
/// readings, refit what is due or has drifted, pair, and forecast. It asks only for the meters that it needs.
/// </summary>
internal sealed record ForecastStep(FitOptions Options, PooledModels Pooled)
{
    public int Hours { get; init; } = Forecaster.MostHours;

    /// <summary>Where the forecast of a meter without readings starts, in Unix seconds; null to give it none.</summary>
    public long? FleetOrigin { get; init; }

    /// <summary>Whether partners are sought also where no model uses them, so that they can be reported.</summary>
    public bool AlwaysPair { get; init; } = true;

    /// <summary>Replaces the usual schedule of refits, drift included.</summary>
    public Func<FittedMeter, MeterHistory, bool>? RefitIsDue { get; init; }

    /// <summary>Loads a meter's <see cref="LongHistory"/>, on any thread. Null where histories come whole.</summary>
    public Func<string, MeterHistory>? LoadYears { get; init; }

    /// <summary>Null where nobody will ask for forecasts with events.</summary>
    public EventForecaster? Events { get; init; }

    public ParallelOptions Parallelism { get; init; } = new() { MaxDegreeOfParallelism = Environment.ProcessorCount };

    /// <summary>Told, on any thread, how long each fit took.</summary>
    public Action<FittedMeter, TimeSpan>? OnFit { get; init; }

    /// <summary>Told of a meter that fails, which is then left out. Without it, a failure ends the step.</summary>
    public Action<string, Exception>? OnFailure { get; init; }

    /// <summary>
    /// Asked before each meter's fit or forecast. Once it is true, the meters not yet begun are left out.
    /// </summary>
    public Func<bool> ShouldYield { get; init; } = () => false;

    /// <param name="load">Gives those of the named meters that it can. It is asked for each at most once.</param>
    /// <returns>Every meter that was loaded, and neither failed nor was left out.</returns>
    public IReadOnlyCollection<StepResult> Run(
        IReadOnlyList<CohortMember> cohort,
        Func<IReadOnlyList<string>, IEnumerable<LoadedMeter>> load
    )
    {
        var members = cohort.ToDictionary(member => member.Id);
        var meters = new Dictionary<string, StepResult>();
        var unloaded = members.Keys.ToHashSet();
        void Load(IEnumerable<string> ids)
        {
            if (ids.Where(unloaded.Remove).ToList() is [_, ..] wanted)
            {
                foreach (var meter in load(wanted))
                {
                    meters[meter.Id] = new StepResult(meter);
                }
            }
        }

        Load(cohort.Where(member => member.Change != InputChange.None).Select(member => member.Id));
        var hasYielded = Update(meters, [.. meters.Values], meter => ScoreAndRefit(meter, members[meter.Id].Change));

        // Pairing needs the whole cohort. If time ran out before every meter was handled, a later run does it.
        if (!hasYielded && NeedsPairing(meters.Values, cohort))
        {
            Load(members.Keys);
            Pair(meters, members);
        }

        var due = meters.Values.Where(meter => NeedsForecast(meter, members[meter.Id], meters)).ToList();
        Load(due.Select(meter => meter.State.Fit!.Partner?.PartnerId).OfType<string>());
        Update(meters, due, meter => Forecast(meter, PartnerOf(meter, meters)));
        return meters.Values;
    }

    private static LiveScore? ScoreAgainstNewReadings(MeterState state, MeterHistory history)
    {
        var issued = state.Forecast;
        if (issued is null || issued.Model == ModelNames.SegmentProfile || history.Origin <= issued.Origin)
        {
            return state.Live;
        }

        // Without weekends, a forecast's hours are not the clock's.
        if (history.WeekdaysOnly)
        {
            return state.Live;
        }

        var score = (state.Live ?? LiveScore.None).With(issued, history);
        var followsWeather = state.Fit is { } fit && WeatherAllowance.AppliesTo(fit);
        return score with
        {
            ExcessMisses = followsWeather ? WeatherAllowance.Excess(score.ExcessMisses, issued, history) : 0,
        };
    }

    /// <summary>
    /// Everyone is tested when the candidates or their context have changed, so that the order in which files arrive
    /// does not matter. Otherwise only the refitted are, and those whose best candidate was corrected.
    /// </summary>
    private static void Pair(Dictionary<string, StepResult> meters, Dictionary<string, CohortMember> members)
    {
        var fitted = meters.Values.Where(meter => meter.State.Fit is not null).ToList();
        var testsEveryone = fitted.Exists(meter => members[meter.Id].Change == InputChange.Context);
        bool WasCorrected(string id) => members.GetValueOrDefault(id)?.Change == InputChange.Correction;
        bool IsTested(StepResult meter) =>
            testsEveryone
            || meter.Refitted
            || members[meter.Id].CandidatesChanged
            || Array.Exists(meter.State.Fit!.Pairings, pairing => WasCorrected(pairing.PartnerId));

        var fits = CohortPairing.Pair([.. fitted.Select(meter => (meter.Meter.History, meter.State.Fit!))], place =>
            IsTested(fitted[place])
        );
        foreach (var (meter, fit) in fitted.Zip(fits).Where(each => IsTested(each.First)))
        {
            var differs = !meter.State.Fit!.Pairings.SequenceEqual(fit.Pairings);
            meters[meter.Id] = meter.With(meter.State with { Fit = fit }) with
            {
                Paired = true,
                FitChanged = meter.FitChanged || differs,
            };
        }
    }

    private static bool NeedsForecast(StepResult meter, CohortMember member, Dictionary<string, StepResult> meters) =>
        meter.State.Fit is not null
        && (member.Change != InputChange.None || meter.FitChanged || PartnerOf(meter, meters) is { Refitted: true });

    private static StepResult? PartnerOf(StepResult meter, Dictionary<string, StepResult> meters) =>
        meter.State.Fit?.Partner is { } pairing ? meters.GetValueOrDefault(pairing.PartnerId) : null;

    private StepResult ScoreAndRefit(StepResult meter, InputChange change)
    {
        var history = meter.Meter.History;
        var scored = meter.State with { Live = ScoreAgainstNewReadings(meter.State, history) };
        var hasDrifted = scored.Live?.DriftedAt != meter.State.Live?.DriftedAt;
        if (change < InputChange.Correction && scored.Fit is { } fit && !IsDue(fit, history, hasDrifted))
        {
            return meter.With(scored);
        }

        var began = TimeProvider.System.GetTimestamp();
        var refitted = MeterFitter.Fit(history, Pooled, Options, () => LoadYears?.Invoke(meter.Id) ?? history);
        OnFit?.Invoke(refitted, TimeProvider.System.GetElapsedTime(began));
        return meter.With(scored with { Fit = refitted }) with { Refitted = true, FitChanged = true };
    }

    private bool IsDue(FittedMeter fit, MeterHistory history, bool hasDrifted)
    {
        if (history.Origin == fit.Origin)
        {
            return false;
        }

        if (RefitIsDue is not null && fit.CanForecast)
        {
            return RefitIsDue(fit, history);
        }

        return hasDrifted || MeterFitter.RefitIsDue(fit, history, Options);
    }

    private bool NeedsPairing(IEnumerable<StepResult> changed, IReadOnlyList<CohortMember> cohort)
    {
        var refitted = changed.Where(meter => meter.Refitted).Select(meter => meter.State.Fit!);
        return cohort.Any(member => member.CandidatesChanged)
            || refitted.Any(fit => AlwaysPair || ModelCatalogue.UsesPartner(fit.Model));
    }

    private StepResult Forecast(StepResult meter, StepResult? partner)
    {
        var history = meter.Meter.History;
        MeterForecast? forecast = null;
        if (meter.Meter.HasReadings)
        {
            var deviation = partner?.State.Fit is { } partnerFit
                ? Forecaster.DeviationBefore(partnerFit, partner.Meter.History, history.Origin)
                : null;
            forecast = Forecaster.Forecast(
                meter.State.Fit!,
                history,
                Pooled,
                deviation,
                Hours,
                meter.State.Live?.ExcessMisses ?? 0
            );
            forecast = forecast is null ? null : WithPlans(forecast, history, meter.State.Fit!);
        }
        else if (FleetOrigin is { } origin)
        {
            forecast = Pooled.ForecastWithoutReadings(history.Meter, origin, Hours);
        }

        return meter.With(meter.State with { Forecast = forecast }) with
        {
            Renewed = true,
            Replaced = meter.State.Forecast,
        };
    }

    private MeterForecast WithPlans(MeterForecast ordinary, MeterHistory history, FittedMeter fit)
    {
        var planned = Events?.AddTo(ordinary, history, () => LoadYears?.Invoke(history.Meter.Id) ?? history, fit.Inputs)
            ?? ordinary;
        var isReconciled = ordinary.IsReconciled();
        return planned.Overridden(history.Overrides, lead => isReconciled ? ordinary.Hours[lead].AdjustableKwh() : 0);
    }

    /// <summary>Works on some meters in parallel, then replaces each by its result, or drops it if it failed.</summary>
    /// <returns>Whether any was left out for want of time.</returns>
    private bool Update(Dictionary<string, StepResult> meters, List<StepResult> some, Func<StepResult, StepResult> work)
    {
        var results = new StepResult?[some.Count];
        var hasYielded = false;
        Parallel.For(0, some.Count, Parallelism, at =>
        {
            try
            {
                // A fit is never thrown away for want of its forecast, and the first meter always goes ahead.
                var isLeftOut = at > 0 && !some[at].FitChanged && ShouldYield();
                if (isLeftOut)
                {
                    hasYielded = true;
                    return;
                }

                results[at] = work(some[at]);
            }
            catch (Exception failure) when (OnFailure is not null)
            {
                OnFailure(some[at].Id, failure);
            }
        });

        foreach (var (before, after) in some.Zip(results))
        {
            if (after is null)
            {
                meters.Remove(before.Id);
            }
            else
            {
                meters[after.Id] = after;
            }
        }

        return hasYielded;
    }
}
