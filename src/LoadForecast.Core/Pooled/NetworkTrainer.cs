using System.Numerics.Tensors;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Numerics.Networks;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Pooled;

/// <summary>Writes one sequence, whose targets begin at <paramref name="hour"/> and stop before <paramref name="end"/>, into a lane of a tile.</summary>
internal delegate void SequenceWriter(int hour, int end, SeededRandom random, Span<float> inputs, Span<float> targets);

/// <summary>How one network is trained.</summary>
/// <param name="Patience">The epochs without a better validation loss after which training stops.</param>
/// <param name="LearningRate">By the share of all epochs that is done.</param>
/// <param name="TargetCount">The targets in a tile.</param>
internal sealed record NetworkRecipe(
    LstmTraining Training,
    int MostSequences,
    int Epochs,
    int Patience,
    Func<double, double> LearningRate,
    int TargetCount,
    Func<LoadWindow, SequenceWriter> WriterFor
);

/// <summary>Where a network's training stands.</summary>
internal sealed record NetworkProgress(Adam Optimiser, int Epochs, int BestEpoch, double BestLoss);

/// <summary>Trains a network an epoch at a time, and keeps the weights that did best on the held-back week.</summary>
internal sealed class NetworkTrainer : IPooledTrainer
{
    private const int Seed = 1;

    private readonly NetworkRecipe recipe;
    private readonly int threads;
    private readonly SequenceTile[] training;
    private readonly SequenceTile[] validation;
    private NetworkProgress state;
    private float[] best;

    public NetworkTrainer(NetworkRecipe recipe, PooledSample sample, PooledModel sofar, int threads)
    {
        (this.recipe, this.threads) = (recipe, threads);
        training = Tiles(sample, Math.Clamp(sample.TrainingHours / 2, 512, recipe.MostSequences), heldBack: false);
        validation = Tiles(sample, Math.Clamp(28 * sample.Windows.Count, 128, 2048), heldBack: true);
        state = sofar.Training
            ?? new NetworkProgress(Adam.Begin(recipe.Training.Shape.InitialWeights(Seed)), 0, 0, double.MaxValue);
        best = sofar.Weights ?? [.. state.Optimiser.Weights];
    }

    public double Progress =>
        state.Epochs - state.BestEpoch >= recipe.Patience ? 1 : (double)state.Epochs / recipe.Epochs;

    public void Advance()
    {
        var epoch = state.Epochs;
        recipe.Training.RunEpoch(
            state.Optimiser,
            training,
            epoch,
            done => recipe.LearningRate((epoch + done) / recipe.Epochs),
            threads
        );
        var loss = recipe.Training.Evaluate(state.Optimiser.Weights, validation);
        state = state with { Epochs = epoch + 1 };
        if (loss < state.BestLoss)
        {
            (state, best) = (state with { BestEpoch = epoch + 1, BestLoss = loss }, [.. state.Optimiser.Weights]);
        }
    }

    public PooledModel Save(PooledModel model) => model with { Weights = best, Training = Progress < 1 ? state : null };

    private SequenceTile[] Tiles(PooledSample sample, int count, bool heldBack)
    {
        const int Width = TileKernels.Width;
        var size = LstmShape.Steps * recipe.Training.Shape.Inputs * Width;
        var tiles = new SequenceTile[count / Width];
        var cases = new (int Meter, int Hour)[tiles.Length * Width];
        foreach (var (meter, drawn) in sample.Draw(cases.Length, Seed, heldBack).Index())
        {
            Array.ForEach(drawn.Cases, one => cases[one.Place] = (meter, one.Hour));
        }

        // Writers keep state, so each share of the tiles has its own.
        Parallel.For(0, threads, new ParallelOptions { MaxDegreeOfParallelism = threads }, share =>
        {
            SequenceWriter[] writers = [.. sample.Windows.Select(recipe.WriterFor)];
            var inputs = new float[size];
            for (var tile = share; tile < tiles.Length; tile += threads)
            {
                tiles[tile] = new SequenceTile(new Half[size], [.. Enumerable.Repeat(float.NaN, recipe.TargetCount)]);
                Array.Clear(inputs);
                for (var lane = 0; lane < Width; lane++)
                {
                    var (meter, hour) = cases[(tile * Width) + lane];
                    var end = heldBack ? sample.Windows[meter].Length : PooledSample.TrainingEnd(sample.Windows[meter]);
                    writers[meter]
                        (
                            hour,
                            end,
                            new SeededRandom(tile, lane),
                            inputs.AsSpan(lane),
                            tiles[tile].Targets.AsSpan(lane)
                        );
                }

                TensorPrimitives.ConvertToHalf(inputs, tiles[tile].Inputs);
            }
        });
        return tiles;
    }
}
