using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Numerics.Networks;
using LoadForecast.Core.Numerics.Trees;
using LoadForecast.Core.Series;
using MathNet.Numerics.LinearAlgebra;

namespace LoadForecast.Core.Models.Comparison;

/// <summary>The models that the LASSO is compared with, on the same de-seasonalised lags.</summary>
internal static class LagComparisons
{
    /// <summary>
    /// A principal component is kept if its standard deviation is at least this share of the first's.
    /// </summary>
    private const double ComponentTolerance = 0.75;

    private delegate double Step(ReadOnlySpan<double> lags);

    /// <summary>Exponential smoothing with additive errors, written as the geometric lags that it amounts to.</summary>
    public static LagModel Smoothing(LagTraining training)
    {
        var alpha = SmoothingWeight(training.Deviations);
        return LagModel.FromDense(
            training.Profile,
            0,
            [
                .. Enumerable
                    .Range(0, 720)
                    .Select(age => alpha * Math.Pow(1 - alpha, age))
                    .TakeWhile(weight => weight > 1e-6),
            ]
        );
    }

    /// <summary>The weight, in hundredths, of least squared one-step error from a level of 0.</summary>
    public static double SmoothingWeight(double[] series) =>
        Enumerable
            .Range(1, 100)
            .Select(hundredths => hundredths / 100.0)
            .MinBy(alpha =>
            {
                double level = 0;
                double squares = 0;
                foreach (var value in series)
                {
                    var error = double.IsNaN(value) ? 0 : value - level;
                    level = level + (alpha * error);
                    squares = squares + (error * error);
                }

                return squares;
            });

    public static LagModel PrincipalComponents(LagTraining training) => OnComponents(training, (scores, targets) =>
        {
            // Scores are uncorrelated, with mean 0 and variance 1.
            return (
                targets.Average(),
                [.. scores[0].Select((_, j) => scores.Zip(targets, (row, target) => row[j] * target).Average())]
            );
        });

    public static LagModel SupportVectorsOnComponents(LagTraining training) =>
        OnComponents(training, (scores, targets) =>
        {
            var machine = new SupportVectors(scores, targets, KernelKind.Linear);
            return (machine.Intercept, machine.Weights);
        });

    public static LagModel LinearSupportVectors(LagTraining training)
    {
        var (features, targets, scale) = Scaled(training);
        var machine = new SupportVectors(features, targets, KernelKind.Linear);
        return LagModel.FromDense(training.Profile, machine.Intercept * scale, machine.Weights);
    }

    public static IPointModel? Forest(TrainingSet set)
    {
        // The forest that only measures errors on the holdout can be a small one.
        var trees = set.IsForValidation ? 50 : 500;
        return set.OnLags(LagTraining.MostLags, training =>
        {
            var (features, targets, scale) = Scaled(training);
            var forest = new RandomForest(features, targets, trees);
            return new Recursive(training.Profile, training.Lags, scale, forest.Predict);
        });
    }

    public static IPointModel NeuralNetwork(LagTraining training)
    {
        var (features, targets, scale) = Scaled(training);
        return new Recursive(
            training.Profile,
            training.Lags,
            scale,
            new Perceptron(features, targets, units: 5).Predict
        );
    }

    /// <summary>The rows over the targets' root mean square.</summary>
    private static (double[][] Features, double[] Targets, double Scale) Scaled(LagTraining training)
    {
        var (features, targets) = training.Rows();
        var scale = Math.Max(1e-9, Math.Sqrt(Kernels.Dot(targets, targets) / targets.Length));
        return (
            [.. features.Select(row => Array.ConvertAll(row, value => value / scale))],
            Array.ConvertAll(targets, value => value / scale),
            scale
        );
    }

    /// <summary>
    /// Fits a linear model to the leading components' standardised scores, and maps it back onto the lags.
    /// </summary>
    private static LagModel OnComponents(
        LagTraining training,
        Func<double[][], double[], (double Intercept, double[] Weights)> fit
    )
    {
        var (features, targets, scale) = Scaled(training);
        double[] means = [.. Enumerable.Range(0, training.Lags).Select(j => features.Average(row => row[j]))];
        double[][] centred = [.. means.Select((mean, j) => Array.ConvertAll(features, row => row[j] - mean))];
        var spectrum = Matrix<double>
            .Build.Dense(means.Length, means.Length, (j, k) => Kernels.Dot(centred[j], centred[k]) / targets.Length)
            .Evd(Symmetricity.Symmetric);
        var least = Math.Max(
            1e-12,
            ComponentTolerance * ComponentTolerance * spectrum.EigenValues.Max(value => value.Real)
        );
        double[][] axes =
        [
            .. spectrum
                .EigenValues.Index()
                .Where(value => value.Item.Real >= least)
                .Select(value => (spectrum.EigenVectors.Column(value.Index) / Math.Sqrt(value.Item.Real)).ToArray()),
        ];
        var (intercept, weights) = fit(
            [
                .. features.Select(row =>
                    Array.ConvertAll(axes, axis => Kernels.Dot(axis, row) - Kernels.Dot(axis, means))
                ),
            ],
            targets
        );
        var coefficients = new double[training.Lags];
        foreach (var (axis, weight) in axes.Zip(weights))
        {
            Kernels.AddScaled(coefficients, weight, axis);
        }

        return LagModel.FromDense(
            training.Profile,
            (intercept - Kernels.Dot(coefficients, means)) * scale,
            coefficients
        );
    }

    /// <summary>Feeds a one-step model its own forecasts.</summary>
    private sealed class Recursive(DailyProfile profile, int lags, double scale, Step step) : IPointModel
    {
        public void Predict(LoadWindow window, int origin, Span<double> kwh)
        {
            var newestFirst = new double[kwh.Length + lags];
            var past = profile.Deviations(window, origin - lags, origin);
            for (var lag = 1; lag <= lags; lag++)
            {
                newestFirst[kwh.Length + lag - 1] = double.IsNaN(past[^lag]) ? 0 : past[^lag] / scale;
            }

            for (var lead = 0; lead < kwh.Length; lead++)
            {
                var deviation = newestFirst[kwh.Length - lead - 1] = step(newestFirst.AsSpan(kwh.Length - lead, lags));
                kwh[lead] = (deviation * scale) + profile.At(window.Hours[origin + lead]);
            }
        }
    }
}
