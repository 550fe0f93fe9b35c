using System.Collections.Concurrent;
using static LoadForecast.Core.Numerics.Networks.TileKernels;

namespace LoadForecast.Core.Numerics.Networks;

/// <summary>
/// The whole network's pass over one tile of sequences. It holds no weights; disposing returns it to a pool.
/// </summary>
internal sealed class LstmPass : IDisposable
{
    private static readonly ConcurrentDictionary<LstmShape, ConcurrentStack<LstmPass>> Idle = new();

    private readonly LstmShape _shape;
    private readonly LstmLayer _first;
    private readonly LstmLayer _second;
    private readonly Memory<float> _inputs;
    private readonly Memory<float> _denseInputs;
    private readonly Memory<float> _outputs;
    private bool _dropping;

    private LstmPass(LstmShape shape)
    {
        _shape = shape;
        (_first, _second) = (
            new LstmLayer(shape.Inputs, LstmShape.FirstUnits),
            new LstmLayer(LstmShape.FirstUnits, LstmShape.SecondUnits)
        );
        (_inputs, _denseInputs, _outputs) = (
            Allocate(LstmShape.Steps * shape.Inputs),
            Allocate(shape.OutputSteps * LstmShape.DenseColumns),
            Allocate(shape.OutputSteps * shape.Outputs)
        );
        for (var step = 0; step < shape.OutputSteps; step++)
        {
            Rows(_denseInputs, (step * LstmShape.DenseColumns) + LstmShape.SecondUnits, 1).Fill(1);
        }
    }

    /// <summary>By step, feature and sample.</summary>
    public Span<float> Inputs => _inputs.Span;

    /// <summary>
    /// By step, output and sample. Before <see cref="Backward"/>, the caller replaces them with the loss's gradient.
    /// </summary>
    public Span<float> Outputs => _outputs.Span;

    public static LstmPass Rent(LstmShape shape) =>
        Idle.GetOrAdd(shape, _ => []).TryPop(out var pass) ? pass : new LstmPass(shape);

    /// <summary>Draws the dropout masks of the next pass.</summary>
    public void Drop(Dropout firstLayer, Dropout secondLayer, SeededRandom? random)
    {
        _first.Drop(firstLayer, random);
        _second.Drop(secondLayer, random);
        _dropping = random is not null;
    }

    public void Forward(float[] weights)
    {
        _first.Forward(weights.AsSpan(_shape.First), Lanes(Inputs));
        _second.Forward(weights.AsSpan(_shape.Second), Lanes(_first.Outputs.Span));
        for (var step = 0; step < _shape.OutputSteps; step++)
        {
            var dense = Rows(_denseInputs, step * LstmShape.DenseColumns, LstmShape.SecondUnits + 1);
            Hidden(step).CopyTo(dense);
            Multiply(
                weights.AsSpan(_shape.Dense),
                LstmShape.DenseColumns,
                1,
                Lanes(dense),
                Lanes(Rows(_outputs, step * _shape.Outputs, _shape.Outputs))
            );
        }
    }

    /// <summary>Adds the tile's gradient to <paramref name="gradient"/>.</summary>
    public void Backward(float[] weights, float[] gradient)
    {
        AddOuterProducts(Lanes(Outputs), Lanes(_denseInputs.Span), _shape.OutputSteps, gradient.AsSpan(_shape.Dense));
        _second.Outputs.Span.Clear();
        for (var step = 0; step < _shape.OutputSteps; step++)
        {
            Multiply(
                weights.AsSpan(_shape.Dense),
                1,
                LstmShape.DenseColumns,
                Lanes(Rows(_outputs, step * _shape.Outputs, _shape.Outputs)),
                Lanes(Hidden(step))
            );
        }

        _second.Backward(weights.AsSpan(_shape.Second), gradient.AsSpan(_shape.Second), Lanes(_first.Outputs.Span));
        _first.Backward(weights.AsSpan(_shape.First), gradient.AsSpan(_shape.First), []);
    }

    public void Dispose()
    {
        if (_dropping)
        {
            Drop(default, default, null);
        }

        Idle[_shape].Push(this);
    }

    private static Span<float> Rows(Memory<float> tile, int from, int count) =>
        tile.Span.Slice(from * Width, count * Width);

    private Span<float> Hidden(int outputStep) =>
        Rows(
            _second.Outputs,
            (_shape.EveryStep ? outputStep : LstmShape.Steps - 1) * LstmShape.SecondUnits,
            LstmShape.SecondUnits
        );
}
