using LoadForecast.Core.Groups;
using LoadForecast.Core.Pairing;
using LoadForecast.Core.Pooled;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

/// <summary>The forecasts of a fleet.</summary>
/// <param name="Meters">In the order of the histories; null for a meter that cannot be forecast.</param>
/// <param name="Groups">Empty unless they were asked for or needed.</param>
internal sealed record FleetForecast(MeterForecast?[] Meters, GroupForecast[] Groups);

/// <summary>Does for a fleet in memory what the service does through its queues: fit when due, pair, forecast and reconcile.</summary>
internal sealed class FleetForecaster(FitOptions options, Weather weather, int threads)
{
    private readonly ParallelOptions parallel = new() { MaxDegreeOfParallelism = threads };
    private FittedMeter?[] fits = [];
    private PooledModels pooled = PooledModels.None;
    private int fitCount;
    private long fitTicks;

    /// <summary>Replaces the service's rule for when a fit is due.</summary>
    public Func<FittedMeter, MeterHistory, bool>? RefitIsDue { get; init; }

    /// <summary>Called, on any thread, after each fit.</summary>
    public Action? Fitted { get; init; }

    public IReadOnlyList<FittedMeter?> Fits => fits;

    public int FitCount => fitCount;

    /// <summary>The time that all fits took, summed over threads.</summary>
    public TimeSpan FitTime => System.Diagnostics.Stopwatch.GetElapsedTime(0, fitTicks);

    /// <summary>Trains the pooled models that a fleet calls for, and forecasts it once, on all cores.</summary>
    /// <param name="report">Told of progress, on any thread.</param>
    public static FleetForecast TrainAndForecast(
        MeterHistory[] fleet,
        Weather weather,
        FitOptions options,
        int hours,
        bool withGroups,
        bool bySegment = false,
        Action<string>? report = null
    )
    {
        var (threads, fitted) = (Environment.ProcessorCount, 0);
        var asked = fleet.Select(history => options.ModelFor(history.Meter)).ToHashSet();
        fleet = asked.Contains(ModelNames.LstmPaper) ? WithGroupLoads(fleet) : fleet;
        var pooled = PooledModels.None;
        if (asked.SelectMany(ModelNames.PooledFor).Distinct().ToArray() is [_, ..] names)
        {
            var sample = new PooledSample(fleet);
            pooled = PooledTraining.Retrain(
                [.. names.Where(name => sample.IsEnough || asked.Contains(name))],
                [sample],
                pooled,
                threads,
                report
            );
            pooled = bySegment
                ? PooledTraining.Retrain(
                    names,
                    PooledSample.BySegment(fleet).Where(segment => segment.IsEnough),
                    pooled,
                    threads,
                    report
                )
                : pooled;
        }

        var forecaster = new FleetForecaster(options, weather, threads)
        {
            Fitted = () => report?.Invoke($"fitted {Interlocked.Increment(ref fitted)} of {fleet.Length} meters"),
        };
        return forecaster.Forecast(fleet, pooled, hours, withGroups);
    }

    /// <summary>Gives each meter the mean load of its group, which <c>lstm-paper</c> reads.</summary>
    public static MeterHistory[] WithGroupLoads(IReadOnlyList<MeterHistory> fleet)
    {
        var loads = fleet
            .Where(history => !history.IsEmpty)
            .GroupBy(history => history.Meter.Group ?? "")
            .ToDictionary(
                group => group.Key,
                group =>
                {
                    var members = group.OrderBy(history => history.Meter.Id, StringComparer.Ordinal).ToArray();
                    var end = members.Max(history => history.Origin);
                    var hours = (int)Math.Min((end - members.Min(history => history.Start)) / UnixTime.Hour, 3660 * 24);
                    var start = end - ((long)hours * UnixTime.Hour);
                    double Mean(int hour) =>
                        members
                            .Select(history => history.At(start + ((long)hour * UnixTime.Hour)))
                            .Where(double.IsFinite)
                            .DefaultIfEmpty(double.NaN)
                            .Average();
                    return MeterHistory.FromHours(
                        new MeterInfo(group.Key),
                        start,
                        [.. Enumerable.Range(0, hours).Select(Mean)]
                    );
                }
            );
        return
        [
            .. fleet.Select(history => history with { GroupLoad = loads.GetValueOrDefault(history.Meter.Group ?? "") }),
        ];
    }

    /// <summary>Forecasts from each history's origin. A later call must pass the same meters in the same order.</summary>
    public FleetForecast Forecast(
        IReadOnlyList<MeterHistory> fleet,
        PooledModels serving,
        int hours,
        bool withGroups = false
    )
    {
        Refit(fleet, serving);
        var places = fleet.Index().ToDictionary(meter => meter.Item.Meter.Id, meter => meter.Index);
        var origins = fleet.Where(history => !history.IsEmpty).Select(history => history.Origin).Order().ToArray();

        // A member whose readings end before its group's must be forecast further, to reach the group's hours.
        var reconciled = withGroups || fits.Any(fit => fit!.Model == ModelNames.Auto);
        var reach = reconciled && origins.Length > 0 && origins[^1] != origins[0] ? Forecaster.MostHours : hours;
        var forecasts = new MeterForecast?[fleet.Count];
        Parallel.For(0, fleet.Count, parallel, i =>
        {
            var partner = fits[i]!.Partner is { } pairing ? places[pairing.PartnerId] : -1;
            var deviation =
                partner < 0 ? null : Forecaster.DeviationBefore(fits[partner]!, fleet[partner], fleet[i].Origin);
            forecasts[i] = Forecaster.Forecast(fits[i]!, fleet[i], pooled, deviation, reach)
                ?? (
                    fleet[i].IsEmpty && origins.Length > 0
                        ? pooled.ForecastWithoutReadings(fleet[i].Meter, origins[^1], reach)
                        : null
                );
        });
        if (!reconciled)
        {
            return new FleetForecast(forecasts, []);
        }

        var batches = fleet
            .Zip(forecasts)
            .OrderBy(member => member.First.Meter.Group, StringComparer.Ordinal)
            .ThenBy(member => member.First.Meter.Id, StringComparer.Ordinal)
            .Chunk(36);
        var reconciliation = Reconciliation.Of(
            batches.AsParallel().WithDegreeOfParallelism(Math.Min(threads, 512)).SelectMany(GroupPart.Of),
            weather,
            reach
        );
        MeterForecast? Cut(MeterForecast? forecast) =>
            forecast is null ? null : forecast with { Hours = forecast.Hours[..hours] };
        return new FleetForecast(
            [
                .. forecasts.Select(
                    (forecast, i) => forecast is null ? null : Cut(reconciliation.Apply(fleet[i].Meter, forecast))
                ),
            ],
            [.. reconciliation.Groups.Select(group => group with { Forecast = Cut(group.Forecast) })]
        );
    }

    private void Refit(IReadOnlyList<MeterHistory> fleet, PooledModels serving)
    {
        var promoted = !serving.All.SequenceEqual(pooled.All, ReferenceEqualityComparer.Instance);
        (pooled, fits) = (serving, fits.Length == fleet.Count ? fits : new FittedMeter?[fleet.Count]);
        var changed = new bool[fleet.Count];
        Parallel.For(0, fleet.Count, parallel, i =>
        {
            if (
                promoted
                || fits[i] is not { CanForecast: true } fit
                || (RefitIsDue?.Invoke(fit, fleet[i]) ?? MeterFitter.RefitIsDue(fit, fleet[i], options))
            )
            {
                var began = System.Diagnostics.Stopwatch.GetTimestamp();
                fits[i] = MeterFitter.Fit(fleet[i], pooled, options);
                changed[i] = fits[i]!.CanForecast;
                Interlocked.Add(ref fitTicks, System.Diagnostics.Stopwatch.GetTimestamp() - began);
                Interlocked.Add(ref fitCount, changed[i] ? 1 : 0);
                Fitted?.Invoke();
            }
        });
        var cohorts = Enumerable
            .Range(0, fleet.Count)
            .OrderBy(i => fleet[i].Meter.Id, StringComparer.Ordinal)
            .Chunk(CohortPairing.LargestCohort);
        Parallel.ForEach(
            cohorts.Where(cohort => cohort.Any(i => changed[i] && ModelNames.UsesPartner(fits[i]!.Model))),
            parallel,
            cohort =>
            {
                foreach (
                    var (i, paired) in cohort.Zip(CohortPairing.Pair([.. cohort.Select(i => (fleet[i], fits[i]!))]))
                )
                {
                    fits[i] = paired;
                }
            }
        );
    }
}
