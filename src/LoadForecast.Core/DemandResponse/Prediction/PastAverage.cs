using System.Numerics.Tensors;

namespace LoadForecast.Core.DemandResponse.Prediction;

/// <summary>
/// The averages of past events: equal, by recency or by similarity, each with the morning adjustment.
/// </summary>
/// <param name="Factor">The morning adjustment; null where none could be made.</param>
internal sealed record PastAverage(double[] Kwh, int Events, double? Factor)
{
    /// <summary>A strategy's own events are used alone once there are this many.</summary>
    public const int FewestAlike = 3;

    /// <summary>
    /// Beyond this factor either way, one of the mornings is next to nothing, and their ratio says little.
    /// </summary>
    public const double LargestFactor = 10;

    private const double RecencyDays = 60;

    public static PastAverage Of(string method, AlignedEvent now, AlignedEvent[] past)
    {
        past = Array.FindAll(past, each => each.Strategy == now.Strategy) is { Length: >= FewestAlike } alike
            ? alike
            : past;
        var weights = method switch
        {
            ReductionMethods.Recency => Falling(Array.ConvertAll(past, each => each.DaysFrom(now) / RecencyDays)),
            ReductionMethods.Similarity => Falling([
                .. Relative(past, now.DistanceTo)
                    .Zip(Relative(past, each => Math.Abs(each.Celsius - now.Celsius)), double.Hypot),
            ]),
            _ => Array.ConvertAll(past, _ => 1.0),
        };
        var ratio = now.MorningMean / Mean(past, weights, each => each.MorningMean);
        double? factor =
            ratio > 0 && double.IsFinite(ratio) ? Math.Clamp(ratio, 1 / LargestFactor, LargestFactor) : null;
        return new PastAverage(
            Array.ConvertAll(MeanKwh(past, weights), kwh => kwh * (factor ?? 1)),
            past.Length,
            factor
        );
    }

    /// <summary>Weights that fall exponentially with a distance, from 1 for the nearest.</summary>
    public static double[] Falling(double[] distances)
    {
        var least = distances.Min();
        return Array.ConvertAll(distances, distance => Math.Exp(least - distance));
    }

    /// <summary>The weighted mean of the values that are known; NaN where none is.</summary>
    public static double Mean(AlignedEvent[] past, double[] weights, Func<AlignedEvent, double> valueOf)
    {
        var sum = 0.0;
        var total = 0.0;
        for (var i = 0; i < past.Length; i++)
        {
            if (valueOf(past[i]) is var value && double.IsFinite(value))
            {
                sum = sum + (weights[i] * value);
                total = total + weights[i];
            }
        }

        return sum / total;
    }

    public static double[] MeanKwh(AlignedEvent[] past, double[] weights)
    {
        var mean = new double[past[0].Kwh.Length];
        var total = weights.Sum();
        for (var i = 0; i < past.Length; i++)
        {
            TensorPrimitives.MultiplyAdd<double>(past[i].Kwh, weights[i] / total, mean, mean);
        }

        return mean;
    }

    /// <summary>Distances, with the mean of the others for one that is not known, and 0 where none is.</summary>
    public static double[] Filled(AlignedEvent[] past, Func<AlignedEvent, double> distanceOf)
    {
        var distances = Array.ConvertAll(past, each => distanceOf(each));
        var mean = distances.Where(double.IsFinite).DefaultIfEmpty().Average();
        return Array.ConvertAll(distances, distance => double.IsFinite(distance) ? distance : mean);
    }

    /// <summary>Distances over their mean, which puts load and temperature on one scale.</summary>
    private static double[] Relative(AlignedEvent[] past, Func<AlignedEvent, double> distanceOf)
    {
        var distances = Filled(past, distanceOf);
        var mean = distances.Average();
        return Array.ConvertAll(distances, distance => mean > 0 ? distance / mean : 0);
    }
}
