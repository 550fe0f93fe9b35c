using LoadForecast.Core.DemandResponse.Prediction;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse.Planning;

/// <summary>
/// By what share of its baseline a meter has reduced under one strategy, as settlement measures it, and how surely.
/// </summary>
/// <param name="Events">The events that it was measured on; 0 if it is borrowed.</param>
/// <param name="Spread">The standard deviation of an interval's share in a new event.</param>
internal sealed record MeterResponse(string? Strategy, int Events, double Share, double Spread)
{
    /// <summary>The latest past events that a response is measured on.</summary>
    public const int MostEvents = 30;

    /// <summary>
    /// What each interval adds to <see cref="Share"/>, as a response sets in or fades; null if nothing.
    /// </summary>
    public double[]? Shape { get; init; }

    /// <summary>The meter's mean baseline in the event that is being planned.</summary>
    public double BaselineKw { get; init; }

    /// <summary>Each event's errors by interval, in units of their own spread.</summary>
    public (long Start, float[] Errors)[] Residuals { get; init; } = [];

    /// <param name="strategy">Null for all strategies together.</param>
    /// <returns>Null where no such event has a baseline.</returns>
    public static MeterResponse? Of(EventHistory history, string? strategy)
    {
        AlignedEvent[] trials =
        [
            .. history
                .Past.TakeLast(MostEvents)
                .Where(past =>
                    (strategy is null || past.Strategy == strategy) && past.PriorBaseline?.Sum() > 0 && past.Weight > 0
                ),
        ];

        if (trials.Length == 0 || history.Baseline.Value is not { } baseline)
        {
            return null;
        }

        var cover = history.Cover;
        var count = history.Cover.Length;
        var events = trials.Length;
        double[] reduced =
        [
            .. cover.Select((_, i) => trials.Sum(trial => trial.Weight * (trial.Baseline![i] - trial.Kwh[i]))),
        ];
        double[] exposed =
        [
            .. cover.Select((part, i) => part * trials.Sum(trial => trial.Weight * trial.PriorBaseline![i])),
        ];
        var share = reduced.Sum() / exposed.Sum();
        double[] shape = [.. exposed.Select((kwh, i) => kwh > 0 ? (reduced[i] / kwh) - share : 0)];
        double[][] Errors() =>
            Array.ConvertAll(trials, trial =>
                Scale(trial.PriorBaseline!)
                    .Select(
                        (scale, i) =>
                            (
                                trial.Baseline![i]
                                - trial.Kwh[i]
                                - ((share + shape[i]) * cover[i] * trial.PriorBaseline![i])
                            ) / scale
                    )
                    .ToArray()
            );

        // The shape is kept only so far as it stands out from the noise between intervals (James–Stein).
        var noise =
            events < 2
                ? double.PositiveInfinity
                : Errors().Sum(errors => errors.Sum(error => error * error) - (count * Math.Pow(errors.Average(), 2)))
                    / (events * (events - 1.0));
        var kept = shape.Sum(each => each * each) is > 0 and var seen ? Math.Max(0, 1 - (noise / seen)) : 0;
        shape = Array.ConvertAll(shape, each => each * kept);

        // The scatter of ordinary days counts as one more event. Until three are seen, the response itself is taken to
        // vary by a third.
        var errors = Errors();
        var meanWeight = trials.Average(trial => trial.Weight);
        var squares = errors
            .Zip(trials, (each, trial) => trial.Weight / meanWeight * each.Average(error => error * error))
            .Sum();
        var scatter = baseline.Unadjusted.Average() is > 0 and var level ? baseline.Scatter / level : 0;
        var variance =
            ((squares + (scatter * scatter)) / events)
            + (events < PastAverage.FewestAlike ? Math.Pow(share / 3, 2) / events : 0);
        var unit = Math.Sqrt(squares / events);
        return new MeterResponse(strategy, events, share, Math.Sqrt(variance * (1 + (1.0 / events))))
        {
            Shape = shape,
            BaselineKw = baseline.Kwh.Average() * UnixTime.Hour / history.Intervals.Seconds,
            Residuals =
                events > 1 && unit > 1e-9
                    ?
                    [
                        .. trials.Zip(errors, (trial, each) =>
                            (trial.Start, Array.ConvertAll(each, error => (float)(error / unit)))
                        ),
                    ]
                    : [],
        };
    }

    /// <param name="cover">The share of each interval that lies in the event.</param>
    public double[] ReductionKwh(double[] baseline, double[] cover) =>
        [.. baseline.Select((kwh, i) => kwh * cover[i] * Math.Min(1, Share + (Shape?[i] ?? 0)))];

    /// <summary>The standard deviation of each interval's reduction.</summary>
    public double[] SpreadKwh(double[] baseline) => Array.ConvertAll(Scale(baseline), scale => scale * Spread);

    /// <summary>Errors grow with the load, but do not vanish with it.</summary>
    private static double[] Scale(double[] baseline)
    {
        var mean = baseline.Average();
        return Array.ConvertAll(baseline, kwh => (kwh + mean) / 2);
    }
}
