using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse.Prediction;

/// <summary>
/// What a meter is expected to use in each interval of an event. The service stores it, so its property names are
/// fixed.
/// </summary>
/// <param name="PastEvents">The meter's own events that it was made from.</param>
/// <param name="Adjusted">Whether the load on the event's own day went into it.</param>
/// <param name="BaselineKwh">Null where there are no ordinary days.</param>
/// <param name="Correlation">Of its errors with those of other meters.</param>
internal sealed record MeterPrediction(
    Intervals Intervals,
    double[] ReducedKwh,
    double[] P10Kwh,
    double[] P90Kwh,
    double[]? BaselineKwh,
    DateOnly[] BaselineDays,
    int PastEvents,
    bool Adjusted,
    double Correlation,
    Note[] Notes
)
{
    /// <summary>The latest past events on which a method is tried again, to learn its weights and its errors.</summary>
    private const int Replays = 20;

    /// <param name="peers">
    /// How the meter's group responds. Only <c>auto</c> asks, and only where there is a baseline.
    /// </param>
    public static Answer<MeterPrediction> Of(
        EventHistory history,
        string method,
        Func<GroupResponse> peers,
        BlendSettings? settings = null
    )
    {
        var now = history.Now;
        var past = history.Past;
        var baseline = history.Baseline.Value;
        var blend = method == ReductionMethods.Auto ? new AutoBlend(history, settings ?? BlendSettings.Default) : null;
        var group = blend is not null && baseline is not null ? peers() : GroupResponse.None;
        var own = blend is null ? null : MeterResponse.Of(history, now.Strategy);
        var borrowed = own is null ? group.Borrow(now.Strategy) : null;
        if (past.Length == 0 && borrowed is null)
        {
            return history.HasNoImport
                ? NoImport.Note
                : new Note(
                    "no-past-events",
                    "The meter has no earlier event with all its "
                        + $"readings{(blend is null ? "" : ", and nothing could be borrowed from its group")}. Call "
                        + "a trial event first."
                );
        }

        var replayed = new List<(double[], double[])>();
        for (var i = Math.Max(1, past.Length - Replays); i < past.Length; i++)
        {
            replayed.Add(
                (blend?.Replay(past[i], past[..i]) ?? PastAverage.Of(method, past[i], past[..i]).Kwh, past[i].Kwh)
            );
        }

        var average = blend is null ? PastAverage.Of(method, now, past) : null;
        var response =
            blend is null ? null
            : own is not null ? group.Shrink(own)
            : borrowed ?? MeterResponse.Of(history, null);
        double[]? fromBaseline = response is null
            ? null
            : [.. baseline!.Kwh.Zip(response.ReductionKwh(baseline.Kwh, history.Cover), (usual, less) => usual - less)];
        var kwh = Array.ConvertAll(
            average?.Kwh ?? (borrowed is null ? blend!.Predict(fromBaseline) : fromBaseline!),
            value => Math.Max(0, value)
        );
        var scatter = double.Hypot(baseline?.Scatter ?? 0, (borrowed?.Spread ?? 0) * kwh.Average());
        var (p10, p90) = ErrorBand.Around(kwh, replayed, scatter);

        var adjusted =
            average is not null ? average.Factor is not null
            : borrowed is not null ? baseline!.Adjustment is not null
            : double.IsFinite(now.Level);
        Note?[] notes =
        [
            history.HasNoImport ? NoImport.Note : null,
            adjusted ? Held(average) : Unadjusted(history),
            StrategyNote(history, average is not null, borrowed is not null),
            .. history.Notes(),
        ];
        return new MeterPrediction(
            history.Intervals,
            history.WithoutLift(kwh),
            history.WithoutLift(p10),
            history.WithoutLift(p90),
            baseline is null ? null : history.WithoutLift(baseline.Kwh),
            baseline?.Days ?? [],
            borrowed is null ? average?.Events ?? past.Length : 0,
            adjusted,
            group.Errors.Correlation,
            [.. notes.OfType<Note>()]
        );
    }

    private static Note? Held(PastAverage? average) =>
        average?.Factor is PastAverage.LargestFactor or 1 / PastAverage.LargestFactor
            ? new Note(
                "morning-unusual",
                "The morning is far from those of the past events. The adjustment is held to a factor of "
                    + $"{PastAverage.LargestFactor}."
            )
            : null;

    private static Note Unadjusted(EventHistory history) =>
        history.HasZeroMorning || history.Now.MorningMean == 0
            ? new Note("zero-morning", "The prediction is unadjusted: the hours before the event read zero.")
            : new Note(
                "unadjusted",
                double.IsNaN(history.Now.MorningMean)
                    ? "The prediction is unadjusted: the morning before the event has not been read, or lies "
                        + "in another event."
                    : "The prediction is unadjusted: the past events' mornings are missing or zero."
            );

    private static Note? StrategyNote(EventHistory history, bool isAverage, bool isBorrowed) =>
        history.Past.Count(past => past.Strategy == history.Now.Strategy) switch
        {
            _ when isBorrowed => new Note(
                "borrowed",
                "The meter has no measured response to this strategy. That of other meters in its group is "
                    + "applied to its own baseline."
            ),
            _ when history.Now.Strategy is null => null,
            0 => new Note(
                "strategy-untried",
                "The meter has never been called with this strategy, so its events with other strategies are used."
            ),
            < PastAverage.FewestAlike and var count when isAverage && count < history.Past.Length => new Note(
                "strategy-rare",
                $"Only {count} past event(s) had this strategy, so those with other strategies are used too."
            ),
            _ => null,
        };
}
