using System.Numerics;
using System.Runtime.CompilerServices;

namespace LoadForecast.Core.Numerics.Trees;

/// <summary>
/// Regression trees on bootstrap samples, each split among a third of the binned features, grown until a node has five
/// rows or fewer.
/// </summary>
internal sealed class RandomForest
{
    private const int LargestLeaf = 5;

    private readonly FeatureBins _bins;
    private readonly int[] _roots;
    private readonly List<Node> _nodes = [];

    public RandomForest(double[][] rows, double[] targets, int trees)
    {
        var features = rows[0].Length;
        float[] flat = [.. rows.SelectMany(row => row.Select(value => (float)value))];
        _bins = FeatureBins.Fit(flat, features);
        byte[][] columns = [.. Enumerable.Range(0, features).Select(_ => new byte[rows.Length])];
        var binned = new byte[features];
        for (var row = 0; row < rows.Length; row++)
        {
            _bins.Apply(flat.AsSpan(row * features, features), binned);
            for (var feature = 0; feature < features; feature++)
            {
                columns[feature][row] = binned[feature];
            }
        }

        _roots = new int[trees];
        int[] order = [.. Enumerable.Range(0, features)];
        for (var tree = 0; tree < trees; tree++)
        {
            var random = new SeededRandom(tree);
            Draw[] drawn =
            [
                .. targets
                    .Select(_ => random.Next(targets.Length))
                    .CountBy(row => row)
                    .Select(row => new Draw(row.Key, row.Value, (float)(row.Value * targets[row.Key]))),
            ];
            _roots[tree] = _nodes.Count;
            _nodes.Add(default);
            Grow(_roots[tree], drawn, columns, order, random);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Predict(ReadOnlySpan<double> row)
    {
        Span<float> values = stackalloc float[row.Length];
        Span<byte> binned = stackalloc byte[row.Length];
        System.Numerics.Tensors.TensorPrimitives.ConvertTruncating(row, values);
        _bins.Apply(values, binned);
        var all = System.Runtime.InteropServices.CollectionsMarshal.AsSpan(_nodes);
        double sum = 0;
        foreach (var root in _roots)
        {
            var node = all[root];
            while (node.Left > 0)
            {
                node = all[node.Left + ((node.Bin - binned[node.Feature]) >>> 31)];
            }

            sum += node.Mean;
        }

        return sum / _roots.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int Feature, int Bin) BestSplit(
        ReadOnlySpan<Draw> drawn,
        Vector2 total,
        byte[][] columns,
        int[] order,
        SeededRandom random
    )
    {
        Span<Vector2> histogram = stackalloc Vector2[FeatureBins.Count];
        var bestGain = 1e-30f;
        var best = (Feature: -1, Bin: 0);
        for (var tried = 0; tried < Math.Max(1, order.Length / 3); tried++)
        {
            var other = tried + random.Next(order.Length - tried);
            (order[tried], order[other]) = (order[other], order[tried]);
            var column = columns[order[tried]];
            var occupied = 0UL;
            var left = Vector2.Zero;
            foreach (var draw in drawn)
            {
                histogram[column[draw.Row]] += new Vector2(draw.Count, draw.Sum);
                occupied |= 1UL << column[draw.Row];
            }

            // Most nodes are small, so only the bins that hold a row are visited.
            for (; occupied != 0; occupied &= occupied - 1)
            {
                var bin = BitOperations.TrailingZeroCount(occupied);
                left = left + histogram[bin];
                histogram[bin] = Vector2.Zero;
                var excess = (left.Y * total.X) - (total.Y * left.X);
                var sizes = left.X * (total.X - left.X);
                if (excess * excess > bestGain * sizes && sizes > 0)
                {
                    bestGain = excess * excess / sizes;
                    best = (order[tried], (bin + BitOperations.TrailingZeroCount(occupied & (occupied - 1)) - 1) / 2);
                }
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Grow(int place, Span<Draw> drawn, byte[][] columns, int[] order, SeededRandom random)
    {
        var total = Vector2.Zero;
        foreach (var draw in drawn)
        {
            total += new Vector2(draw.Count, draw.Sum);
        }

        var (feature, bin) = total.X > LargestLeaf ? BestSplit(drawn, total, columns, order, random) : (-1, 0);
        if (feature < 0)
        {
            _nodes[place] = new Node(0, 0, 0, total.Y / total.X);
            return;
        }

        var left = 0;
        for (var i = 0; i < drawn.Length; i++)
        {
            if (columns[feature][drawn[i].Row] <= bin)
            {
                (drawn[left], drawn[i]) = (drawn[i], drawn[left]);
                left++;
            }
        }

        var children = _nodes.Count;
        _nodes.AddRange(default, default);
        _nodes[place] = new Node(children, (ushort)feature, (byte)bin, 0);
        Grow(children, drawn[..left], columns, order, random);
        Grow(children + 1, drawn[left..], columns, order, random);
    }

    /// <summary>A row, how often the bootstrap drew it, and that many times its target.</summary>
    private readonly record struct Draw(int Row, float Count, float Sum);

    /// <param name="Left">The place of the left child, which the right follows; 0 for a leaf.</param>
    private readonly record struct Node(int Left, ushort Feature, byte Bin, float Mean);
}
