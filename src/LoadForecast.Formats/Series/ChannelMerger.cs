using LoadForecast.Core.Series;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Series;

/// <summary>Joins the readings of a meter's channels: parts add up, and import and export stay apart.</summary>
internal static class ChannelMerger
{
    public static Reading[] Merge(List<(Channel Channel, Reading[] Readings)> channels, SeriesWarnings warnings)
    {
        channels.RemoveAll(channel => channel.Readings.Length == 0);
        if (channels.Count < 2)
        {
            return channels is [var only] ? only.Readings : [];
        }

        bool Has(Direction direction) => channels.Exists(channel => channel.Channel.Direction == direction);
        var inward = Has(Direction.Import) ? Direction.Import : Direction.Net;
        var outward = Has(Direction.Export) ? Direction.Export : Direction.Generation;
        var all = OneWay(channels, inward, warnings);
        if (inward == Direction.Import || all.Count == 0)
        {
            all.AddRange(OneWay(channels, outward, warnings));
            if (outward == Direction.Generation && Has(outward))
            {
                warnings.Add(
                    WarningCode.ExportAssumed,
                    "generation was read as export. If it is the panels' whole output, the export is "
                        + "overstated; import is not affected."
                );
            }
        }

        // Where channels differ in interval, the shorter readings are added into the longer.
        all.Sort(
            (left, right) =>
                left.Start != right.Start ? left.Start.CompareTo(right.Start) : right.Seconds - left.Seconds
        );
        var merged = new List<Reading>();
        foreach (var reading in all)
        {
            if (merged.Count > 0 && merged[^1] is var last && reading.Start < last.End)
            {
                merged[^1] = last with
                {
                    ImportKwh = Sum(last.ImportKwh, reading.ImportKwh),
                    ExportKwh = Sum(last.ExportKwh, reading.ExportKwh),
                    IsEstimated = last.IsEstimated || reading.IsEstimated,
                };
            }
            else
            {
                merged.Add(reading);
            }
        }

        return [.. merged];
    }

    private static List<Reading> OneWay(
        List<(Channel Channel, Reading[] Readings)> channels,
        Direction direction,
        SeriesWarnings warnings
    )
    {
        var byNetting = channels
            .Where(channel => channel.Channel.Direction == direction)
            .ToLookup(channel => channel.Channel.IsNetted);
        var metered = AddedUp(byNetting[false], warnings);
        return byNetting.Contains(true)
            ?
            [
                .. metered,
                .. ReadingOverlay.Outside(
                    [.. AddedUp(byNetting[true], warnings).OrderBy(reading => reading.Start)],
                    [.. metered.OrderBy(reading => reading.Start)]
                ),
            ]
            : metered;
    }

    private static List<Reading> AddedUp(
        IEnumerable<(Channel Channel, Reading[] Readings)> channels,
        SeriesWarnings warnings
    )
    {
        // Within a part, energy replaces power and a later channel an earlier one.
        var parts = channels
            .OrderBy(channel => !channel.Channel.Unit.IsPower())
            .GroupBy(channel => channel.Channel.Part)
            .Select(part =>
                (
                    part.First().Channel,
                    Readings: part.Select(channel => channel.Readings)
                        .Aggregate((earlier, later) => Overlay(earlier, later, warnings))
                )
            )
            .ToList();
        var whole = parts.Find(part => part.Channel.Part == "").Readings ?? [];
        return
        [
            .. parts.SelectMany(part =>
                part.Channel.Part == "" || part.Channel.IsCircuit
                    ? part.Readings
                    : ReadingOverlay.Outside(part.Readings, whole)
            ),
        ];
    }

    private static Reading[] Overlay(Reading[] earlier, Reading[] later, SeriesWarnings warnings)
    {
        var joined = ReadingOverlay.Apply(earlier, later, out var changed);
        if (changed > 0)
        {
            warnings.Add(
                WarningCode.Conflict,
                $"{changed} intervals are given twice with different values; the later value was kept."
            );
        }

        return joined;
    }

    private static double Sum(double left, double right) =>
        double.IsNaN(left) ? right
        : double.IsNaN(right) ? left
        : left + right;
}
