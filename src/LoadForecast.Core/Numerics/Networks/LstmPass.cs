using System.Collections.Concurrent;
using static LoadForecast.Core.Numerics.Networks.TileKernels;

namespace LoadForecast.Core.Numerics.Networks;

/// <summary>The whole network's pass over one tile of sequences. It holds no weights; disposing returns it to a pool.</summary>
internal sealed class LstmPass : IDisposable
{
    private static readonly ConcurrentDictionary<LstmShape, ConcurrentStack<LstmPass>> Idle = new();

    private readonly LstmShape shape;
    private readonly LstmLayer first;
    private readonly LstmLayer second;
    private readonly Memory<float> inputs;
    private readonly Memory<float> denseInputs;
    private readonly Memory<float> outputs;
    private bool dropping;

    private LstmPass(LstmShape shape)
    {
        this.shape = shape;
        (first, second) = (
            new LstmLayer(shape.Inputs, LstmShape.FirstUnits),
            new LstmLayer(LstmShape.FirstUnits, LstmShape.SecondUnits)
        );
        (inputs, denseInputs, outputs) = (
            Allocate(LstmShape.Steps * shape.Inputs),
            Allocate(shape.OutputSteps * LstmShape.DenseColumns),
            Allocate(shape.OutputSteps * shape.Outputs)
        );
        for (var step = 0; step < shape.OutputSteps; step++)
        {
            Rows(denseInputs, (step * LstmShape.DenseColumns) + LstmShape.SecondUnits, 1).Fill(1);
        }
    }

    /// <summary>By step, feature and sample.</summary>
    public Span<float> Inputs => inputs.Span;

    /// <summary>By step, output and sample. Before <see cref="Backward"/>, the caller replaces them with the loss's gradient.</summary>
    public Span<float> Outputs => outputs.Span;

    public static LstmPass Rent(LstmShape shape) =>
        Idle.GetOrAdd(shape, _ => []).TryPop(out var pass) ? pass : new LstmPass(shape);

    /// <summary>Draws the dropout masks of the next pass.</summary>
    public void Drop(Dropout firstLayer, Dropout secondLayer, SeededRandom? random)
    {
        first.Drop(firstLayer, random);
        second.Drop(secondLayer, random);
        dropping = random is not null;
    }

    public void Forward(float[] weights)
    {
        first.Forward(weights.AsSpan(shape.First), Lanes(Inputs));
        second.Forward(weights.AsSpan(shape.Second), Lanes(first.Outputs.Span));
        for (var step = 0; step < shape.OutputSteps; step++)
        {
            var dense = Rows(denseInputs, step * LstmShape.DenseColumns, LstmShape.SecondUnits + 1);
            Hidden(step).CopyTo(dense);
            Multiply(
                weights.AsSpan(shape.Dense),
                LstmShape.DenseColumns,
                1,
                Lanes(dense),
                Lanes(Rows(outputs, step * shape.Outputs, shape.Outputs))
            );
        }
    }

    /// <summary>Adds the tile's gradient to <paramref name="gradient"/>.</summary>
    public void Backward(float[] weights, float[] gradient)
    {
        AddOuterProducts(Lanes(Outputs), Lanes(denseInputs.Span), shape.OutputSteps, gradient.AsSpan(shape.Dense));
        second.Outputs.Span.Clear();
        for (var step = 0; step < shape.OutputSteps; step++)
        {
            Multiply(
                weights.AsSpan(shape.Dense),
                1,
                LstmShape.DenseColumns,
                Lanes(Rows(outputs, step * shape.Outputs, shape.Outputs)),
                Lanes(Hidden(step))
            );
        }

        second.Backward(weights.AsSpan(shape.Second), gradient.AsSpan(shape.Second), Lanes(first.Outputs.Span));
        first.Backward(weights.AsSpan(shape.First), gradient.AsSpan(shape.First), []);
    }

    public void Dispose()
    {
        if (dropping)
        {
            Drop(default, default, null);
        }

        Idle[shape].Push(this);
    }

    private static Span<float> Rows(Memory<float> tile, int from, int count) =>
        tile.Span.Slice(from * Width, count * Width);

    private Span<float> Hidden(int outputStep) =>
        Rows(
            second.Outputs,
            (shape.EveryStep ? outputStep : LstmShape.Steps - 1) * LstmShape.SecondUnits,
            LstmShape.SecondUnits
        );
}
