using System.Runtime.CompilerServices;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Series;

/// <summary>Sorts a meter's values into series, one for each channel.</summary>
internal static class ChannelSplitter
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool HasOneChannel(ReadOnlySpan<FileValue> values)
    {
        foreach (ref readonly var value in values)
        {
            if (value.Channel != values[0].Channel)
            {
                return false;
            }
        }

        return true;
    }

    /// <param name="channels">The file's channels, by number.</param>
    public static List<(Channel Channel, FileValue[] Values)> Split(FileValue[] values, List<Channel> channels)
    {
        var numbers = values.Select(value => value.Channel).Distinct().ToList();
        var firstOfWhole = numbers.ToDictionary(
            number => number,
            number => numbers.First(other => WholeOf(channels[other]) == WholeOf(channels[number]))
        );
        var series = new List<(Channel, FileValue[])>();
        foreach (var whole in values.GroupBy(value => firstOfWhole[value.Channel]).OrderBy(whole => whole.Key))
        {
            // Tariffs that never share a time are labels on one series.
            var parts = whole.GroupBy(value => value.Channel).OrderBy(part => part.Key).ToList();
            if (parts.Count > 1 && parts.Sum(CountTimes) == CountTimes(whole))
            {
                series.Add((WholeOf(channels[whole.Key]), [.. whole]));
            }
            else
            {
                series.AddRange(parts.Select(part => (channels[part.Key], part.ToArray())));
            }
        }

        return series;
    }

    /// <summary>The channel that a tariff is a share of. A circuit is a share of nothing.</summary>
    private static Channel WholeOf(Channel channel) => channel.IsCircuit ? channel : channel with { Part = "" };

    private static int CountTimes(IEnumerable<FileValue> values) => values.DistinctBy(value => value.Time).Count();
}
