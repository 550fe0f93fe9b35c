namespace LoadForecast.Core.DemandResponse.Prediction;

/// <summary>The expected load of some meters together, in one interval.</summary>
/// <param name="BaselineKwh">
/// NaN where no meter has a baseline. A meter without one counts with its expected load, and so with no reduction.
/// </param>
internal readonly record struct PredictedLoad(double ReducedKwh, double P10Kwh, double P90Kwh, double BaselineKwh);

/// <summary>
/// Adds up predictions. Their ranges add as correlated errors do: less than in full, and more than if they were
/// independent.
/// </summary>
internal sealed record PredictionTotal(Intervals Intervals, PredictedLoad[] Points)
{
    public static PredictionTotal Of(IReadOnlyList<MeterPrediction> meters)
    {
        var intervals = Intervals.Coarsest(meters.Select(meter => meter.Intervals));
        var correlation = meters.Select(meter => meter.Correlation).DefaultIfEmpty().Average();
        var hasBaseline = meters.Any(meter => meter.BaselineKwh is not null);
        List<double[]> Aligned(Func<MeterPrediction, double[]> kwhOf) =>
            [.. meters.Select(meter => meter.Intervals.Onto(intervals, kwhOf(meter)))];
        var reduced = Aligned(meter => meter.ReducedKwh);
        var low = Aligned(meter => meter.P10Kwh);
        var high = Aligned(meter => meter.P90Kwh);
        var baselines = Aligned(meter => meter.BaselineKwh ?? meter.ReducedKwh);

        double Reach(List<double[]> bounds, int i)
        {
            double[] reaches = [.. bounds.Zip(reduced, (bound, kwh) => bound[i] - kwh[i])];
            return Math.Sqrt(
                (correlation * Math.Pow(reaches.Sum(), 2)) + ((1 - correlation) * reaches.Sum(reach => reach * reach))
            );
        }

        return new PredictionTotal(
            intervals,
            [
                .. Enumerable
                    .Range(0, intervals.Count)
                    .Select(i =>
                    {
                        var kwh = reduced.Sum(meter => meter[i]);
                        return new PredictedLoad(
                            kwh,
                            Math.Max(low.Sum(meter => meter[i]), kwh - Reach(low, i)),
                            kwh + Reach(high, i),
                            hasBaseline ? baselines.Sum(meter => meter[i]) : double.NaN
                        );
                    }),
            ]
        );
    }
}
