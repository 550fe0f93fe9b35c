using System.Globalization;
using LoadForecast.Core;
using LoadForecast.Formats.Kinds;
using LoadForecast.Formats.Mappings;
using LoadForecast.Formats.Values;
using NodaTime;

namespace LoadForecast.Formats;

/// <summary>Reads files as the service and the command line do. A file's format is known by its content.</summary>
/// <remarks>
/// A stream is read from its start and is left open. One that cannot seek is first copied to a temporary file. A bad
/// file gives a refusal, never an exception. An option that is not valid throws <see cref="ArgumentException"/>.
/// </remarks>
public static class MeterFiles
{
    private const string UnnamedMeter = "meter";

    /// <summary>Reads a file of readings into meters that can be forecast.</summary>
    /// <returns>The meters in order of id, each with its readings in order of start.</returns>
    public static FileResult<IReadOnlyList<MeterData>> ReadReadings(Stream stream, MeterFileOptions? options = null) =>
        Read(stream, options, ReadReadings);

    /// <summary>Reads a file of meters' attributes, for <see cref="MeterFileOptions.Meters"/>.</summary>
    /// <returns>The meters in order of id, without readings.</returns>
    public static FileResult<IReadOnlyList<MeterData>> ReadMeters(Stream stream, MeterFileOptions? options = null) =>
        Read(stream, options, source =>
            Listed(MetersFile.Read(source.Stream, source.ContextOptions), file => file.Meters.Select(PublicValues.Of))
        );

    /// <summary>Reads a file of weather, for <see cref="ForecastOptions.Weather"/>.</summary>
    /// <returns>The rows by group and then by time. A missing temperature is NaN.</returns>
    public static FileResult<IReadOnlyList<WeatherPoint>> ReadWeather(
        Stream stream,
        MeterFileOptions? options = null
    ) =>
        Read(stream, options, source =>
            Listed(WeatherFile.Read(source.Stream, source.ContextOptions), file =>
                file.Readings.Select(PublicValues.Of)
            )
        );

    /// <summary>Reads a file of series that are known ahead, for <see cref="ForecastOptions.Inputs"/>.</summary>
    /// <returns>The values in order of time. A blank is NaN.</returns>
    public static FileResult<IReadOnlyList<InputPoint>> ReadInputs(Stream stream, MeterFileOptions? options = null) =>
        Read(stream, options, source =>
            Listed(InputsFile.Read(source.Stream, source.ContextOptions, source.ZoneOf), file =>
                file.Rows.Select(PublicValues.Of)
            )
        );

    /// <summary>Reads a file of demand-response events, for <see cref="MeterFileOptions.Events"/>.</summary>
    /// <returns>The events in order of start.</returns>
    public static FileResult<IReadOnlyList<FileEvent>> ReadEvents(Stream stream, MeterFileOptions? options = null) =>
        Read(stream, options, source =>
            Listed(EventsFile.Read(source.Stream, source.ContextOptions, source.ZoneOf), file =>
                file.Events.Select(PublicValues.Of)
            )
        );

    /// <summary>
    /// Guesses the layout of a table of readings, to be corrected and kept for <see cref="MeterFileOptions.Mapping"/>.
    /// </summary>
    /// <returns>The mapping's JSON. A standard format, such as NEM12, needs none and is refused.</returns>
    public static FileResult<string> InferMapping(Stream stream, MeterFileOptions? options = null) =>
        Read(stream, options, InferMapping);

    private static FileResult<T> Read<T>(Stream stream, MeterFileOptions? given, Func<Source, FileResult<T>> read)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(stream);
        given ??= new MeterFileOptions();

        // The readers write numbers and dates as text, which must not depend on the caller's culture.
        var callersCulture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            var options = given.ToReadOptions();
            if (options.IsRefused)
            {
                return new(options.Refusal);
            }

            using var copy = stream.CanSeek ? null : TemporaryFile.CopyOf(stream);
            return read(new Source(copy ?? stream, given, options.Value, given.ZoneFinder()));
        }
        finally
        {
            CultureInfo.CurrentCulture = callersCulture;
        }
    }

    private static FileResult<IReadOnlyList<TItem>> Listed<TFile, TItem>(
        ReadResult<TFile> result,
        Func<TFile, IEnumerable<TItem>> itemsOf
    )
        where TFile : ContextFile =>
        result.IsRefused
            ? new(result.Refusal)
            : new([.. itemsOf(result.Value)], result.Value.Format, result.Value.Warnings);

    private static FileResult<IReadOnlyList<MeterData>> ReadReadings(Source source)
    {
        var described = source.Given.Meters.ToDictionary(meter => meter.Id);
        MeterData MeterOf(ReadingsFile file, string id)
        {
            var meter = described.GetValueOrDefault(id) ?? new MeterData(id, Readings: []);
            var calls = source.Given.Events.Where(called => called.AppliesTo(meter));
            return meter with
            {
                Readings = Array.ConvertAll(file.ReadingsOf(id), PublicValues.Of),
                TimeZone = meter.TimeZone ?? source.Options.MetersZone(),
                Events = [.. meter.Events, .. calls.Select(called => called.Window)],
            };
        }

        var result = source.ReadReadings(source.Options);
        using var file = result.Value;
        return file is null
            ? new(result.Refusal!)
            : new([.. file.Meters.Select(meter => MeterOf(file, meter.Id))], file.Format, file.Warnings);
    }

    private static FileResult<string> InferMapping(Source source)
    {
        var result = source.ReadReadings(source.Options, describesGuess: true);
        if (result.IsRefused)
        {
            return new(result.Refusal);
        }

        using var file = result.Value;
        var inferred = InferredMapping.Of(file, mapping =>
            source.ReadReadings(source.Options with { Mapping = mapping })
        );
        if (inferred is null)
        {
            return new(
                new Refusal(
                    RefusalCode.UnknownFormat,
                    $"The file was read as {file.Format}, in which nothing is guessed."
                )
            );
        }

        FileWarning[] difference = inferred.Difference is { } words ? [new(WarningCode.LayoutAssumed, words)] : [];
        return new(MappingJson.Write(inferred.Mapping), file.Format, [.. file.Warnings, .. difference]);
    }

    private sealed record Source(
        Stream Stream,
        MeterFileOptions Given,
        ReadOptions Options,
        Func<string, DateTimeZone?> ZoneOf
    )
    {
        /// <summary>One set of options may serve for a file of readings and the files beside it.</summary>
        public ReadOptions ContextOptions =>
            Options.Mapping is { Fields: null } ? Options with { Mapping = null } : Options;

        public ReadResult<ReadingsFile> ReadReadings(ReadOptions options, bool describesGuess = false) =>
            ReadingsFile.Read(
                Stream,
                UnnamedMeter,
                options,
                new() { ZoneOf = ZoneOf, DescribesGuess = describesGuess }
            );
    }
}
