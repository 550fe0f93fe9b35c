using LoadForecast.Formats.Kinds;
using LoadForecast.Formats.Series;
using LoadForecast.Storage.Uploads;

namespace LoadForecast.Functions.Uploads;

/// <summary>
/// Cuts a large file into parts, each of one cohort. A meter's cohort is known only once the whole file has passed its
/// check, so the meters wait in a temporary stream until then.
/// </summary>
internal sealed class PartWriter(Staging staging, string uploadId, CancellationToken cancel) : IDisposable
{
    /// <summary>About two million readings.</summary>
    private const int PartBytes = 4 << 20;

    private readonly Dictionary<string, (long Start, int Length)> _places = [];
    private Stream? _kept;

    /// <summary>Whether the file was too large to hold in memory, so that its meters were handed over here.</summary>
    public bool IsLargeFile => _places.Count > 0;

    public bool HasUsedTemporary { get; private set; }

    public Stream CreateTemporary()
    {
        HasUsedTemporary = true;
        return staging.CreateTemporary(uploadId, cancel);
    }

    public void Keep(string id, AssembledMeter content)
    {
        var bytes = Encode(id, content);
        _kept ??= CreateTemporary();
        _places[id] = (_kept.Length, bytes.Length);
        _kept.Write(bytes);
    }

    /// <param name="cohorts">The ids of the meters to store, by cohort.</param>
    /// <returns>How many parts there are.</returns>
    public async Task<int> WriteAsync(ReadingsFile file, IEnumerable<IGrouping<int, string>> cohorts)
    {
        // An earlier try may have stopped halfway.
        await staging.ClearPartsAsync(uploadId, cancel);
        var count = 0;
        foreach (var part in cohorts.SelectMany(cohort => PartsOf(file, cohort)))
        {
            await staging.WritePartAsync(uploadId, count++, part, cancel);
        }

        return count;
    }

    public void Dispose() => _kept?.Dispose();

    private static byte[] Encode(string id, AssembledMeter content) => PartCodec.Encode(id, MinuteSums.Of(content));

    private IEnumerable<byte[]> PartsOf(ReadingsFile file, IGrouping<int, string> cohort)
    {
        var heading = PartCodec.Heading(cohort.Key);
        var meters = new List<byte>();
        foreach (var id in cohort)
        {
            if (meters.Count >= PartBytes)
            {
                yield return [.. heading, .. meters];
                meters.Clear();
            }

            meters.AddRange(BytesOf(file, id));
        }

        yield return [.. heading, .. meters];
    }

    private byte[] BytesOf(ReadingsFile file, string id)
    {
        if (!_places.TryGetValue(id, out var place))
        {
            return Encode(id, file.ContentOf(id));
        }

        var bytes = new byte[place.Length];
        _kept!.Position = place.Start;
        _kept.ReadExactly(bytes);
        return bytes;
    }
}
