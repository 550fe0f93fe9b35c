using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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
    private readonly Layer _first;
    private readonly Layer _second;
    private readonly float[] _dense;

    private LstmSequence(LstmShape shape, float[] weights)
    {
        _shape = shape;
        _first = new Layer(weights.AsSpan(shape.First), shape.Inputs, LstmShape.FirstUnits);
        _second = new Layer(weights.AsSpan(shape.Second), LstmShape.FirstUnits, LstmShape.SecondUnits);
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
        const int Upper = LstmShape.SecondUnits;
        var steps = inputs.Length / _shape.Inputs;
        Span<float> lower = stackalloc float[steps * LstmShape.FirstUnits];
        Span<float> upper = stackalloc float[steps * Upper];
        _first.Run(inputs, lower);
        _second.Run(lower, upper);

        var written = 0;
        for (var step = _shape.EveryStep ? 0 : steps - 1; step < steps; step++)
        {
            for (var output = 0; output < _shape.Outputs; output++)
            {
                var row = output * LstmShape.DenseColumns;
                outputs[written++] =
                    Vector512.Dot(Vector512.Create(_dense, row), Lanes(upper)[step]) + _dense[row + Upper];
            }
        }
    }

    /// <summary>A layer's weights, in blocks of gates that are each read from end to end.</summary>
    private sealed class Layer
    {
        /// <summary>The vectors of gates in a block, whose sums stay in registers.</summary>
        private const int BlockVectors = 4;

        private readonly int _inputs;
        private readonly int _units;

        /// <summary>By block, by the columns of <see cref="LstmLayer"/>, and by gate.</summary>
        private readonly Memory<float> _weights;

        public Layer(ReadOnlySpan<float> weights, int inputs, int units)
        {
            _inputs = inputs;
            _units = units;
            _weights = Allocate(weights.Length / Width);
            var columns = LstmLayer.Columns(inputs, units);
            var blockGates = BlockVectors * Lane.Count;
            for (var i = 0; i < weights.Length; i++)
            {
                var (gate, column) = Math.DivRem(i, columns);
                var (block, place) = Math.DivRem(gate, blockGates);
                _weights.Span[(((block * columns) + column) * blockGates) + place] = weights[i];
            }
        }

        /// <param name="outputs">By step and unit.</param>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(ReadOnlySpan<float> inputs, Span<float> outputs)
        {
            var steps = outputs.Length / _units;
            var n = _units / Lane.Count;
            var gates = Lanes(stackalloc float[4 * _units]);
            var cells = Lanes(stackalloc float[_units]);

            // The layer reads its own last output, then its inputs, then 1 for the bias.
            Span<float> joined = stackalloc float[_units + _inputs + 1];
            joined[^1] = 1;
            for (var step = 0; step < steps; step++)
            {
                inputs.Slice(step * _inputs, _inputs).CopyTo(joined[_units..]);
                for (var at = 0; at < gates.Length; at += BlockVectors)
                {
                    SumProducts(Block(at), joined, gates[at..]);
                }

                for (var i = 0; i < n; i++)
                {
                    cells[i] = (Logistic(gates[n + i]) * cells[i]) + (Logistic(gates[i]) * Tanh(gates[(2 * n) + i]));
                    Lanes(joined)[i] = Logistic(gates[(3 * n) + i]) * Tanh(cells[i]);
                }

                joined[.._units].CopyTo(outputs[(step * _units)..]);
            }
        }

        /// <summary>sums = Σₖ values[k] × columns[k], for one block.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void SumProducts(Span<Lane> columns, ReadOnlySpan<float> values, Span<Lane> sums)
        {
            Lane a = default,
                b = default,
                c = default,
                d = default;
            ref var column = ref MemoryMarshal.GetReference(columns[..(values.Length * BlockVectors)]);
            foreach (var value in values)
            {
                var factor = Vector512.Create(value);
                a = Fma(factor, column, a);
                b = Fma(factor, Unsafe.Add(ref column, 1), b);
                c = Fma(factor, Unsafe.Add(ref column, 2), c);
                d = Fma(factor, Unsafe.Add(ref column, 3), d);
                column = ref Unsafe.Add(ref column, BlockVectors);
            }

            sums[0] = a;
            sums[1] = b;
            sums[2] = c;
            sums[3] = d;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Lane Logistic(Lane x) => (Tanh(x * 0.5f) + Lane.One) * 0.5f;

        private Span<Lane> Block(int firstVector) =>
            Lanes(_weights.Span)[(firstVector * LstmLayer.Columns(_inputs, _units))..];
    }
}
