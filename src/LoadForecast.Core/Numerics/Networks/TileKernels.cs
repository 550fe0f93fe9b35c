using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lane = System.Runtime.Intrinsics.Vector512<float>;

namespace LoadForecast.Core.Numerics.Networks;

/// <summary>
/// Float32 kernels on tiles. A tile row holds one feature of <see cref="Width"/> samples, which is two vectors.
/// </summary>
internal static class TileKernels
{
    public const int Width = 32;

    /// <summary>Vectors to a tile row.</summary>
    public const int RowVectors = 2;

    /// <summary>A zeroed tile that starts on a cache line; a load across two lines costs double.</summary>
    public static Memory<float> Allocate(int rows)
    {
        var floats = GC.AllocateArray<float>((rows * Width) + Lane.Count, pinned: true);
        return floats.AsMemory(
            (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(floats, 0) & 63) / sizeof(float),
            rows * Width
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Lane> Lanes(Span<float> tile) => MemoryMarshal.Cast<float, Lane>(tile);

    /// <summary>
    /// output[r] = Σₖ weights[r × rowStep + k × termStep] × input[k], for a multiple of 8 output rows.
    /// </summary>
    public static void Multiply(
        ReadOnlySpan<float> weights,
        int rowStep,
        int termStep,
        Span<Lane> input,
        Span<Lane> output
    )
    {
        if (Vector512.IsHardwareAccelerated)
        {
            WideProducts.Multiply(weights, rowStep, termStep, input, output);
        }
        else
        {
            NarrowProducts.Multiply(weights, rowStep, termStep, input, output);
        }
    }

    /// <summary>
    /// gradient[r, k] += Σ over steps and samples of errors[r] × inputs[k]. Both row counts are multiples of 4.
    /// </summary>
    public static void AddOuterProducts(Span<Lane> errors, Span<Lane> inputs, int steps, Span<float> gradient)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            WideProducts.AddOuterProducts(errors, inputs, steps, gradient);
        }
        else
        {
            NarrowProducts.AddOuterProducts(errors, inputs, steps, gradient);
        }
    }

    /// <summary>
    /// A Padé approximant, within 2·10⁻⁶ of tanh: the twelfth convergent of its continued fraction, held beyond ±7.5.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane Tanh(Lane x)
    {
        x = Vector512.MinNative(Vector512.MaxNative(x, Vector512.Create(-7.5f)), Vector512.Create(7.5f));
        var s = x * x;
        var above = Fma(s, Vector512.Create(2.46652683e-10f), Vector512.Create(2.37403208e-07f));
        above = Fma(above, s, Vector512.Create(5.81163053e-05f));
        above = Fma(above, s, Vector512.Create(0.0049689441f));
        above = Fma(above, s, Vector512.Create(0.144927536f));
        above = Fma(above, s, Vector512.Create(1f));
        var below = Fma(s, Vector512.Create(3.16221389e-12f), Vector512.Create(9.49612831e-09f));
        below = Fma(below, s, Vector512.Create(4.27325774e-06f));
        below = Fma(below, s, Vector512.Create(0.000610221205f));
        below = Fma(below, s, Vector512.Create(0.0310559006f));
        below = Fma(below, s, Vector512.Create(0.47826087f));
        below = Fma(below, s, Vector512.Create(1f));
        return x * above / below;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane Fma(Lane a, Lane b, Lane sum) => Vector512.MultiplyAddEstimate(a, b, sum);
}
