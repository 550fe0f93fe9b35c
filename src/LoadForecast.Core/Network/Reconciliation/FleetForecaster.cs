using System.Collections.Concurrent;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Forecasting.Events;
using LoadForecast.Core.Forecasting.Explaining;
using LoadForecast.Core.Forecasting.Pairing;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Reconciliation;

/// <summary>The forecasts of a fleet.</summary>
/// <param name="Meters">In the order of the histories; null for a meter that cannot be forecast.</param>
/// <param name="Groups">Empty unless they were asked for or needed.</param>
internal sealed record FleetForecast(MeterForecast?[] Meters, GroupForecast[] Groups)
{
    /// <summary>Null unless they were asked for.</summary>
    public FleetExplanations? Explanations { get; init; }
}

/// <summary>
/// Takes the <see cref="ForecastStep"/> and reconciles for a fleet in memory, keeping the state that the service keeps
/// in storage. Cohorts are filled in order of id, as the service fills them from one file.
/// </summary>
internal sealed class FleetForecaster(FitOptions options, Weather weather, int threads)
{
    private readonly ConcurrentDictionary<string, MeterState> _states = new();
    private string[] _ids = [];
    private PooledModels _pooled = PooledModels.None;
    private FleetTotals? _totals;
    private int _fitCount;
    private int _metersFitted;
    private long _fitTicks;

    /// <summary>Replaces the usual schedule of refits.</summary>
    public Func<FittedMeter, MeterHistory, bool>? RefitIsDue { get; init; }

    /// <summary>
    /// Each forecast reaches at least this far, so that the next can notice drift in all hours between.
    /// </summary>
    public int HoursBetweenForecasts { get; init; }

    /// <summary>For the totals of groups. A backtest changes it from origin to origin.</summary>
    public Weather Weather { get; set; } = weather;

    public GroupTree Tree { get; init; } = GroupTree.Flat;

    /// <summary>Whether the forecasts include the events that have been called.</summary>
    public bool WithEvents { get; init; }

    public Overrides Overrides { get; init; } = Overrides.None;

    /// <summary>Whether the causes of the forecasts are worked out too. It needs <see cref="KeepsFits"/>.</summary>
    public bool Explains { get; init; }

    /// <summary>Told of progress, on any thread.</summary>
    public Action<string>? Report { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>False saves memory where the fleet is forecast only once.</summary>
    public bool KeepsFits { get; init; } = true;

    /// <summary>In the order of the histories that were last forecast.</summary>
    public IReadOnlyList<FittedMeter?> Fits => Array.ConvertAll(_ids, id => _states[id].Fit);

    public int FitCount => _fitCount;

    /// <summary>The time that all fits took, summed over threads.</summary>
    public TimeSpan FitTime => TimeSpan.FromTicks(_fitTicks);

    /// <summary>
    /// Trains the pooled models that a fleet calls for. One that is asked for by name is trained on what there is;
    /// <c>auto</c> waits for enough.
    /// </summary>
    public PooledModels Train(MeterHistory[] fleet, bool bySegment = false)
    {
        var asked = fleet.Select(history => options.ModelFor(history.Meter)).ToHashSet();
        var names = asked.SelectMany(ModelCatalogue.PooledFor).Distinct().ToArray();
        if (names.Length == 0)
        {
            return PooledModels.None;
        }

        var sample = new PooledSample(fleet);
        var trainable = Array.FindAll(names, name => sample.IsEnough || asked.Contains(name));
        var pooled = PooledTraining.Retrain(trainable, [sample], PooledModels.None, threads, Report, Cancellation);
        if (!bySegment)
        {
            return pooled;
        }

        var segments = PooledSample.BySegment(fleet).Where(segment => segment.IsEnough);
        return PooledTraining.Retrain(names, segments, pooled, threads, Report, Cancellation);
    }

    /// <summary>Adds each group's mean load, if some meter's model reads it.</summary>
    public MeterHistory[] WithInputs(MeterHistory[] fleet) =>
        GroupLoads.AddTo(fleet, fleet.Select(history => options.ModelFor(history.Meter)));

    /// <summary>Carries on from fits that were made earlier with these pooled models.</summary>
    public void Resume(PooledModels pooled, IReadOnlyDictionary<string, FittedMeter> fits)
    {
        _pooled = pooled;
        foreach (var (id, fit) in fits)
        {
            _states[id] = MeterState.None with { Fit = fit };
        }
    }

    /// <summary>Forecasts from each history's origin. A later call carries on from this one's fits.</summary>
    public FleetForecast Forecast(
        IReadOnlyList<MeterHistory> fleet,
        PooledModels pooled,
        int hours,
        bool withGroups = false
    )
    {
        // A member whose readings end before its group's must be forecast further, to reach the group's hours.
        var origins = fleet.Where(history => !history.IsEmpty).Select(history => history.Origin).ToHashSet();
        var reach = origins.Count > 1 ? Forecaster.MostHours : hours;
        var step = new ForecastStep(options, pooled)
        {
            Hours = Math.Clamp(HoursBetweenForecasts, reach, Forecaster.MostHours),
            FleetOrigin = origins.Count > 0 ? origins.Max() : null,
            AlwaysPair = false,
            Events = WithEvents ? EventsOf(fleet) : null,
            RefitIsDue = RefitIsDue,
            OnFit = NoteFit,
        };
        StepEachCohort(fleet, step);

        var forecasts = Array.ConvertAll(_ids, id => _states[id].Forecast);
        GroupForecast[] groups = [];
        if (withGroups || _states.Values.Any(state => state.Fit!.Model == ModelNames.Auto))
        {
            Report?.Invoke("adding up the groups");
            var totals = _totals ??= new FleetTotals(Tree, SilenceRule.Default, Overrides, Threads(threads));
            totals.Reconcile(fleet.Zip(forecasts), Weather, pooled, reach);
            forecasts =
            [
                .. fleet.Zip(forecasts, (history, own) => own is null ? null : totals.Apply(history.Meter, own)),
            ];
            groups = [.. totals.Groups];
        }

        MeterForecast? Cut(MeterForecast? forecast) => forecast?.AsServed(WithEvents).Take(hours);

        return new FleetForecast(
            Array.ConvertAll(forecasts, Cut),
            Array.ConvertAll(groups, group => group with { Forecast = Cut(group.Forecast), Past = PastForecasts.None })
        )
        {
            Explanations = Explains ? Explain(fleet, forecasts, groups) : null,
        };
    }

    private static EventForecaster EventsOf(IReadOnlyList<MeterHistory> fleet)
    {
        var peers = fleet
            .Where(history => EventForecaster.CanBePeer(history.Events, history.Origin))
            .OrderBy(history => history.Meter.Id, StringComparer.Ordinal)
            .ToLookup(history => GroupTree.GroupOf(history.Meter));
        return new EventForecaster(group => peers[group].Take(EventForecaster.MostPeers));
    }

    /// <summary>Keeps only the name of the model, which decides whether groups are reconciled.</summary>
    private static MeterState WithoutModels(MeterState state) =>
        state with
        {
            Fit = new FittedMeter(
                state.Fit!.Options,
                state.Fit.Model,
                Reason: "",
                state.Fit.Origin,
                state.Fit.ObservedHours
            ),
        };

    private FleetExplanations Explain(
        IReadOnlyList<MeterHistory> fleet,
        MeterForecast?[] meters,
        GroupForecast[] groups
    )
    {
        Report?.Invoke("explaining the forecasts");
        var causes = new Causes[fleet.Count];
        Parallel.For(0, fleet.Count, Threads(threads), at =>
            causes[at] = Causes.Of(_states[_ids[at]].Fit!, fleet[at], _pooled)
        );
        return new FleetExplanations([.. fleet.Zip(meters, causes)], groups, Tree, WithEvents);
    }

    private ParallelOptions Threads(int count) =>
        new() { MaxDegreeOfParallelism = count, CancellationToken = Cancellation };

    private void StepEachCohort(IReadOnlyList<MeterHistory> fleet, ForecastStep step)
    {
        var hasNewPooledModels = !step.Pooled.All.SequenceEqual(_pooled.All, ReferenceEqualityComparer.Instance);
        _pooled = step.Pooled;
        _ids = [.. fleet.Select(history => history.Meter.Id)];
        var histories = fleet.ToDictionary(history => history.Meter.Id);

        CohortMember MemberOf(string id) =>
            new(id, hasNewPooledModels || !_states.ContainsKey(id) ? InputChange.Context : InputChange.NewData);
        LoadedMeter Load(string id) =>
            new(
                histories[id] with
                {
                    Overrides = Overrides.OfMeter(id),
                },
                _states.GetValueOrDefault(id, MeterState.None)
            );

        // Threads go to whole cohorts where there are enough of them, since each is paired on one thread.
        var cohorts = _ids.Order(StringComparer.Ordinal).Chunk(CohortPairing.LargestCohort).ToList();
        var isByCohort = cohorts.Count >= 2 * threads;
        step = step with { Parallelism = Threads(isByCohort ? 1 : threads) };
        Parallel.ForEach(cohorts, Threads(isByCohort ? threads : 1), cohort =>
        {
            foreach (var result in step.Run(Array.ConvertAll(cohort, MemberOf), ids => ids.Select(Load)))
            {
                _states[result.Id] = KeepsFits ? result.State : WithoutModels(result.State);
            }
        });
    }

    private void NoteFit(FittedMeter fit, TimeSpan time)
    {
        Interlocked.Add(ref _fitTicks, time.Ticks);
        Interlocked.Add(ref _fitCount, fit.CanForecast ? 1 : 0);
        Report?.Invoke($"fitted {Interlocked.Increment(ref _metersFitted)} of {_ids.Length} meters");
    }
}
