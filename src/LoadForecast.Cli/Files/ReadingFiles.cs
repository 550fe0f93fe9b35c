using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Formats.Series;
using NodaTime;

namespace LoadForecast.Cli.Files;

/// <summary>Reads several files of readings as the service would: for one meter and interval, the later wins.</summary>
internal static class ReadingFiles
{
    /// <returns>The meters, in ordinal order of id.</returns>
    public static MeterReadings[] Load(
        IReadOnlyList<string> paths,
        ReadOptions options,
        Func<string, DateTimeZone?> zoneOf
    )
    {
        var sources = new SortedDictionary<string, List<Source>>(StringComparer.Ordinal);
        var context = new ReadContext { ZoneOf = zoneOf, HasInterval = sources.ContainsKey };
        foreach (var (place, path) in paths.Index())
        {
            using var file = InputFile.Read(path, stream => ReadingsFile.Read(stream, path, options, context));
            InputFile.Warn(path, file.Warnings);
            foreach (var meter in file.Meters)
            {
                var source = new Source(place, path, meter.IdIsTrusted, file.ContentOf(meter.Id));
                if (!sources.TryAdd(meter.Id, [source]))
                {
                    RequireOneHome(meter.Id, sources[meter.Id][^1], source);
                    sources[meter.Id].Add(source);
                }
            }
        }

        var conflicts = new int[paths.Count];
        var meters = sources.Select(meter => Join(meter.Key, meter.Value, conflicts)).ToArray();
        foreach (var (path, count) in paths.Zip(conflicts).Where(file => file.Second > 0))
        {
            var message = $"{count} intervals replace different values from an earlier file.";
            InputFile.Warn(path, [new FileWarning(WarningCode.Conflict, message)]);
        }

        return meters;
    }

    private static MeterReadings Join(string id, List<Source> sources, int[] conflicts)
    {
        var files = sources.ConvertAll(source => (source.Place, source.Content));
        return new MeterReadings(id, ReadingStack.Join(files, (place, count) => conflicts[place] += count));
    }

    private static void RequireOneHome(string id, Source earlier, Source later)
    {
        var isSameFile = Path.GetFullPath(earlier.Path) == Path.GetFullPath(later.Path);
        if (!isSameFile && !(earlier.IdIsTrusted && later.IdIsTrusted))
        {
            throw new CommandException(
                $"{earlier.Path} and {later.Path} would both be meter {id}, but may be two homes. "
                    + "If they are one, say so with --meter-id; if not, rename one or read them apart."
            );
        }
    }

    /// <summary>What one file holds for a meter.</summary>
    private sealed record Source(int Place, string Path, bool IdIsTrusted, AssembledMeter Content);
}
