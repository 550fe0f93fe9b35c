using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LoadForecast.Core.Network.Tree;

namespace LoadForecast.Core.Network.Risk;

/// <summary>The highest and the lowest load on each of a day's <see cref="LoadPaths"/>, and how far they pass a rating.</summary>
internal sealed class PathExtremes
{
    private readonly Vector<double> _mostKw;
    private readonly Vector<double> _leastKw;

    /// <param name="byInterval">For each interval, the kW by path.</param>
    public PathExtremes(IEnumerable<double[]> byInterval, Rating rating)
    {
        _mostKw = new Vector<double>(rating.CapacityKw ?? double.PositiveInfinity);
        _leastKw = new Vector<double>(-rating.ExportCapacityKw ?? double.NegativeInfinity);
        Array.Fill(HighestKw, double.NegativeInfinity);
        Array.Fill(LowestKw, double.PositiveInfinity);
        foreach (var (interval, kw) in byInterval.Index())
        {
            Add(interval, kw);
        }
    }

    public double[] HighestKw { get; } = new double[LoadPaths.Count];

    public double[] LowestKw { get; } = new double[LoadPaths.Count];

    /// <summary>The first interval that has the highest load.</summary>
    public long[] PeakIntervals { get; } = new long[LoadPaths.Count];

    /// <summary>The first interval that has the lowest load.</summary>
    public long[] TroughIntervals { get; } = new long[LoadPaths.Count];

    /// <summary>The intervals beyond a capacity in either direction, as a mean over the paths.</summary>
    public double IntervalsAbove { get; private set; }

    /// <summary>The sum of their kW beyond it, likewise.</summary>
    public double KwAbove { get; private set; }

    // The number of paths is a multiple of every vector's width.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int interval, double[] kw)
    {
        var loads = MemoryMarshal.Cast<double, Vector<double>>(kw.AsSpan());
        var highest = MemoryMarshal.Cast<double, Vector<double>>(HighestKw.AsSpan());
        var lowest = MemoryMarshal.Cast<double, Vector<double>>(LowestKw.AsSpan());
        var peakIntervals = MemoryMarshal.Cast<long, Vector<long>>(PeakIntervals.AsSpan());
        var troughIntervals = MemoryMarshal.Cast<long, Vector<long>>(TroughIntervals.AsSpan());
        var pathsAbove = Vector<long>.Zero;
        var kwAbove = Vector<double>.Zero;
        for (var at = 0; at < loads.Length; at++)
        {
            var isHigher = Vector.GreaterThan(loads[at], highest[at]);
            peakIntervals[at] = Vector.ConditionalSelect(isHigher, new Vector<long>(interval), peakIntervals[at]);
            var isLower = Vector.LessThan(loads[at], lowest[at]);
            troughIntervals[at] = Vector.ConditionalSelect(isLower, new Vector<long>(interval), troughIntervals[at]);
            highest[at] = Vector.MaxNative(loads[at], highest[at]);
            lowest[at] = Vector.MinNative(loads[at], lowest[at]);

            var excess = Vector.MaxNative(loads[at] - _mostKw, _leastKw - loads[at]);
            pathsAbove += Vector.GreaterThan(excess, Vector<double>.Zero) & Vector<long>.One;
            kwAbove += Vector.MaxNative(excess, Vector<double>.Zero);
        }

        IntervalsAbove += (double)Vector.Sum(pathsAbove) / LoadPaths.Count;
        KwAbove += Vector.Sum(kwAbove) / LoadPaths.Count;
    }
}
