using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace LoadForecast.Core.Numerics;

/// <summary>
/// Vector loops whose order of summation is fixed, so that results never depend on where an array lies in memory.
/// </summary>
internal static class Kernels
{
    /// <summary>Doubles to a vector.</summary>
    public const int Lanes = 8;

    public static int RoundUp(int count, int multiple) => (count + multiple - 1) / multiple * multiple;

    /// <summary>The whole vectors in a span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector512<double>> Vectors(Span<double> values) =>
        MemoryMarshal.Cast<double, Vector512<double>>(values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        right = right[..left.Length];
        ref var a = ref MemoryMarshal.GetReference(left);
        ref var b = ref MemoryMarshal.GetReference(right);
        Vector512<double> even = default,
            odd = default;
        var i = 0;
        for (; i + (2 * Lanes) <= left.Length; i += 2 * Lanes)
        {
            even = Vector512.MultiplyAddEstimate(
                Vector512.LoadUnsafe(ref a, (nuint)i),
                Vector512.LoadUnsafe(ref b, (nuint)i),
                even
            );
            odd = Vector512.MultiplyAddEstimate(
                Vector512.LoadUnsafe(ref a, (nuint)i + Lanes),
                Vector512.LoadUnsafe(ref b, (nuint)i + Lanes),
                odd
            );
        }

        var sum = Vector512.Sum(even + odd);
        for (; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Mean(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (var value in values)
        {
            sum += value;
        }

        return sum / values.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double SquaredDistance(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (var i = 0; i < left.Length; i++)
        {
            sum += (left[i] - right[i]) * (left[i] - right[i]);
        }

        return sum;
    }

    /// <summary>target += scale × source, over the length of the target.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double scale, ReadOnlySpan<double> source)
    {
        source = source[..target.Length];
        ref var to = ref MemoryMarshal.GetReference(target);
        ref var from = ref MemoryMarshal.GetReference(source);
        var factor = Vector512.Create(scale);
        var i = 0;
        for (; i + Lanes <= target.Length; i += Lanes)
        {
            Vector512
                .MultiplyAddEstimate(
                    factor,
                    Vector512.LoadUnsafe(ref from, (nuint)i),
                    Vector512.LoadUnsafe(ref to, (nuint)i)
                )
                .StoreUnsafe(ref to, (nuint)i);
        }

        for (; i < target.Length; i++)
        {
            target[i] += scale * source[i];
        }
    }

    /// <summary>target += Σ weights[m] × source[starts[m]..], over the length of the target.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddCombination(
        Span<double> target,
        ReadOnlySpan<double> source,
        ReadOnlySpan<int> starts,
        ReadOnlySpan<double> weights
    )
    {
        foreach (var start in starts)
        {
            _ = source.Slice(start, target.Length);
        }

        weights = weights[..starts.Length];
        ref var from = ref MemoryMarshal.GetReference(source);
        var i = 0;

        // Five sums at a time stay in registers while the terms stream past.
        for (; i + (5 * Lanes) <= target.Length; i += 5 * Lanes)
        {
            var sums = Vectors(target.Slice(i, 5 * Lanes));
            Vector512<double> s0 = sums[0],
                s1 = sums[1],
                s2 = sums[2],
                s3 = sums[3],
                s4 = sums[4];
            for (var m = 0; m < starts.Length; m++)
            {
                var weight = Vector512.Create(weights[m]);
                ref var term = ref Unsafe.Add(ref from, starts[m] + i);
                s0 = Vector512.MultiplyAddEstimate(weight, Vector512.LoadUnsafe(ref term), s0);
                s1 = Vector512.MultiplyAddEstimate(weight, Vector512.LoadUnsafe(ref term, Lanes), s1);
                s2 = Vector512.MultiplyAddEstimate(weight, Vector512.LoadUnsafe(ref term, 2 * Lanes), s2);
                s3 = Vector512.MultiplyAddEstimate(weight, Vector512.LoadUnsafe(ref term, 3 * Lanes), s3);
                s4 = Vector512.MultiplyAddEstimate(weight, Vector512.LoadUnsafe(ref term, 4 * Lanes), s4);
            }

            (sums[0], sums[1], sums[2], sums[3], sums[4]) = (s0, s1, s2, s3, s4);
        }

        for (; i + Lanes <= target.Length; i += Lanes)
        {
            var sum = Vector512.Create<double>(target[i..]);
            for (var m = 0; m < starts.Length; m++)
            {
                var term = Vector512.LoadUnsafe(ref from, (nuint)(starts[m] + i));
                sum = Vector512.MultiplyAddEstimate(Vector512.Create(weights[m]), term, sum);
            }

            sum.CopyTo(target[i..]);
        }

        for (; i < target.Length; i++)
        {
            var sum = target[i];
            for (var m = 0; m < starts.Length; m++)
            {
                sum += weights[m] * source[starts[m] + i];
            }

            target[i] = sum;
        }
    }
}
