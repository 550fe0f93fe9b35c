using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static LoadForecast.Core.Numerics.Networks.TileKernels;
using HalfLane = System.Runtime.Intrinsics.Vector256<float>;
using Lane = System.Runtime.Intrinsics.Vector512<float>;

namespace LoadForecast.Core.Numerics.Networks;

/// <summary>
/// The matrix products of <see cref="TileKernels"/> for processors without AVX-512, whose 16 registers hold eight sums
/// and their terms. Terms are added in the order of <see cref="WideProducts"/>, so both train the same network.
/// </summary>
internal static class NarrowProducts
{
    private const int RowHalves = 2 * RowVectors;

    [ThreadStatic]
    private static Memory<float> _scratch;

    /// <inheritdoc cref="TileKernels.Multiply"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(
        ReadOnlySpan<float> weights,
        int rowStep,
        int termStep,
        Span<Lane> input,
        Span<Lane> output
    )
    {
        var terms = input.Length / RowVectors;
        var rows = output.Length / RowVectors;
        _ = weights[((rows - 1) * rowStep) + ((terms - 1) * termStep)];
        nint nextRow = rowStep;
        nint nextTerm = termStep;
        for (var row = 0; row < rows; row += 2)
        {
            HalfLane a0 = default,
                a1 = default,
                a2 = default,
                a3 = default;
            HalfLane b0 = default,
                b1 = default,
                b2 = default,
                b3 = default;
            ref var weight = ref Unsafe.Add(ref MemoryMarshal.GetReference(weights), row * nextRow);
            ref var x = ref MemoryMarshal.GetReference(Halves(input));
            for (var k = terms; k > 0; k--)
            {
                HalfLane a = Vector256.Create(weight),
                    b = Vector256.Create(Unsafe.Add(ref weight, nextRow));
                HalfLane x0 = x,
                    x1 = Unsafe.Add(ref x, 1),
                    x2 = Unsafe.Add(ref x, 2),
                    x3 = Unsafe.Add(ref x, 3);
                a0 = Fma(a, x0, a0);
                b0 = Fma(b, x0, b0);
                a1 = Fma(a, x1, a1);
                b1 = Fma(b, x1, b1);
                a2 = Fma(a, x2, a2);
                b2 = Fma(b, x2, b2);
                a3 = Fma(a, x3, a3);
                b3 = Fma(b, x3, b3);
                x = ref Unsafe.Add(ref x, RowHalves);
                weight = ref Unsafe.Add(ref weight, nextTerm);
            }

            var sums = Halves(output).Slice(row * RowHalves, 2 * RowHalves);
            (sums[0], sums[1], sums[2], sums[3]) = (a0, a1, a2, a3);
            (sums[4], sums[5], sums[6], sums[7]) = (b0, b1, b2, b3);
        }
    }

    /// <inheritdoc cref="TileKernels.AddOuterProducts"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddOuterProducts(Span<Lane> errors, Span<Lane> inputs, int steps, Span<float> gradient)
    {
        var length = steps * RowVectors;
        var rows = errors.Length / length;
        var terms = inputs.Length / length;
        var packed = Halves(Lanes(Scratch((terms + 4) * steps)));
        var packedErrors = packed[..(8 * length)];
        var packedInputs = packed[(8 * length)..];
        for (var k = 0; k < terms; k += 2)
        {
            Pack(inputs, steps, k, packedInputs.Slice(2 * k * length, 4 * length));
        }

        Span<float> sums = stackalloc float[8];
        for (var row = 0; row < rows; row += 4)
        {
            Pack(errors, steps, row, packedErrors);
            for (var k = 0; k < terms; k += 2)
            {
                var pair = packedInputs.Slice(2 * k * length, 4 * length);
                var lower = Dots(packedErrors[..(4 * length)], pair[..(2 * length)]);
                var upper = Dots(packedErrors[(4 * length)..], pair[(2 * length)..]);
                (lower + upper).CopyTo(sums);
                for (var i = 0; i < sums.Length; i++)
                {
                    gradient[((row + (i >> 1)) * terms) + k + (i & 1)] += sums[i];
                }
            }
        }
    }

    private static Span<float> Scratch(int rows)
    {
        if (_scratch.Length < rows * Width)
        {
            _scratch = Allocate(rows);
        }

        return _scratch.Span;
    }

    /// <summary>
    /// Copies some rows of every step so that <see cref="Dots"/> reads them in order: their vectors' lower halves,
    /// interleaved, and then their upper halves. Where they lie, the steps of a row would evict each other from the cache.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pack(Span<Lane> tiles, int steps, int firstRow, Span<HalfLane> packed)
    {
        var halves = Halves(tiles);
        var stepSize = halves.Length / steps;
        var rows = packed.Length / (steps * RowHalves);
        var upper = packed[(packed.Length / 2)..];
        var to = 0;
        for (var step = 0; step < steps; step++)
        {
            for (var vector = 0; vector < RowVectors; vector++)
            {
                for (var row = firstRow; row < firstRow + rows; row++, to++)
                {
                    var from = (step * stepSize) + (row * RowHalves) + (2 * vector);
                    packed[to] = halves[from];
                    upper[to] = halves[from + 1];
                }
            }
        }
    }

    /// <summary>The dot product of each of four interleaved rows with each of two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static HalfLane Dots(Span<HalfLane> four, Span<HalfLane> two)
    {
        HalfLane a0 = default,
            a1 = default,
            b0 = default,
            b1 = default;
        HalfLane c0 = default,
            c1 = default,
            d0 = default,
            d1 = default;
        ref var row = ref MemoryMarshal.GetReference(four[..(2 * two.Length)]);
        ref var x = ref MemoryMarshal.GetReference(two);
        for (var left = two.Length / 2; left > 0; left--)
        {
            HalfLane x0 = x,
                x1 = Unsafe.Add(ref x, 1);
            HalfLane a = row,
                b = Unsafe.Add(ref row, 1),
                c = Unsafe.Add(ref row, 2),
                d = Unsafe.Add(ref row, 3);
            a0 = Fma(a, x0, a0);
            a1 = Fma(a, x1, a1);
            b0 = Fma(b, x0, b0);
            b1 = Fma(b, x1, b1);
            c0 = Fma(c, x0, c0);
            c1 = Fma(c, x1, c1);
            d0 = Fma(d, x0, d0);
            d1 = Fma(d, x1, d1);
            row = ref Unsafe.Add(ref row, 4);
            x = ref Unsafe.Add(ref x, 2);
        }

        return Vector256.Create(
            Vector256.Sum(a0),
            Vector256.Sum(a1),
            Vector256.Sum(b0),
            Vector256.Sum(b1),
            Vector256.Sum(c0),
            Vector256.Sum(c1),
            Vector256.Sum(d0),
            Vector256.Sum(d1)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<HalfLane> Halves(Span<Lane> lanes) => MemoryMarshal.Cast<Lane, HalfLane>(lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static HalfLane Fma(HalfLane a, HalfLane b, HalfLane sum) => Vector256.MultiplyAddEstimate(a, b, sum);
}
