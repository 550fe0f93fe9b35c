using LoadForecast.Core.Series;
using LoadForecast.Formats.Series;

namespace LoadForecast.Storage.Meters;

/// <summary>What an upload holds for one meter in one month: whole readings, or else raw values.</summary>
internal sealed record IncomingMonth(int Month, ArraySegment<Reading> Readings, ArraySegment<RawValue> RawValues)
{
    public int Count => Readings.Count + RawValues.Count;

    public long First => Readings.Count > 0 ? Readings[0].Start : RawValues[0].InnerTime;

    public long Last => Readings.Count > 0 ? Readings[^1].Start : RawValues[^1].Time;

    /// <summary>In order of month.</summary>
    public static List<IncomingMonth> Of(AssembledMeter content)
    {
        if (content.RawValues.Length == 0)
        {
            return
            [
                .. ReadingMonth
                    .Split(content.Readings, reading => reading.Start)
                    .Select(part => new IncomingMonth(part.Month, part.Items, ArraySegment<RawValue>.Empty)),
            ];
        }

        RawValue[] sorted = [.. content.RawValues.OrderBy(value => value.InnerTime)];
        return
        [
            .. ReadingMonth
                .Split(sorted, value => value.InnerTime)
                .Select(part => new IncomingMonth(part.Month, ArraySegment<Reading>.Empty, part.Items)),
        ];
    }
}
