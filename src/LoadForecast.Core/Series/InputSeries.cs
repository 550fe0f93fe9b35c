namespace LoadForecast.Core.Series;

/// <summary>
/// One input of one meter or group. A value holds until the next row. The last one holds from then on, unless the rows
/// have been coming at a fixed step of up to a day: such a series ends one step after its last row.
/// </summary>
internal sealed class InputSeries
{
    private const int StepsThatShowRhythm = 4;
    private const long DigestFactor = 1_099_511_628_211;

    private readonly long[] _times;
    private readonly double[] _values;
    private readonly long _end;

    /// <param name="rows">At least one.</param>
    public InputSeries(string name, IEnumerable<InputRow> rows)
    {
        var ordered = rows.Reverse().DistinctBy(row => row.Time).OrderBy(row => row.Time).ToArray();
        Name = name;
        _times = Array.ConvertAll(ordered, row => row.Time);
        _values = Array.ConvertAll(ordered, row => row.Value);
        _end = EndOf(_times);
    }

    public string Name { get; }

    /// <summary>Its mean over the known part of the hour from an instant; NaN where none is known.</summary>
    public double InHour(long start)
    {
        var end = Math.Min(start + UnixTime.Hour, _end);

        var mean = 0.0;
        var known = 0L;
        for (var row = RowAt(start); row < _times.Length && _times[row] < end; row++)
        {
            var until = row + 1 < _times.Length ? Math.Min(end, _times[row + 1]) : end;
            var seconds = until - Math.Max(start, _times[row]);
            if (seconds > 0 && !double.IsNaN(_values[row]))
            {
                // A running mean, so that a constant comes out exactly as it went in.
                known += seconds;
                mean += (_values[row] - mean) * ((double)seconds / known);
            }
        }

        return known > 0 ? mean : double.NaN;
    }

    /// <summary>Changes whenever a value in a span does.</summary>
    public long Digest(long from, long to)
    {
        var digest = Math.Min(_end, to);
        for (var row = RowAt(from); row < _times.Length && _times[row] < to; row++)
        {
            digest = unchecked(
                (((digest * DigestFactor) + _times[row]) * DigestFactor) + BitConverter.DoubleToInt64Bits(_values[row])
            );
            digest ^= digest >>> 32;
        }

        return digest;
    }

    /// <summary>The row that holds at an instant, or else the first.</summary>
    private int RowAt(long time)
    {
        var found = Array.BinarySearch(_times, time);
        return found >= 0 ? found : Math.Max(0, ~found - 1);
    }

    private static long EndOf(long[] times)
    {
        var last = times.TakeLast(StepsThatShowRhythm + 1).ToArray();
        var steps = last.Zip(last.Skip(1), (earlier, later) => later - earlier).ToList();
        var hasRhythm =
            steps.Count == StepsThatShowRhythm
            && steps[0] <= UnixTime.Day
            && steps.TrueForAll(step => step == steps[0]);
        return hasRhythm ? times[^1] + steps[0] : long.MaxValue;
    }
}
