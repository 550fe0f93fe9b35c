using System.Numerics.Tensors;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Numerics.Networks;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Numerics.Networks.TileKernels;

namespace LoadForecast.Core.Models.Pooled;

/// <summary>
/// The model <c>lstm-paper</c>: the last 24 hours in, the next 24 out. A step holds the standardised log load of the
/// meter and of its group, temperature, humidity, and dummies for 23 hours and 6 weekdays. Later days repeat the first.
/// </summary>
internal sealed class PaperNetwork(float[] weights) : IPointModel
{
    private const int Steps = LstmShape.Steps;

    public static LstmShape Shape { get; } = new(33, Steps, EveryStep: false);

    public static NetworkRecipe Recipe { get; } =
        new(
            new LstmTraining(
                Shape,
                LstmTraining.AbsoluteError,
                BatchTiles: 32,
                new Dropout(0.1f, 0.1f),
                new Dropout(0.05f, 0.05f)
            ),
            MostSequences: 48_000,
            Epochs: 40,
            Patience: 5,
            _ => 0.001,
            Steps * Width,
            window =>
            {
                var inputs = new Inputs(window, PooledSample.TrainingEnd(window));
                return (origin, end, _, lane, targets) =>
                {
                    inputs.Write(origin, lane, Width);
                    for (var step = 0; step < Steps && origin + step < end; step++)
                    {
                        targets[step * Width] = inputs.Own.Apply(window.Kwh[origin + step]);
                    }
                };
            }
        );

    public static PooledMethod Method { get; } =
        new(
            (sample, checkpoint, threads) => new NetworkTrainer(Recipe, sample, checkpoint, threads),
            model => model.Weights?.Length == Shape.WeightCount,
            (model, features) => ErrorTable.Unmeasured.Around(new PaperNetwork(model.Weights!), features.Window)
        );

    /// <summary>The trained network that serves a meter; null where there is none yet.</summary>
    public static PaperNetwork? For(TrainingSet set) =>
        set.Pooled.Find(ModelNames.LstmPaper, set.Window.History.Meter)?.Weights is { } weights
            ? new PaperNetwork(weights)
            : null;

    public void Predict(LoadWindow window, int origin, Span<double> kwh)
    {
        var inputs = new Inputs(window, origin);
        Span<float> sequence = stackalloc float[Steps * Shape.Inputs];
        Span<float> outputs = stackalloc float[Steps];
        inputs.Write(origin, sequence, 1);
        LstmSequence.Of(Shape, weights).Run(sequence, outputs);
        for (var lead = 0; lead < kwh.Length; lead++)
        {
            kwh[lead] = inputs.Own.Undo(outputs[lead % Steps]);
        }
    }

    /// <summary>The log of the load plus a little, standardised.</summary>
    private readonly record struct Standard(double Floor, double Mean, double Deviation)
    {
        public static Standard Of(ReadOnlySpan<double> kwh)
        {
            var logs = new double[kwh.Length + 1];
            var count = 0;
            foreach (var value in kwh)
            {
                logs[count] = value;
                count = count + (double.IsNaN(value) ? 0 : 1);
            }

            Span<double> known = count > 0 ? logs.AsSpan(0, count) : new double[] { 1 };
            var floor = (0.02 * Kernels.Mean(known)) + 1e-6;
            TensorPrimitives.Add(known, floor, known);
            TensorPrimitives.Log(known, known);
            var mean = Kernels.Mean(known);
            return new Standard(
                floor,
                mean,
                Math.Sqrt(Math.Max(0, (Kernels.Dot(known, known) / known.Length) - (mean * mean))) + 1e-3
            );
        }

        public float Apply(double kwh) => (float)Math.Clamp((Math.Log(kwh + Floor) - Mean) / Deviation, -10, 10);

        public double Undo(float value) => Math.Exp((value * Deviation) + Mean) - Floor;
    }

    /// <summary>A window's inputs, standardised by its hours before <paramref name="end"/>.</summary>
    private sealed class Inputs(LoadWindow window, int end)
    {
        private readonly Standard _group = Standard.Of(
            window.History.GroupLoad is { } load ? load.Before(window.Times[end]).Since(window.Times[0]).Kwh.Span : []
        );

        public Standard Own { get; } = Standard.Of(window.Kwh.AsSpan(0, end));

        /// <param name="stride">The distance between a step's features.</param>
        public void Write(int origin, Span<float> lane, int stride)
        {
            for (var i = Math.Max(0, origin - Steps); i < origin; i++)
            {
                var step = lane[((i - origin + Steps) * Shape.Inputs * stride)..];
                ReadOnlySpan<double> values =
                [
                    Own.Apply(window.Kwh[i]),
                    _group.Apply(window.History.GroupLoad?.At(window.Times[i]) ?? double.NaN),
                    (window.TemperatureC[i] - 12) / 8,
                    (window[SeriesNames.Humidity][i] - 70) / 20,
                ];
                for (var feature = 0; feature < values.Length; feature++)
                {
                    step[feature * stride] = double.IsNaN(values[feature])
                        ? 0
                        : (float)Math.Clamp(values[feature], -10, 10);
                }

                // Midnight and Monday are the levels without a dummy.
                var when = window.Hours[i];
                step[(3 + when.Hour) * stride] += when.Hour > 0 ? 1 : 0;
                step[(26 + when.Weekday) * stride] += when.Weekday > 0 ? 1 : 0;
            }
        }
    }
}
