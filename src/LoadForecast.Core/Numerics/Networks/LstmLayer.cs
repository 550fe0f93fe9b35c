using System.Runtime.CompilerServices;
using static LoadForecast.Core.Numerics.Networks.TileKernels;
using Lane = System.Runtime.Intrinsics.Vector512<float>;

namespace LoadForecast.Core.Numerics.Networks;

/// <summary>
/// The shares of a layer's inputs and recurrent units that are dropped; a sample keeps its mask through all its steps.
/// </summary>
internal readonly record struct Dropout(float Inputs, float Recurrent);

/// <summary>
/// One LSTM layer's pass over a tile of sequences. Its weights are a matrix with a row for each unit of the input,
/// forget, cell and output gates, in PyTorch's order, and a column for each recurrent unit, each input, and the bias.
/// </summary>
internal sealed class LstmLayer
{
    private readonly int _inputs;
    private readonly int _units;
    private readonly int _columns;
    private readonly Memory<float> _joined;
    private readonly Memory<float> _gates;
    private readonly Memory<float> _cells;
    private readonly Memory<float> _mask;
    private readonly Memory<float> _joinedErrors;
    private readonly Memory<float> _cellErrors;

    public LstmLayer(int inputs, int units)
    {
        (_inputs, _units, _columns) = (inputs, units, Columns(inputs, units));
        (_joined, _gates, _cells) = (
            Allocate(LstmShape.Steps * _columns),
            Allocate(LstmShape.Steps * 4 * units),
            Allocate((LstmShape.Steps + 1) * units)
        );
        (Outputs, _mask, _joinedErrors, _cellErrors) = (
            Allocate(LstmShape.Steps * units),
            Allocate(units + inputs),
            Allocate(units + inputs),
            Allocate(units)
        );
        for (var step = 0; step < LstmShape.Steps; step++)
        {
            _joined.Span.Slice(((step * _columns) + units + inputs) * Width, Width).Fill(1);
        }

        Drop(default, null);
    }

    /// <summary>
    /// By step and unit. Before <see cref="Backward"/>, the caller replaces them with the loss's gradient with respect
    /// to them.
    /// </summary>
    public Memory<float> Outputs { get; }

    /// <summary>The width of the weight matrix, padded for the kernels.</summary>
    public static int Columns(int inputs, int units) => Kernels.RoundUp(units + inputs + 1, 4);

    /// <summary>Draws new masks; without a source of randomness, drops nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Drop(Dropout rates, SeededRandom? random)
    {
        var values = _mask.Span;
        for (var i = 0; i < values.Length; i += 4)
        {
            var rate =
                random is null ? 0
                : i < _units * Width ? rates.Recurrent
                : rates.Inputs;
            var (bits, limit, kept) = (rate > 0 ? random!.Next() : 0, (int)(rate * 65536), 1 / (1 - rate));
            for (var j = 0; j < 4; j++)
            {
                values[i + j] = kept * ((limit - 1 - (ushort)(bits >> (16 * j))) >>> 31);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(ReadOnlySpan<float> weights, Span<Lane> sequence)
    {
        var (n, width) = (_units * RowVectors, _inputs * RowVectors);
        Span<Lane> masks = Lanes(_mask.Span),
            outputs = Lanes(Outputs.Span),
            state = Lanes(_cells.Span);
        for (var step = 0; step < LstmShape.Steps; step++)
        {
            var x = Lanes(_joined.Span).Slice(step * _columns * RowVectors, n + width + RowVectors);
            for (var i = 0; step > 0 && i < n; i++)
            {
                x[i] = outputs[((step - 1) * n) + i] * masks[i];
            }

            for (var i = 0; i < width; i++)
            {
                x[n + i] = sequence[(step * width) + i] * masks[n + i];
            }

            var z = Lanes(_gates.Span).Slice(step * 4 * n, 4 * n);
            Multiply(weights, _columns, 1, x, z);
            Activate(z[..(2 * n)], 0.5f);
            Activate(z.Slice(2 * n, n), 1);
            Activate(z[(3 * n)..], 0.5f);
            for (var i = 0; i < n; i++)
            {
                var cell = state[((step + 1) * n) + i] = (z[n + i] * state[(step * n) + i]) + (z[i] * z[(2 * n) + i]);
                outputs[(step * n) + i] = z[(3 * n) + i] * Tanh(cell);
            }
        }
    }

    /// <summary>
    /// Backpropagates through all steps, adding to <paramref name="gradient"/>, and writing the inputs' gradient
    /// unless its span is empty.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(ReadOnlySpan<float> weights, Span<float> gradient, Span<Lane> inputErrors)
    {
        var (n, width) = (_units * RowVectors, inputErrors.Length / LstmShape.Steps);
        Span<Lane> masks = Lanes(_mask.Span),
            errors = Lanes(Outputs.Span),
            state = Lanes(_cells.Span),
            carried = Lanes(_cellErrors.Span);
        var back = Lanes(_joinedErrors.Span)[..(n + width)];
        back.Clear();
        carried.Clear();
        for (var step = LstmShape.Steps - 1; step >= 0; step--)
        {
            // Each gate's value gives way to the gradient at its input.
            var z = Lanes(_gates.Span).Slice(step * 4 * n, 4 * n);
            for (var i = 0; i < n; i++)
            {
                Lane input = z[i],
                    forget = z[n + i],
                    candidate = z[(2 * n) + i],
                    output = z[(3 * n) + i];
                var squashed = Tanh(state[((step + 1) * n) + i]);
                var outputError = errors[(step * n) + i] + (back[i] * masks[i]);
                var cellError = carried[i] + (outputError * output * (Lane.One - (squashed * squashed)));
                z[i] = cellError * candidate * input * (Lane.One - input);
                z[n + i] = cellError * state[(step * n) + i] * forget * (Lane.One - forget);
                z[(2 * n) + i] = cellError * input * (Lane.One - (candidate * candidate));
                z[(3 * n) + i] = outputError * squashed * output * (Lane.One - output);
                carried[i] = cellError * forget;
            }

            Multiply(weights, 1, _columns, z, back);
            for (var i = 0; i < width; i++)
            {
                inputErrors[(step * width) + i] = back[n + i] * masks[n + i];
            }
        }

        AddOuterProducts(Lanes(_gates.Span), Lanes(_joined.Span), LstmShape.Steps, gradient);
    }

    /// <summary>gain × tanh(gain × z) + 1 − gain: tanh for a gain of 1, and the logistic function for ½.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Activate(Span<Lane> values, float gain)
    {
        var offset = Lane.One * (1 - gain);
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = (Tanh(values[i] * gain) * gain) + offset;
        }
    }
}
