using LoadForecast.Core.Series;
using LoadForecast.Formats.Kinds;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.Uploads;

/// <summary>Finds the stored readings that a file would replace.</summary>
internal static class Overlaps
{
    private const int IdsShown = 10;

    /// <summary>Less than any meter resolves.</summary>
    private const double SameWithinKwh = 1e-6;

    /// <param name="meters">Those of the file's meters that exist.</param>
    public static async Task<Wire.Replacement> OfAsync(
        ReadingsFile file,
        List<PlacedMeter> meters,
        CancellationToken cancel
    )
    {
        var inFile = file.Meters.ToDictionary(meter => meter.Id);
        (long, long) SpanOf(MeterRecord meter) =>
            (inFile[meter.Id].FirstStart, inFile[meter.Id].LastStart + UnixTime.Hour);

        var replaced = new List<Replaced>();
        foreach (var cohort in meters.GroupBy(meter => meter.Cohort.Number))
        {
            var records = cohort.Select(meter => meter.Record).ToList();
            var storedOf = await cohort.First().Cohort.ReadingsAsync(records, SpanOf, cancel);
            replaced.AddRange(records.SelectMany(meter => Among(meter.Id, storedOf(meter), file.ReadingsOf(meter.Id))));
        }

        var ids = replaced.Select(each => each.MeterId).Distinct().Order(StringComparer.Ordinal).ToList();
        return new()
        {
            Meters = ids.Count,
            Readings = replaced.Count,
            Changed = replaced.Count(each => each.IsChanged),
            Start = ApiJson.Time(replaced.Min(each => (long?)each.Stored.Start)),
            End = ApiJson.Time(replaced.Max(each => (long?)each.Stored.End)),
            FirstMeterIds = [.. ids.Take(IdsShown)],
        };
    }

    /// <param name="incoming">In order of start, as the stored ones are.</param>
    private static IEnumerable<Replaced> Among(string id, List<Reading> stored, Reading[] incoming)
    {
        var next = 0;
        foreach (var old in stored)
        {
            while (next < incoming.Length && incoming[next].End <= old.Start)
            {
                next++;
            }

            if (next < incoming.Length && incoming[next].Start < old.End && ShareDirection(old, incoming[next]))
            {
                yield return new Replaced(id, old, IsChanged: !AreSame(old, incoming[next]));
            }
        }
    }

    private static bool ShareDirection(Reading old, Reading incoming) =>
        (old.HasImport && incoming.HasImport) || (old.HasExport && incoming.HasExport);

    /// <summary>A direction that either lacks is NaN, and so does not differ.</summary>
    private static bool AreSame(Reading old, Reading incoming)
    {
        var importDiffers = Math.Abs(old.ImportKwh - incoming.ImportKwh) > SameWithinKwh;
        var exportDiffers = Math.Abs(old.ExportKwh - incoming.ExportKwh) > SameWithinKwh;
        return old.Start == incoming.Start && old.End == incoming.End && !importDiffers && !exportDiffers;
    }

    private readonly record struct Replaced(string MeterId, Reading Stored, bool IsChanged);
}
