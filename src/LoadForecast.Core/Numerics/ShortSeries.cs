using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace LoadForecast.Core.Numerics;

/// <summary>
/// The weighted means of two series, and their weighted sums of squares and products about those means.
/// </summary>
internal readonly record struct Moments(float MeanX, float MeanY, float Squares, float Products);

/// <summary>
/// Vector statistics of up to <see cref="Capacity"/> floats, for the features that are worked out for every forecast
/// hour.
/// </summary>
internal static class ShortSeries
{
    public const int Capacity = 64;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector512<float>> Vectors(Span<float> values) =>
        MemoryMarshal.Cast<float, Vector512<float>>(values);

    /// <summary>
    /// Of whole vectors, in which an unused place has weight 0 and finite values. The means are NaN where every weight
    /// is 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Moments MomentsOf(Span<float> x, Span<float> y, Span<float> weights)
    {
        Span<Vector512<float>> xs = Vectors(x),
            ys = Vectors(y),
            ws = Vectors(weights);
        Vector512<float> w = default,
            wx = default,
            wy = default,
            wxx = default,
            wxy = default;
        for (var i = 0; i < ws.Length; i++)
        {
            var weighted = ws[i] * xs[i];
            (w, wx, wy, wxx, wxy) = (
                w + ws[i],
                wx + weighted,
                wy + (ws[i] * ys[i]),
                wxx + (weighted * xs[i]),
                wxy + (weighted * ys[i])
            );
        }

        var (total, sumX) = (Vector512.Sum(w), Vector512.Sum(wx));
        var (meanX, meanY) = (sumX / total, Vector512.Sum(wy) / total);
        return new Moments(meanX, meanY, Vector512.Sum(wxx) - (sumX * meanX), Vector512.Sum(wxy) - (sumX * meanY));
    }

    /// <summary>
    /// Writes the places of values, none negative, in ascending order. It counts those below each, which needs no
    /// branch.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Rank(ReadOnlySpan<float> values, Span<byte> order)
    {
        // A float that is not negative orders as its bits do; the lowest six give way to its place, which breaks ties.
        Span<int> keys = stackalloc int[Capacity];
        for (var i = 0; i < values.Length; i++)
        {
            keys[i] = (BitConverter.SingleToInt32Bits(values[i]) & 0x7FFFFFC0) | i;
        }

        Span<int> ranks = stackalloc int[Capacity];
        var keyVectors = MemoryMarshal.Cast<int, Vector256<int>>(keys);
        var rankVectors = MemoryMarshal.Cast<int, Vector256<int>>(ranks);
        for (var at = 0; at * Vector256<int>.Count < values.Length; at += 2)
        {
            var (first, second) = (keyVectors[at], keyVectors[at + 1]);
            var belowFirst = Vector256<int>.Zero;
            var belowSecond = Vector256<int>.Zero;
            foreach (var key in keys[..values.Length])
            {
                var other = Vector256.Create(key);
                belowFirst -= Vector256.LessThan(other, first);
                belowSecond -= Vector256.LessThan(other, second);
            }

            (rankVectors[at], rankVectors[at + 1]) = (belowFirst, belowSecond);
        }

        for (var i = 0; i < values.Length; i++)
        {
            order[ranks[i]] = (byte)i;
        }
    }

    /// <summary>Sorts values, none negative, and returns their mean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Sort(ReadOnlySpan<float> values, Span<float> sorted)
    {
        Span<byte> order = stackalloc byte[Capacity];
        Rank(values, order);
        float sum = 0;
        for (var i = 0; i < values.Length; i++)
        {
            (sorted[i], sum) = (values[order[i]], sum + values[i]);
        }

        return sum / values.Length;
    }

    /// <summary>Interpolated from the least at level 0 to the greatest at 1; NaN for no values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Quantile(ReadOnlySpan<float> sorted, float level)
    {
        var rank = level * (sorted.Length - 1);
        var below = (int)rank;
        return sorted.IsEmpty
            ? float.NaN
            : sorted[below] + ((rank - below) * (sorted[Math.Min(below + 1, sorted.Length - 1)] - sorted[below]));
    }
}
