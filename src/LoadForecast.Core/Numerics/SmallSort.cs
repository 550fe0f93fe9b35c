using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LoadForecast.Core.Numerics;

/// <summary>
/// Sorts a few dozen numbers by counting those below each. That has no branch to mispredict, and so is several times
/// faster than a comparison sort on the samples that quantiles are taken from.
/// </summary>
internal static class SmallSort
{
    private const int MostCounted = 250;

    public static void Sort(Span<double> values)
    {
        if (values.Length > MostCounted)
        {
            values.Sort();
            return;
        }

        Span<int> order = stackalloc int[values.Length];
        Span<double> unsorted = stackalloc double[values.Length];
        values.CopyTo(unsorted);
        Order(unsorted, order);
        for (var rank = 0; rank < order.Length; rank++)
        {
            values[rank] = unsorted[order[rank]];
        }
    }

    /// <summary>Gives the values' indices in ascending order of value, with NaN first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Order(ReadOnlySpan<double> values, Span<int> order)
    {
        if (values.Length > MostCounted || values.Contains(double.NaN))
        {
            for (var i = 0; i < order.Length; i++)
            {
                order[i] = i;
            }

            values.ToArray().AsSpan().Sort(order);
            return;
        }

        Span<double> padded = stackalloc double[values.Length + Vector<double>.Count - 1];
        padded.Fill(double.PositiveInfinity);
        values.CopyTo(padded);
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(padded);

        // Equal values have as many below them, and take the places from there on in turn.
        Span<byte> taken = stackalloc byte[values.Length];
        for (var i = 0; i < values.Length; i++)
        {
            var value = new Vector<double>(values[i]);
            var counts = Vector<long>.Zero;
            foreach (var others in vectors)
            {
                counts -= Vector.LessThan(others, value);
            }

            var below = (int)Vector.Sum(counts);
            order[below + taken[below]++] = i;
        }
    }
}
