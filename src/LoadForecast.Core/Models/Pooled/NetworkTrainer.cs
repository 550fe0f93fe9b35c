using System.Numerics.Tensors;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Numerics.Networks;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Pooled;

/// <summary>
/// Writes one sequence, whose targets begin at <paramref name="hour"/> and stop before <paramref name="end"/>, into a
/// lane of a tile.
/// </summary>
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

    private readonly NetworkRecipe _recipe;
    private readonly int _threads;
    private readonly SequenceTile[] _training;
    private readonly SequenceTile[] _validation;
    private NetworkProgress _state;
    private float[] _best;

    public NetworkTrainer(NetworkRecipe recipe, PooledSample sample, PooledModel checkpoint, int threads)
    {
        _recipe = recipe;
        _threads = threads;
        _training = Tiles(sample, Math.Clamp(sample.TrainingHours / 2, 512, recipe.MostSequences), heldBack: false);
        _validation = Tiles(sample, Math.Clamp(28 * sample.Windows.Count, 128, 2048), heldBack: true);
        _state = checkpoint.Training
            ?? new NetworkProgress(Adam.Begin(recipe.Training.Shape.InitialWeights(Seed)), 0, 0, double.MaxValue);
        _best = checkpoint.Weights ?? [.. _state.Optimiser.Weights];
    }

    public double Progress =>
        _state.Epochs - _state.BestEpoch >= _recipe.Patience ? 1 : (double)_state.Epochs / _recipe.Epochs;

    public void Advance()
    {
        var epoch = _state.Epochs;
        _recipe.Training.RunEpoch(
            _state.Optimiser,
            _training,
            epoch,
            done => _recipe.LearningRate((epoch + done) / _recipe.Epochs),
            _threads
        );
        var loss = _recipe.Training.Evaluate(_state.Optimiser.Weights, _validation);
        _state = _state with { Epochs = epoch + 1 };
        if (loss < _state.BestLoss)
        {
            (_state, _best) = (_state with { BestEpoch = epoch + 1, BestLoss = loss }, [.. _state.Optimiser.Weights]);
        }
    }

    public PooledModel Save(PooledModel model) =>
        model with
        {
            Weights = _best,
            Training = Progress < 1 ? _state : null,
        };

    private SequenceTile[] Tiles(PooledSample sample, int count, bool heldBack)
    {
        const int Width = TileKernels.Width;
        var size = LstmShape.Steps * _recipe.Training.Shape.Inputs * Width;
        var tiles = new SequenceTile[count / Width];
        var cases = new (int Meter, int Hour)[tiles.Length * Width];
        foreach (var (meter, drawn) in sample.Draw(cases.Length, Seed, heldBack).Index())
        {
            Array.ForEach(drawn.Cases, one => cases[one.Place] = (meter, one.Hour));
        }

        // Writers keep state, so each share of the tiles has its own.
        Parallel.For(0, _threads, new ParallelOptions { MaxDegreeOfParallelism = _threads }, share =>
        {
            SequenceWriter[] writers = [.. sample.Windows.Select(_recipe.WriterFor)];
            var inputs = new float[size];
            for (var tile = share; tile < tiles.Length; tile += _threads)
            {
                tiles[tile] = new SequenceTile(new Half[size], [.. Enumerable.Repeat(float.NaN, _recipe.TargetCount)]);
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
