using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static LoadForecast.Core.Numerics.Networks.TileKernels;
using Lane = System.Runtime.Intrinsics.Vector512<float>;

namespace LoadForecast.Core.Numerics.Networks;

/// <summary>
/// Runs a trained network on one sequence. Where <see cref="LstmPass"/> fills a vector with samples, this fills it
/// with units, so a lone forecast does not pay for a whole tile. Safe to share between threads.
/// </summary>
internal sealed class LstmSequence
{
    private static readonly ConditionalWeakTable<float[], LstmSequence> Prepared = [];

    private readonly LstmShape _shape;
    private readonly Memory<float> _first;
    private readonly Memory<float> _second;
    private readonly float[] _dense;

    private LstmSequence(LstmShape shape, float[] weights)
    {
        _shape = shape;
        (_first, _second) = (
            Transpose(weights.AsSpan(shape.First), 4 * LstmShape.FirstUnits),
            Transpose(weights.AsSpan(shape.Second), 4 * LstmShape.SecondUnits)
        );
        _dense = weights[shape.Dense];
    }

    /// <param name="weights">They must not change afterwards.</param>
    public static LstmSequence Of(LstmShape shape, float[] weights) =>
        Prepared.GetOrAdd(weights, static (key, shape) => new LstmSequence(shape, key), shape);

    /// <param name="inputs">By step and feature.</param>
    /// <param name="outputs">By step and output; the last step's alone, unless the shape reads every step.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(ReadOnlySpan<float> inputs, Span<float> outputs)
    {
        const int Lower = LstmShape.FirstUnits,
            Upper = LstmShape.SecondUnits;

        // Each layer reads its own last output, then its inputs, then 1 for the bias.
        Span<float> lower = stackalloc float[Lower + _shape.Inputs + 1],
            upper = stackalloc float[Upper + Lower + 1];
        Span<float> cells = stackalloc float[Lower + Upper],
            gates = stackalloc float[4 * Lower];
        (lower[^1], upper[^1]) = (1, 1);
        for (int step = 0, steps = inputs.Length / _shape.Inputs; step < steps; step++)
        {
            inputs.Slice(step * _shape.Inputs, _shape.Inputs).CopyTo(lower[Lower..]);
            Step(Lanes(_first.Span), lower, Lanes(gates), Lanes(cells[..Lower]));
            lower[..Lower].CopyTo(upper[Upper..]);
            Step(Lanes(_second.Span), upper, Lanes(gates[..(4 * Upper)]), Lanes(cells[Lower..]));
            for (var output = 0; output < _shape.Outputs && (_shape.EveryStep || step == steps - 1); output++)
            {
                var row = output * LstmShape.DenseColumns;
                outputs[(_shape.EveryStep ? step * _shape.Outputs : 0) + output] =
                    Vector512.Dot(Vector512.Create(_dense, row), Lanes(upper)[0]) + _dense[row + Upper];
            }
        }
    }

    private static Memory<float> Transpose(ReadOnlySpan<float> weights, int rows)
    {
        var (columns, transposed) = (weights.Length / rows, Allocate(weights.Length / Width));
        for (var i = 0; i < weights.Length; i++)
        {
            transposed.Span[(i % columns * rows) + (i / columns)] = weights[i];
        }

        return transposed;
    }

    /// <summary>Advances one layer, leaving its output at the start of <paramref name="joined"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Step(Span<Lane> weights, Span<float> joined, Span<Lane> gates, Span<Lane> cells)
    {
        for (var at = 0; at < gates.Length; at += 4)
        {
            Lane a = default,
                b = default,
                c = default,
                d = default;
            for (var k = 0; k < joined.Length; k++)
            {
                var value = Vector512.Create(joined[k]);
                var column = weights.Slice((k * gates.Length) + at, 4);
                (a, b) = (
                    Vector512.MultiplyAddEstimate(value, column[0], a),
                    Vector512.MultiplyAddEstimate(value, column[1], b)
                );
                (c, d) = (
                    Vector512.MultiplyAddEstimate(value, column[2], c),
                    Vector512.MultiplyAddEstimate(value, column[3], d)
                );
            }

            (gates[at], gates[at + 1], gates[at + 2], gates[at + 3]) = (a, b, c, d);
        }

        for (int i = 0, n = cells.Length; i < n; i++)
        {
            cells[i] = (Logistic(gates[n + i]) * cells[i]) + (Logistic(gates[i]) * Tanh(gates[(2 * n) + i]));
            Lanes(joined)[i] = Logistic(gates[(3 * n) + i]) * Tanh(cells[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lane Logistic(Lane x) => (Tanh(x * 0.5f) + Lane.One) * 0.5f;
}
