using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static LoadForecast.Core.Numerics.Networks.TileKernels;
using Lane = System.Runtime.Intrinsics.Vector512<float>;

namespace LoadForecast.Core.Numerics.Networks;

/// <summary>The matrix products of <see cref="TileKernels"/> for AVX-512, whose registers hold 16 sums.</summary>
internal static class WideProducts
{
    private const int StripVectors = 4 * RowVectors;

    [ThreadStatic]
    private static Memory<float>? _strip;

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
        var (terms, rows) = (input.Length / RowVectors, output.Length / RowVectors);
        _ = weights[((rows - 1) * rowStep) + ((terms - 1) * termStep)];
        nint one = rowStep,
            two = 2 * one,
            three = 3 * one;
        for (var row = 0; row < rows; row += 8)
        {
            var sums = output.Slice(row * RowVectors, 8 * RowVectors);
            Lane a0 = default,
                a1 = default,
                b0 = default,
                b1 = default,
                c0 = default,
                c1 = default,
                d0 = default,
                d1 = default;
            Lane e0 = default,
                e1 = default,
                f0 = default,
                f1 = default,
                g0 = default,
                g1 = default,
                h0 = default,
                h1 = default;
            ref var upper = ref Unsafe.Add(ref MemoryMarshal.GetReference(weights), row * one);
            ref var lower = ref Unsafe.Add(ref upper, 4 * one);
            ref var x = ref MemoryMarshal.GetReference(input);
            for (var k = terms; k > 0; k--)
            {
                Lane x0 = x,
                    x1 = Unsafe.Add(ref x, 1),
                    w = Vector512.Create(upper);
                a0 = Fma(w, x0, a0);
                a1 = Fma(w, x1, a1);
                w = Vector512.Create(Unsafe.Add(ref upper, one));
                b0 = Fma(w, x0, b0);
                b1 = Fma(w, x1, b1);
                w = Vector512.Create(Unsafe.Add(ref upper, two));
                c0 = Fma(w, x0, c0);
                c1 = Fma(w, x1, c1);
                w = Vector512.Create(Unsafe.Add(ref upper, three));
                d0 = Fma(w, x0, d0);
                d1 = Fma(w, x1, d1);
                w = Vector512.Create(lower);
                e0 = Fma(w, x0, e0);
                e1 = Fma(w, x1, e1);
                w = Vector512.Create(Unsafe.Add(ref lower, one));
                f0 = Fma(w, x0, f0);
                f1 = Fma(w, x1, f1);
                w = Vector512.Create(Unsafe.Add(ref lower, two));
                g0 = Fma(w, x0, g0);
                g1 = Fma(w, x1, g1);
                w = Vector512.Create(Unsafe.Add(ref lower, three));
                h0 = Fma(w, x0, h0);
                h1 = Fma(w, x1, h1);
                x = ref Unsafe.Add(ref x, RowVectors);
                upper = ref Unsafe.Add(ref upper, termStep);
                lower = ref Unsafe.Add(ref lower, termStep);
            }

            (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7]) = (a0, a1, b0, b1, c0, c1, d0, d1);
            (sums[8], sums[9], sums[10], sums[11], sums[12], sums[13], sums[14], sums[15]) = (
                e0,
                e1,
                f0,
                f1,
                g0,
                g1,
                h0,
                h1
            );
        }
    }

    /// <inheritdoc cref="TileKernels.AddOuterProducts"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddOuterProducts(Span<Lane> errors, Span<Lane> inputs, int steps, Span<float> gradient)
    {
        var (errorStep, inputStep) = (errors.Length / steps, inputs.Length / steps);
        var (rows, terms) = (errorStep / RowVectors, inputStep / RowVectors);
        for (var row = 0; row < rows; row += 4)
        {
            var strip = StripOf(errors[(row * RowVectors)..], errorStep, steps);
            for (var k = 0; k < terms; k += 4)
            {
                Lane a0 = default,
                    a1 = default,
                    a2 = default,
                    a3 = default,
                    b0 = default,
                    b1 = default,
                    b2 = default,
                    b3 = default;
                Lane c0 = default,
                    c1 = default,
                    c2 = default,
                    c3 = default,
                    d0 = default,
                    d1 = default,
                    d2 = default,
                    d3 = default;
                for (var i = 0; i < steps * RowVectors; i++)
                {
                    ref var e = ref Unsafe.Add(
                        ref MemoryMarshal.GetReference(strip),
                        ((i >> 1) * StripVectors) + (i & 1)
                    );
                    ref var x = ref Unsafe.Add(
                        ref MemoryMarshal.GetReference(inputs),
                        ((i >> 1) * inputStep) + (k * RowVectors) + (i & 1)
                    );
                    Lane x0 = x,
                        x1 = Unsafe.Add(ref x, 2),
                        x2 = Unsafe.Add(ref x, 4),
                        x3 = Unsafe.Add(ref x, 6),
                        error = e;
                    a0 = Fma(error, x0, a0);
                    a1 = Fma(error, x1, a1);
                    a2 = Fma(error, x2, a2);
                    a3 = Fma(error, x3, a3);
                    error = Unsafe.Add(ref e, 2);
                    b0 = Fma(error, x0, b0);
                    b1 = Fma(error, x1, b1);
                    b2 = Fma(error, x2, b2);
                    b3 = Fma(error, x3, b3);
                    error = Unsafe.Add(ref e, 4);
                    c0 = Fma(error, x0, c0);
                    c1 = Fma(error, x1, c1);
                    c2 = Fma(error, x2, c2);
                    c3 = Fma(error, x3, c3);
                    error = Unsafe.Add(ref e, 6);
                    d0 = Fma(error, x0, d0);
                    d1 = Fma(error, x1, d1);
                    d2 = Fma(error, x2, d2);
                    d3 = Fma(error, x3, d3);
                }

                var at = (row * terms) + k;
                AddSums(a0, a1, a2, a3, ref gradient[at + 3]);
                AddSums(b0, b1, b2, b3, ref gradient[at + terms + 3]);
                AddSums(c0, c1, c2, c3, ref gradient[at + (2 * terms) + 3]);
                AddSums(d0, d1, d2, d3, ref gradient[at + (3 * terms) + 3]);
            }
        }
    }

    /// <summary>
    /// The first four rows of every step, side by side. Where they lie, a power of two apart, they would all compete
    /// for the same few lines of the processor's cache.
    /// </summary>
    private static Span<Lane> StripOf(Span<Lane> errors, int errorStep, int steps)
    {
        var strip = Lanes((_strip ??= Allocate(4 * LstmShape.Steps)).Span);
        for (var step = 0; step < steps; step++)
        {
            errors.Slice(step * errorStep, StripVectors).CopyTo(strip[(step * StripVectors)..]);
        }

        return strip;
    }

    /// <summary>
    /// Adds each vector's sum to four consecutive floats, of which <paramref name="last"/> is the fourth.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddSums(Lane a, Lane b, Lane c, Lane d, ref float last)
    {
        Unsafe.Add(ref last, -3) += Vector512.Sum(a);
        Unsafe.Add(ref last, -2) += Vector512.Sum(b);
        Unsafe.Add(ref last, -1) += Vector512.Sum(c);
        last += Vector512.Sum(d);
    }
}
