using System.Runtime.Intrinsics;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Numerics.Networks;
using LoadForecast.Core.Tests.Oracles;

namespace LoadForecast.Core.Tests.Numerics;

public class NetworkTests
{
    private static readonly Oracle Torch = new("lstm");

    [Fact]
    public void Outputs_and_gradients_are_PyTorchs_with_the_same_weights()
    {
        using var pass = Filled(PaperNetwork.Shape);
        var (weights, gradient) = (Weights(PaperNetwork.Shape), new float[PaperNetwork.Shape.WeightCount]);

        pass.Forward(weights);
        Oracle.AssertClose(Torch["outputs"], pass.Outputs.ToArray().Select(value => (double)value), 1e-5);

        // The gradient of half the sum of squares is the outputs themselves.
        pass.Backward(weights, gradient);
        Oracle.AssertClose(
            Torch["gradient"],
            gradient.Where((_, i) => i % 37 == 0).Select(value => (double)value),
            2e-4
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Gradients_under_dropout_match_finite_differences(bool everyStep)
    {
        var shape = new LstmShape(7, 8, everyStep);
        using var pass = Filled(shape);
        pass.Drop(new Dropout(0.2f, 0.3f), new Dropout(0.1f, 0.2f), new SeededRandom(1));
        var (weights, gradient) = (Weights(shape), new float[shape.WeightCount]);
        double Loss(int at, float change)
        {
            float[] moved = [.. weights];
            moved[at] += change;
            pass.Forward(moved);
            return pass.Outputs.ToArray().Sum(value => 0.5 * value * value);
        }

        pass.Forward(weights);
        pass.Backward(weights, gradient);

        for (var at = 0; at < weights.Length; at += 53)
        {
            Assert.Equal(
                (Loss(at, 0.01f) - Loss(at, -0.01f)) / 0.02,
                gradient[at],
                0.003 + (0.005 * Math.Abs(gradient[at]))
            );
        }

        Assert.Contains(gradient[shape.First], slope => Math.Abs(slope) > 0.1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void One_sequence_alone_gives_what_it_gives_in_a_tile(bool everyStep)
    {
        var shape = new LstmShape(9, 8, everyStep);
        using var pass = Filled(shape);
        var (weights, outputs) = (Weights(shape), new float[shape.OutputSteps * shape.Outputs]);
        static float[] Fifth(Span<float> tile) => [.. tile.ToArray().Where((_, i) => i % TileKernels.Width == 5)];

        pass.Forward(weights);
        LstmSequence.Of(shape, weights).Run(Fifth(pass.Inputs), outputs);

        Assert.Equal(Fifth(pass.Outputs), outputs, (left, right) => Math.Abs(left - right) < 1e-5);
    }

    [Fact]
    public void Adam_takes_PyTorchs_steps()
    {
        var adam = Adam.Begin([.. Enumerable.Repeat(new[] { 1f, -2f, 0.5f }, 7).SelectMany(three => three)]);
        for (var step = 0; step < 5; step++)
        {
            adam.Update([.. adam.Weights.Select(weight => 2 * weight)], 0.1);
        }

        Oracle.AssertClose(Torch["adam"], adam.Weights.Select(weight => (double)weight), 1e-5);
    }

    [Theory]
    [InlineData(12, 1)]
    [InlineData(1, 16)]
    public void Narrow_and_wide_vectors_give_the_same_products(int rowStep, int termStep)
    {
        static float[] Noise(int count, int seed) =>
            [.. GeneratedLoad.Noise(count, seed).Select(value => (float)value)];
        const int Steps = 3;
        var weights = Noise(16 * 12, 1);
        var inputs = TileKernels.Lanes(Noise(Steps * 12 * TileKernels.Width, 2));
        var errors = TileKernels.Lanes(Noise(Steps * 16 * TileKernels.Width, 3));
        var narrow = new float[16 * TileKernels.Width];
        var wide = new float[narrow.Length];

        NarrowProducts.Multiply(
            weights,
            rowStep,
            termStep,
            inputs[..(inputs.Length / Steps)],
            TileKernels.Lanes(narrow)
        );
        WideProducts.Multiply(weights, rowStep, termStep, inputs[..(inputs.Length / Steps)], TileKernels.Lanes(wide));
        Assert.Equal(wide, narrow);

        NarrowProducts.AddOuterProducts(errors, inputs, Steps, narrow);
        WideProducts.AddOuterProducts(errors, inputs, Steps, wide);
        Assert.Equal(wide, narrow, (one, other) => Math.Abs(one - other) < 1e-4);
    }

    [Fact]
    public void The_vector_tanh_is_within_its_stated_error() =>
        Assert.All(Enumerable.Range(-2000, 4001).Select(hundredths => hundredths / 100f), x =>
            Assert.Equal(Math.Tanh(x), TileKernels.Tanh(Vector512.Create(x))[0], 2e-6)
        );

    [Fact]
    public void The_perceptron_learns_a_planted_curve_that_no_line_can()
    {
        double[][] rows = [.. GeneratedLoad.Noise(3000, 1).Chunk(3)];
        double[] targets = [.. rows.Select(row => 2 * (Math.Abs(row[1]) - 0.8))];

        var network = new Perceptron(rows[..800], targets[..800], units: 5);

        Assert.True(
            rows.Zip(targets).Skip(800).Average(row => Math.Pow(network.Predict(row.First) - row.Second, 2))
                < 0.4 * targets.Average(target => target * target)
        );
    }

    private static float[] Weights(LstmShape shape) =>
        [.. Enumerable.Range(0, shape.WeightCount).Select(i => (float)(0.25 * Math.Sin((double)i * i)))];

    private static LstmPass Filled(LstmShape shape)
    {
        var pass = LstmPass.Rent(shape);
        for (var i = 0; i < pass.Inputs.Length; i++)
        {
            pass.Inputs[i] = (float)Math.Sin(0.7 * ((double)i * i));
        }

        return pass;
    }
}
