using System.Numerics.Tensors;

namespace LoadForecast.Core.Numerics.Networks;

/// <summary>
/// Sequences and their targets, laid out as <see cref="LstmPass"/> and its loss read them. Half precision halves the
/// memory.
/// </summary>
internal sealed record SequenceTile(Half[] Inputs, float[] Targets);

/// <summary>Returns a tile's mean loss, and replaces each output with that loss's gradient.</summary>
internal delegate double TileLoss(Span<float> outputs, float[] targets);

/// <summary>
/// Mini-batch training. Each tile's gradient is kept apart and summed in order, so the threads do not change the
/// result.
/// </summary>
internal sealed record LstmTraining(
    LstmShape Shape,
    TileLoss Loss,
    int BatchTiles,
    Dropout FirstDropout,
    Dropout SecondDropout
)
{
    /// <summary>The mean absolute error; a NaN target is skipped.</summary>
    public static double AbsoluteError(Span<float> outputs, float[] targets)
    {
        double sum = 0;
        var share = 1f / outputs.Length;
        for (var i = 0; i < outputs.Length; i++)
        {
            var error = outputs[i] - targets[i];
            (sum, outputs[i]) = float.IsNaN(error) ? (sum, 0) : (sum + Math.Abs(error), MathF.CopySign(share, error));
        }

        return sum * share;
    }

    /// <param name="learningRate">By the share of the epoch that is done.</param>
    public void RunEpoch(
        Adam adam,
        IReadOnlyList<SequenceTile> tiles,
        long seed,
        Func<double, double> learningRate,
        int threads
    )
    {
        float[][] gradients = [.. Enumerable.Range(0, BatchTiles).Select(_ => new float[Shape.WeightCount])];
        var done = 0;
        foreach (var batch in new SeededRandom(seed).Permutation(tiles.Count).Chunk(BatchTiles))
        {
            Parallel.For(0, batch.Length, new ParallelOptions { MaxDegreeOfParallelism = threads }, i =>
            {
                using var pass = LstmPass.Rent(Shape);
                pass.Drop(FirstDropout, SecondDropout, new SeededRandom(seed, batch[i]));
                Run(pass, adam.Weights, tiles[batch[i]]);
                Array.Clear(gradients[i]);
                pass.Backward(adam.Weights, gradients[i]);
            });
            for (var i = 1; i < batch.Length; i++)
            {
                TensorPrimitives.Add(gradients[0], gradients[i], gradients[0]);
            }

            TensorPrimitives.Divide(gradients[0], batch.Length, gradients[0]);
            adam.Update(gradients[0], learningRate((double)done / tiles.Count));
            done += batch.Length;
        }
    }

    /// <summary>The mean loss without dropout.</summary>
    public double Evaluate(float[] weights, IReadOnlyList<SequenceTile> tiles)
    {
        using var pass = LstmPass.Rent(Shape);
        return tiles.Average(tile => Run(pass, weights, tile));
    }

    private double Run(LstmPass pass, float[] weights, SequenceTile tile)
    {
        TensorPrimitives.ConvertToSingle(tile.Inputs, pass.Inputs);
        pass.Forward(weights);
        return Loss(pass.Outputs, tile.Targets);
    }
}
