using System.Text.Json;
using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Formats.Mappings;
using LoadForecast.Functions.Pipeline.Ingestion;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.Api;

/// <param name="Points">The first days of the first meter.</param>
/// <param name="Mapping">The layout that was guessed; null for a standard format, or where a mapping was used.</param>
/// <param name="MappingWarning">Why that mapping needs correcting, if it does.</param>
internal sealed record PreviewView(
    string Format,
    int Meters,
    long Readings,
    double ImportKwh,
    double ExportKwh,
    DateTimeOffset? FirstStart,
    DateTimeOffset? LastStart,
    string[] FirstMeterIds,
    IReadOnlyList<FileWarning> Warnings,
    ReadingView[] Points,
    JsonElement? Mapping,
    string? MappingWarning
);

/// <summary>Reads a file as an upload would be read, and stores nothing.</summary>
internal sealed class UploadPreview(Fleet fleet)
{
    public const long MostBytes = 10 << 20;

    private const int DaysShown = 3;
    private const int MostPoints = 5000;

    public async Task<PreviewView> OfAsync(UploadedFile source, CancellationToken cancel)
    {
        var result = await UploadedFile.ReadAsync(() => Read(source, new KnownMeters(source, fleet, cancel)), cancel);
        return result.IsRefused
            ? throw new ApiException(422, result.Refusal.Code, result.Refusal.Message)
            : result.Value;
    }

    private static ReadResult<PreviewView> Read(UploadedFile source, KnownMeters known)
    {
        var context = new ReadContext
        {
            ZoneOf = known.ZoneOf,
            HasInterval = known.HasInterval,
            CreateTemporary = () => new BoundedMemory(),
        };
        var options = source.Options with { LatestStart = StoredValue.LatestStart(source.Upload.Stamp()) };
        var result = ReadingsFile.Read(
            source.Stream,
            source.Upload.Name,
            options,
            context with
            {
                DescribesGuess = true,
            }
        );
        if (result.IsRefused)
        {
            return new(null, result.Refusal);
        }

        using var file = result.Value;
        var inferred = InferredMapping.Of(file, mapping =>
            ReadingsFile.Read(source.Stream, source.Upload.Name, options with { Mapping = mapping }, context)
        );
        var summary = ReadingsImport.Summarise(file);
        var view = new PreviewView(
            file.Format,
            file.Meters.Count,
            summary.Rows,
            summary.ImportKwh ?? 0,
            summary.ExportKwh ?? 0,
            ApiJson.Time(summary.FirstStart),
            ApiJson.Time(summary.LastStart),
            summary.SomeMeterIds ?? [],
            file.Warnings,
            FirstDays(file),
            inferred is null ? null : JsonElement.Parse(MappingJson.Write(inferred.Mapping)),
            inferred?.Difference
        );
        return new(view, null);
    }

    private static ReadingView[] FirstDays(ReadingsFile file)
    {
        var readings = file.Meters is [var first, ..] ? file.ReadingsOf(first.Id) : [];
        var shown = readings.TakeWhile(reading => reading.Start < readings[0].Start + (DaysShown * UnixTime.Day));
        return [.. shown.Take(MostPoints).Select(ReadingView.Of)];
    }

    /// <summary>A preview is read within its request, so a small archive must not unpack to a large file.</summary>
    private sealed class BoundedMemory : MemoryStream
    {
        private const long MostUnpacked = 3 * MostBytes;

        // A derived stream's other writes all come here.
        public override void Write(byte[] buffer, int offset, int count)
        {
            if (Length + count > MostUnpacked)
            {
                throw Limits.Exceeded("unpacked bytes in a preview", MostUnpacked);
            }

            base.Write(buffer, offset, count);
        }
    }
}
