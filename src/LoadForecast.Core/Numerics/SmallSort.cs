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

        // Equal values have as many below them, and take the places from there on in turn.
        Span<long> below = stackalloc long[Kernels.RoundUp(values.Length, 2 * Vector<long>.Count)];
        Span<byte> taken = stackalloc byte[values.Length];
        CountBelow(values, below);
        for (var i = 0; i < values.Length; i++)
        {
            order[(int)below[i] + taken[(int)below[i]]++] = i;
        }
    }

    /// <summary>Merges two ascending lists.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Merge(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var merged = new double[left.Length + right.Length];
        var fromLeft = 0;
        var fromRight = 0;
        while (fromLeft < left.Length && fromRight < right.Length)
        {
            var isLeft = left[fromLeft] <= right[fromRight] ? 1 : 0;
            merged[fromLeft + fromRight] = double.MinNative(left[fromLeft], right[fromRight]);
            fromLeft += isLeft;
            fromRight += 1 - isLeft;
        }

        var rest = fromLeft < left.Length ? left[fromLeft..] : right[fromRight..];
        rest.CopyTo(merged.AsSpan(fromLeft + fromRight));
        return merged;
    }

    /// <summary>
    /// Puts the least values of each column of a table into its first rows, in ascending order. The other rows are
    /// left in no order. All columns are sorted side by side.
    /// </summary>
    /// <param name="table">Row after row, without NaN.</param>
    /// <param name="columns">A multiple of every vector's width.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SortLeastOfColumns(Span<double> table, int columns, int firstRows)
    {
        var cells = MemoryMarshal.Cast<double, Vector<double>>(table);
        var width = columns / Vector<double>.Count;
        for (var cell = width; cell < cells.Length; cell++)
        {
            var value = cells[cell];
            var end = Math.Min(cell, firstRows * width);
            for (var above = cell % width; above < end; above += width)
            {
                (cells[above], value) = (Vector.MinNative(cells[above], value), Vector.MaxNative(cells[above], value));
            }

            cells[cell] = value;
        }
    }

    /// <param name="counts">Its length is a whole number of pairs of vectors.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CountBelow(ReadOnlySpan<double> values, Span<long> counts)
    {
        Span<double> padded = stackalloc double[counts.Length];
        values.CopyTo(padded);
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(padded);
        var results = MemoryMarshal.Cast<long, Vector<long>>(counts);
        for (var at = 0; at < vectors.Length; at += 2)
        {
            var (first, second) = (vectors[at], vectors[at + 1]);
            var (belowFirst, belowSecond) = (Vector<long>.Zero, Vector<long>.Zero);
            foreach (var value in values)
            {
                var other = new Vector<double>(value);
                belowFirst -= Vector.LessThan(other, first);
                belowSecond -= Vector.LessThan(other, second);
            }

            (results[at], results[at + 1]) = (belowFirst, belowSecond);
        }
    }
}
