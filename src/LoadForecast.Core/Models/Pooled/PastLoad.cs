using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Pooled;

/// <summary>
/// The load between an earliest hour and an origin, and no other: its means over any hours, and its summaries by local
/// hour.
/// </summary>
internal sealed class PastLoad
{
    private readonly double[] _sums;
    private readonly int[] _counts;
    private readonly SameHour?[] _summaries = new SameHour?[24];

    /// <summary>A bit for each hour whose summary is for this origin.</summary>
    private int _gathered;

    public PastLoad(LoadWindow window)
    {
        Window = window;
        _sums = new double[window.Length + 1];
        _counts = new int[window.Length + 1];
        for (var i = 0; i < window.Length; i++)
        {
            var known = !double.IsNaN(window.Kwh[i]);
            _sums[i + 1] = _sums[i] + (known ? window.Kwh[i] : 0);
            _counts[i + 1] = _counts[i] + (known ? 1 : 0);
        }
    }

    public LoadWindow Window { get; }

    public int Origin { get; private set; }

    public int Earliest { get; private set; }

    /// <summary>The mean kWh of the last four weeks, and at least a little.</summary>
    public float Scale { get; private set; }

    /// <summary>The hours that were read in the last four weeks.</summary>
    public int RecentHours => _counts[Origin] - _counts[Math.Max(Earliest, Origin - (28 * 24))];

    public void MoveTo(int origin, int earliest)
    {
        Origin = origin;
        Earliest = earliest;
        _gathered = 0;
        Scale = Math.Max(Mean(28 * 24), 1e-4f);
    }

    /// <summary>Over the last hours before the origin; NaN where none was read.</summary>
    public float Mean(int hours) => Mean(hours, Origin);

    /// <summary>
    /// Over the last hours before <paramref name="end"/>, or before the origin if that is earlier; NaN where none was
    /// read.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Mean(int hours, int end)
    {
        var to = Math.Max(Earliest, Math.Min(end, Origin));
        var from = Math.Max(Earliest, to - hours);
        return (float)(_sums[to] - _sums[from]) / (_counts[to] - _counts[from]);
    }

    /// <summary>The <see cref="Mean(int, int)"/> that ends <paramref name="shift"/> hours after each place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Means(int hours, ReadOnlySpan<int> places, int shift, Span<float> means)
    {
        var sums = _sums;
        var counts = _counts;
        var earliest = Earliest;
        var origin = Origin;
        for (var i = 0; i < places.Length; i++)
        {
            var to = Math.Max(earliest, Math.Min(places[i] + shift, origin));
            var from = Math.Max(earliest, to - hours);
            means[i] = (float)(sums[to] - sums[from]) / (counts[to] - counts[from]);
        }
    }

    public SameHour At(int hour)
    {
        var summary = _summaries[hour] ??= new SameHour(this, hour);
        if ((_gathered & (1 << hour)) == 0)
        {
            _gathered |= 1 << hour;
            summary.Gather();
        }

        return summary;
    }
}
