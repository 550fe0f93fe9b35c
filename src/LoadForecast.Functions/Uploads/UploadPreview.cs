using System.Text.Json;
using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Formats.Kinds;
using LoadForecast.Formats.Mappings;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Meters;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Uploads;

namespace LoadForecast.Functions.Uploads;

/// <summary>Reads a file as an upload would be read, and stores nothing.</summary>
internal sealed class UploadPreview(Fleet fleet)
{
    public const long MostBytes = Wire.BodyLimits.Preview;

    private const int DaysShown = 3;
    private const int IdsShown = 10;
    private const int MostPoints = 5000;

    public async Task<Wire.UploadPreview> OfAsync(UploadedFile source, CancellationToken cancel)
    {
        source = source with { Options = source.Options with { CreateTemporary = () => new BoundedMemory() } };
        var known = new KnownMeters(source, fleet, cancel);
        return source.Upload.Kind == UploadKind.Readings
            ? await OfReadingsAsync(source, known, cancel)
            : await ReadAsync(() => OfContext(source, known), cancel);
    }

    private static async Task<T> ReadAsync<T>(Func<ReadResult<T>> read, CancellationToken cancel)
        where T : class
    {
        var result = await UploadedFile.ReadAsync(read, cancel);
        return result.IsRefused
            ? throw new ApiException(422, result.Refusal.Code, result.Refusal.Message)
            : result.Value;
    }

    private static ReadResult<Wire.UploadPreview> OfContext(UploadedFile source, KnownMeters known)
    {
        var kind = UploadOptions.NameOf(source.Upload.Kind);

        var result = ContextFile.Read(kind, source.Stream, source.Options, known.ZoneOf);
        if (result.IsRefused)
        {
            return new(null, result.Refusal);
        }

        var file = result.Value;
        var view = new Wire.UploadPreview
        {
            Format = file.Format,
            Meters = file.MeterIds.Count(),
            Readings = file.Count,
            ImportKwh = 0,
            ExportKwh = 0,
            FirstStart = ApiJson.Time(file.Times.Min(time => (long?)time)),
            LastStart = ApiJson.Time(file.Times.Max(time => (long?)time)),
            FirstMeterIds = [.. file.MeterIds.Take(IdsShown)],
            Warnings = [.. file.Warnings.Select(warning => Figures.Note(warning.Code, warning.Message))],
            Points = [],
            Mapping = file.Guess is null ? null : JsonElement.Parse(MappingJson.Write(file.Guess)),
        };
        return new(view, null);
    }

    private async Task<Wire.UploadPreview> OfReadingsAsync(
        UploadedFile source,
        KnownMeters known,
        CancellationToken cancel
    )
    {
        var context = new ReadContext { ZoneOf = known.ZoneOf, HasInterval = known.HasInterval };
        var options = source.Options with { LatestStart = StoredValue.LatestStart(source.Upload.Stamp()) };
        ReadResult<ReadingsFile> Read(ReadOptions how, bool describesGuess) =>
            ReadingsFile.Read(source.Stream, source.Upload.Name, how, context with { DescribesGuess = describesGuess });

        using var file = await ReadAsync(() => Read(options, describesGuess: true), cancel);
        var view = await ReadAsync(
            () =>
                new ReadResult<Wire.UploadPreview>(
                    ViewOf(
                        file,
                        InferredMapping.Of(file, mapping =>
                            Read(options with { Mapping = mapping }, describesGuess: false)
                        )
                    ),
                    null
                ),
            cancel
        );

        var ids = file.Meters.Select(meter => meter.Id).ToList();
        var stored = (await fleet.FindAsync(ids, cancel)).FindAll(meter =>
            source.MayWriteTo(meter.Record.Info().Group)
        );
        var entries = stored.ConvertAll(meter => new MeterEntry(meter.Record.Id, meter.Cohort.Number));
        var refusal = await source.ForeignMeterAsync(fleet, ids, cancel)
            ?? ReadingsImport.SharedId(file, entries, source.Upload.Id);
        if (refusal is not null)
        {
            throw new ApiException(422, refusal.Code, refusal.Message);
        }

        // What is replaced, and whether by other values, tells of the stored readings.
        return source.Sender.Has(Scope.Read)
            ? view with
            {
                Replaces = await Overlaps.OfAsync(file, stored, cancel),
            }
            : view;
    }

    private static Wire.UploadPreview ViewOf(ReadingsFile file, InferredMapping? inferred)
    {
        var summary = ReadingsImport.Summarise(file);
        return new()
        {
            Format = file.Format,
            Meters = file.Meters.Count,
            Readings = summary.Rows,
            ImportKwh = summary.ImportKwh ?? 0,
            ExportKwh = summary.ExportKwh ?? 0,
            FirstStart = ApiJson.Time(summary.FirstStart),
            LastStart = ApiJson.Time(summary.LastStart),
            FirstMeterIds = summary.SomeMeterIds ?? [],
            Warnings = [.. file.Warnings.Select(warning => Figures.Note(warning.Code, warning.Message))],
            Points = FirstDays(file),
            Mapping = inferred is null ? null : JsonElement.Parse(MappingJson.Write(inferred.Mapping)),
            MappingWarning = inferred?.Difference,
        };
    }

    private static Wire.MeterReading[] FirstDays(ReadingsFile file)
    {
        var readings = file.Meters is [var first, ..] ? file.ReadingsOf(first.Id) : [];
        var shown = readings.TakeWhile(reading => reading.Start < readings[0].Start + (DaysShown * UnixTime.Day));
        return [.. shown.Take(MostPoints).Select(reading => reading.ToWire())];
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
