using System.Buffers;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Regression;

/// <summary>A linear model of the terms for each hour of the local day.</summary>
/// <param name="Coefficients">By hour of day; each has its intercept last.</param>
internal sealed record HourlyRidge(float[][] Coefficients)
{
    private const double HalfLifeHours = 730 * 24;

    // The model of all hours is drawn to zero, that of an hour's neighbourhood to it, and the hour's own to that.
    private const double DayRidge = 0.3;
    private const double NeighbourhoodRidge = 0.5;
    private const double HourRidge = 5;

    /// <summary>An error of more than this many deviations counts in proportion, not squared (Huber's loss).</summary>
    private const double HuberThreshold = 3;

    /// <summary>By distance in hours.</summary>
    private static readonly double[] NeighbourWeights = [1, 0.5, 0.125];

    /// <param name="targets">For each hour to train on; NaN where it is left out.</param>
    /// <param name="levelDays">Slower changes are not fitted, so that growth and steps do not bend the coefficients.</param>
    public static HourlyRidge Fit(LoadWindow window, RegressionTerms terms, double[] targets, double levelDays = 14)
    {
        var byHour = Enumerable.Range(0, targets.Length).ToLookup(hour => (int)window.Hours[hour].Hour);
        var plain = Array.ConvertAll(targets, target => double.IsNaN(target) ? 0.0 : 1);
        var first = FitWeighted(byHour, terms, targets, plain, levelDays);
        var robust = HuberWeights(targets, first.Predict(window, terms, targets.Length), plain);
        return FitWeighted(byHour, terms, targets, robust, levelDays);
    }

    /// <summary>The model's value for the first hours of a window.</summary>
    public double[] Predict(LoadWindow window, RegressionTerms terms, int hours)
    {
        var coefficients = Array.ConvertAll(Coefficients, ofHour => Array.ConvertAll(ofHour, value => (double)value));
        var row = new double[terms.Count + 1];
        row[^1] = 1;
        var fitted = new double[hours];
        for (var hour = 0; hour < hours; hour++)
        {
            terms.Write(hour, row);
            fitted[hour] = Kernels.Dot(row, coefficients[window.Hours[hour].Hour]);
        }

        return fitted;
    }

    private static double[] HuberWeights(double[] targets, double[] fitted, double[] isKnown)
    {
        double[] errors = [.. targets.Zip(fitted, (target, value) => double.IsNaN(target) ? 0 : target - value)];
        MovingAverage.SubtractCentred(errors, isKnown, memory: 7 * 24);
        var sizes = errors.Where((_, hour) => isKnown[hour] > 0).Select(Math.Abs);

        // For normal errors, the standard deviation is 1.48 times the median size.
        var threshold = (HuberThreshold * 1.48 * OrderStatistics.Quantile(sizes, 0.5)) + 1e-6;
        return [.. errors.Select((error, hour) => isKnown[hour] * Math.Min(1, threshold / Math.Abs(error)))];
    }

    private static HourlyRidge FitWeighted(
        ILookup<int, int> byHour,
        RegressionTerms terms,
        double[] targets,
        double[] weights,
        double levelDays
    )
    {
        var hours = Enumerable
            .Range(0, 24)
            .Select(hour => Gather([.. byHour[hour]], terms, targets, weights, levelDays))
            .ToArray();
        var wholeDay = new NormalEquations(terms.Count);
        Array.ForEach(hours, hour => wholeDay.Add(hour.Equations));

        // A short history has seen few weathers, and its coefficients would not hold in the next season.
        var years = weights.Count(weight => weight > 0) / (365.0 * 24);
        var caution = Math.Clamp(4 / (years * years), 1, 60);
        var shared = wholeDay.Solve(caution * DayRidge);

        var coefficients = new float[24][];
        for (var hour = 0; hour < 24; hour++)
        {
            var neighbourhood = new NormalEquations(terms.Count);
            for (var offset = -2; offset <= 2; offset++)
            {
                neighbourhood.Add(hours[(hour + offset + 24) % 24].Equations, NeighbourWeights[Math.Abs(offset)]);
            }

            var (equations, means) = hours[hour];
            var nearby = neighbourhood.Solve(caution * NeighbourhoodRidge, prior: shared);
            var own = equations.Solve(caution * HourRidge, prior: nearby);
            var intercept = means[^1] - Kernels.Dot(own, means);
            coefficients[hour] = [.. own.Append(intercept).Select(value => (float)value)];
        }

        return new HourlyRidge(coefficients);
    }

    /// <summary>The equations of one hour of the day, and the means of its terms and then its target.</summary>
    private static (NormalEquations Equations, double[] Means) Gather(
        int[] hours,
        RegressionTerms terms,
        double[] targets,
        double[] weights,
        double levelDays
    )
    {
        var width = terms.Count + 1;
        var buffer = ArrayPool<double>.Shared.Rent(hours.Length * width);
        var rows = buffer.AsSpan(0, hours.Length * width);
        var rowWeights = Array.ConvertAll(hours, hour => weights[hour]);
        double[] agedWeights =
        [
            .. hours.Select(hour => weights[hour] * double.Exp2((hour - targets.Length) / HalfLifeHours)),
        ];
        var totalWeight = agedWeights.Sum() + 1e-12;
        var means = new double[width];
        for (var day = 0; day < hours.Length; day++)
        {
            var row = rows.Slice(day * width, width);
            terms.Write(hours[day], row);
            row[^1] = rowWeights[day] > 0 ? targets[hours[day]] : 0;
            Kernels.AddScaled(means, agedWeights[day] / totalWeight, row);
        }

        MovingAverage.SubtractCentred(rows, rowWeights, levelDays);
        var equations = NormalEquations.Of(rows, agedWeights, terms.Count);
        ArrayPool<double>.Shared.Return(buffer);
        return (equations, means);
    }
}
