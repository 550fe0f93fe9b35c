using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Formats.Kinds;
using LoadForecast.Formats.Series;
using NodaTime;

namespace LoadForecast.Cli.Files;

/// <summary>Reads several files of readings as the service would: for one meter and interval, the later wins.</summary>
internal static class ReadingFiles
{
    /// <param name="take">
    /// Gets each meter in ordinal order of id. A large file rests on disk, so only one meter need be in memory.
    /// </param>
    public static void ForEachMeter(
        IReadOnlyList<string> paths,
        ReadOptions options,
        Func<string, DateTimeZone?> zoneOf,
        Action<MeterReadings> take
    )
    {
        var sources = new SortedDictionary<string, List<Source>>(StringComparer.Ordinal);
        var context = new ReadContext { ZoneOf = zoneOf, HasInterval = sources.ContainsKey };
        List<ReadingsFile> files = [];
        try
        {
            foreach (var (place, path) in paths.Index())
            {
                files.Add(InputFile.Read(path, stream => ReadingsFile.Read(stream, path, options, context)));
                InputFile.Warn(path, files[^1].Warnings);
                AddSources(sources, place, path, files[^1]);
            }

            var conflicts = new int[paths.Count];
            foreach (var (id, own) in sources)
            {
                var contents = own.ConvertAll(source => (source.Place, source.File.ContentOf(id)));
                take(new MeterReadings(id, ReadingStack.Join(contents, (place, count) => conflicts[place] += count)));
            }

            WarnOfConflicts(paths, conflicts);
        }
        finally
        {
            files.ForEach(file => file.Dispose());
        }
    }

    private static void AddSources(
        SortedDictionary<string, List<Source>> sources,
        int place,
        string path,
        ReadingsFile file
    )
    {
        foreach (var meter in file.Meters)
        {
            var source = new Source(place, path, meter.IdIsTrusted, file);
            if (!sources.TryAdd(meter.Id, [source]))
            {
                RequireOneHome(meter.Id, sources[meter.Id][^1], source);
                sources[meter.Id].Add(source);
            }
        }
    }

    private static void WarnOfConflicts(IReadOnlyList<string> paths, int[] conflicts)
    {
        foreach (var (path, count) in paths.Zip(conflicts).Where(file => file.Second > 0))
        {
            var message = $"{count} intervals replace different values from an earlier file.";
            InputFile.Warn(path, [new FileWarning(WarningCode.Conflict, message)]);
        }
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

    /// <summary>A file that holds a meter.</summary>
    private sealed record Source(int Place, string Path, bool IdIsTrusted, ReadingsFile File);
}
