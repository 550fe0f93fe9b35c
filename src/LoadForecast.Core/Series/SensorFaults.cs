namespace LoadForecast.Core.Series;

/// <summary>Finds temperatures that no air had: a sensor that jumps far from the days around it, and back.</summary>
internal static class SensorFaults
{
    /// <summary>In °C. Only the rarest fronts move the air so far within <see cref="JumpSeconds"/>.</summary>
    private const double LeastJump = 15;

    private const long JumpSeconds = 3 * UnixTime.Hour;

    /// <summary>
    /// A stretch is held against so many readings on each side, and is a fault only if it is shorter than that.
    /// </summary>
    private const int Neighbours = 120;

    /// <param name="times">Ascending, in Unix seconds.</param>
    /// <returns>The places of the faulty readings.</returns>
    public static HashSet<int> In(long[] times, double[] celsius)
    {
        bool Jumps(int at) =>
            times[at] - times[at - 1] <= JumpSeconds && Math.Abs(celsius[at] - celsius[at - 1]) > LeastJump;
        int[] edges = [0, .. Enumerable.Range(1, Math.Max(0, times.Length - 1)).Where(Jumps), times.Length];
        HashSet<int> faults = [];
        foreach (
            var (start, end) in edges
                .Zip(edges.Skip(1))
                .Where(stretch => edges.Length > 2 && stretch.Second - stretch.First < Neighbours)
        )
        {
            var around = celsius[Math.Max(0, start - Neighbours)..Math.Min(celsius.Length, end + Neighbours)];
            var usual = Median(around);
            var deviation = Median(Array.ConvertAll(around, value => Math.Abs(value - usual)));
            if (Math.Abs(Median(celsius[start..end]) - usual) > Math.Max(LeastJump, 4 * deviation))
            {
                faults.UnionWith(Enumerable.Range(start, end - start));
            }
        }

        return faults;
    }

    /// <summary>
    /// The longest time for which a temperature that changes on most other readings stayed exactly the same, in
    /// seconds.
    /// </summary>
    public static long LongestStuck(long[] times, double[] celsius)
    {
        var longest = (First: 0, Last: 0);
        var first = 0;
        var changes = 0;
        for (var at = 1; at < times.Length; at++)
        {
            if (celsius[at] != celsius[at - 1])
            {
                first = at;
                changes++;
            }

            longest = at - first > longest.Last - longest.First ? (first, at) : longest;
        }

        var others = times.Length - (longest.Last - longest.First);
        return changes >= 24 && 2 * changes > others ? times[longest.Last] - times[longest.First] : 0;
    }

    private static double Median(double[] values) => values.Order().ElementAt(values.Length / 2);
}
