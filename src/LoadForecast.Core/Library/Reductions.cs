using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Core.DemandResponse.Prediction;

namespace LoadForecast.Core;

/// <summary>
/// Demand response for one meter and one event, as the service works it out. The meter's
/// <see cref="MeterData.Events"/> tell which of its earlier days were not ordinary.
/// </summary>
public static class Reductions
{
    /// <summary>The names that <see cref="ReductionOptions.Baseline"/> takes.</summary>
    public static IReadOnlyList<string> Baselines { get; } =
    [.. DayRule.Presets.Keys, ForecasterBaseline.Name, ControlGroup.Name];

    /// <summary>The names that <see cref="ReductionOptions.Method"/> takes.</summary>
    public static IReadOnlyList<string> Methods => ReductionMethods.All;

    /// <summary>Predicts the load during an event, from the readings that ended by its start.</summary>
    /// <exception cref="ArgumentException">
    /// The input is not valid, or the baseline is one for settlement only.
    /// </exception>
    public static EventPrediction Predict(MeterData meter, EventWindow window, ReductionOptions? options = null)
    {
        options ??= new ReductionOptions();
        var period = Checked(window, options);
        if (DayRule.Presets.GetValueOrDefault(options.Baseline) is not { AdjustAfterHours: 0 } rule)
        {
            throw new ArgumentException($"The baseline '{options.Baseline}' is for settlement only.", nameof(options));
        }

        var loads = LoadsOf(meter, options)
            .ConvertAll(load => load.ForPrediction(LibraryInput.QuantityOf(options.Quantity), period.Start));
        GroupResponse Peers() =>
            GroupResponse.Of(
                loads
                    .Where(load => load.Events.Any(past => past.End <= period.Start))
                    .Take(GroupResponse.MostPeers)
                    .SelectMany(load => Candidate.Of(load, period, rule).Value?.Responses ?? [])
            );

        var history = EventHistory.Of(loads[0], period, window.Strategy, rule);
        var answer = history.IsRefused ? history.Reason : MeterPrediction.Of(history.Value, options.Method, Peers);
        if (answer.IsRefused)
        {
            return new EventPrediction([], PastEvents: 0, CodedNote.Of([answer.Reason]));
        }

        var made = answer.Value;
        PredictedInterval IntervalAt(double kwh, int at) =>
            new(
                StartOf(made.Intervals, at),
                StartOf(made.Intervals, at + 1),
                kwh,
                made.P10Kwh[at],
                made.P90Kwh[at],
                made.BaselineKwh?[at]
            );

        return new EventPrediction([.. made.ReducedKwh.Select(IntervalAt)], made.PastEvents, CodedNote.Of(made.Notes));
    }

    /// <summary>
    /// Holds the load during an event against its baseline. Before the event, it gives the baseline alone.
    /// </summary>
    /// <exception cref="ArgumentException">The meter, the window or an option is not valid.</exception>
    public static EventSettlement Settle(MeterData meter, EventWindow window, ReductionOptions? options = null)
    {
        options ??= new ReductionOptions();
        var period = Checked(window, options);
        var loads = LoadsOf(meter, options).ConvertAll(load => load.As(LibraryInput.QuantityOf(options.Quantity)));
        var method = options.Baseline switch
        {
            ForecasterBaseline.Name => ForecasterBaseline.Of,
            ControlGroup.Name => new ControlGroup(loads.Skip(1), period, DayRule.Default).BaselineOf,
            var preset => DayBaseline.By(DayRule.Presets[preset]),
        };

        var done = MeterSettlement.Of(loads[0], period, method);
        SettledInterval IntervalAt(Settled kwh, int at) =>
            new(
                StartOf(done.Intervals, at),
                StartOf(done.Intervals, at + 1),
                OrNull(kwh.BaselineKwh),
                OrNull(kwh.ActualKwh)
            );

        return new EventSettlement(
            [.. done.Points.Select(IntervalAt)],
            OrNull(done.Total.ReductionKwh),
            done.Baseline?.Days ?? [],
            done.IsProvisional,
            CodedNote.Of(done.Notes)
        );
    }

    private static Period Checked(EventWindow window, ReductionOptions options)
    {
        var period = new Period(window.Start.ToUnixTimeSeconds(), window.End.ToUnixTimeSeconds());
        if (period.Hours <= 0)
        {
            throw new ArgumentException("An event must end after it starts.", nameof(window));
        }

        var problem = options switch
        {
            { Quantity: EnergyFlow.Export } => "The quantity must be import or net load.",
            _ when !Baselines.Contains(options.Baseline) => $"The baselines are {string.Join(", ", Baselines)}.",
            _ when !Methods.Contains(options.Method) => $"The methods are {string.Join(", ", Methods)}.",
            _ => null,
        };
        return problem is null ? period : throw new ArgumentException(problem, nameof(options));
    }

    /// <returns>The meter's load, and then those of the other meters.</returns>
    private static List<MeterLoad> LoadsOf(MeterData meter, ReductionOptions options)
    {
        var weather = LibraryInput.WeatherOf(options.Weather);
        var others = LibraryInput.Checked(options.OtherMeters.Where(other => other.Id != meter.Id));
        return [.. LibraryInput.Checked([meter]).Concat(others).Select(each => each.Load(weather))];
    }

    private static DateTimeOffset StartOf(Intervals intervals, int at) =>
        DateTimeOffset.FromUnixTimeSeconds(intervals.StartOf(at));

    private static double? OrNull(double kwh) => double.IsNaN(kwh) ? null : kwh;
}
