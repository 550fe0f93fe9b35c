using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LoadForecast.Core.Network.Risk;

/// <summary>The highest and the lowest load on each of a day's <see cref="LoadPaths"/>.</summary>
internal sealed class PathExtremes
{
    /// <param name="byHour">For each hour, the kW by path.</param>
    public PathExtremes(IEnumerable<double[]> byHour)
    {
        Array.Fill(HighestKw, double.NegativeInfinity);
        Array.Fill(LowestKw, double.PositiveInfinity);
        foreach (var (hour, kw) in byHour.Index())
        {
            Add(hour, kw);
        }
    }

    public double[] HighestKw { get; } = new double[LoadPaths.Count];

    public double[] LowestKw { get; } = new double[LoadPaths.Count];

    /// <summary>The first hour that has the highest load.</summary>
    public long[] PeakHours { get; } = new long[LoadPaths.Count];

    // The number of paths is a multiple of every vector's width.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int hour, double[] kw)
    {
        var loads = MemoryMarshal.Cast<double, Vector<double>>(kw.AsSpan());
        var highest = MemoryMarshal.Cast<double, Vector<double>>(HighestKw.AsSpan());
        var lowest = MemoryMarshal.Cast<double, Vector<double>>(LowestKw.AsSpan());
        var peakHours = MemoryMarshal.Cast<long, Vector<long>>(PeakHours.AsSpan());
        for (var at = 0; at < loads.Length; at++)
        {
            var isHigher = Vector.GreaterThan(loads[at], highest[at]);
            peakHours[at] = Vector.ConditionalSelect(isHigher, new Vector<long>(hour), peakHours[at]);
            highest[at] = Vector.MaxNative(loads[at], highest[at]);
            lowest[at] = Vector.MinNative(loads[at], lowest[at]);
        }
    }
}
