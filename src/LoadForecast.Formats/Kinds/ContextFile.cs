using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Mappings;
using LoadForecast.Formats.Tables;
using NodaTime;

namespace LoadForecast.Formats.Kinds;

/// <summary>A file of any kind but readings. It has one table.</summary>
internal abstract record ContextFile
{
    public string Format { get; init; } = "";

    public IReadOnlyList<FileWarning> Warnings { get; init; } = [];

    /// <summary>The layout that was guessed; null where a mapping stated it.</summary>
    public Mapping? Guess { get; init; }

    /// <summary>How many rows were read from it.</summary>
    public abstract int Count { get; }

    /// <summary>The times of its rows, in Unix seconds, if they have any.</summary>
    public virtual IEnumerable<long> Times => [];

    public virtual IEnumerable<string> MeterIds => [];

    /// <summary>Reads a file whose kind is known only by its <see cref="FileKind.Name"/>.</summary>
    /// <param name="zoneOf">A meter's zone, for times without an offset.</param>
    public static ReadResult<ContextFile> Read(
        string kind,
        Stream stream,
        ReadOptions options,
        Func<string, DateTimeZone?>? zoneOf
    )
    {
        static ReadResult<ContextFile> Widened<T>(ReadResult<T> result)
            where T : ContextFile => new(result.Value, result.Refusal);

        return kind switch
        {
            "meters" => Widened(MetersFile.Read(stream, options, zoneOf)),
            "weather" => Widened(WeatherFile.Read(stream, options)),
            "events" => Widened(EventsFile.Read(stream, options, zoneOf)),
            "network" => Widened(NetworkFile.Read(stream, options)),
            "inputs" => Widened(InputsFile.Read(stream, options, zoneOf)),
            "enrolments" => Widened(EnrolmentsFile.Read(stream, options, zoneOf)),
            _ => throw new ArgumentOutOfRangeException(nameof(kind), kind, "No kind of file has this name."),
        };
    }

    /// <summary>Reads the first table of the right kind in a file, an archive or a workbook.</summary>
    /// <param name="guess">Proposes a mapping, if the options have none.</param>
    protected static ReadResult<T> Read<T>(
        Stream stream,
        ReadOptions options,
        FileKind kind,
        Func<Table, ReadOptions, WarningLog, Mapping> guess,
        Func<FieldRows, T> read
    )
        where T : ContextFile =>
        ReadResult.Of(() =>
        {
            Refusal? reason = null;
            T? file = null;
            var warnings = new WarningLog();
            foreach (var part in StatedParts.Of(stream, "", options, kind.Name))
            {
                if (file is not null)
                {
                    warnings.Add(
                        WarningCode.IgnoredFile,
                        $"'{Refusal.Excerpt(part.Entry)}' was left out: only one table is read."
                    );
                    continue;
                }

                try
                {
                    warnings = new WarningLog();
                    file = ReadPart(part, options, warnings, guess, read);
                }
                catch (RefusalException refused)
                {
                    var refusal = part.Place(refused.Refusal);
                    reason ??= refusal;
                    if (!refusal.MeansOtherContent)
                    {
                        throw new RefusalException(refusal);
                    }
                }
            }

            return file is null
                ? throw new RefusalException(reason ?? new Refusal(RefusalCode.Empty, "The file is empty."))
                : file with
                {
                    Warnings = warnings.ToList(),
                };
        });

    protected static void WarnIfDamaged(string? id, WarningLog warnings)
    {
        if (Identifier.IsDamaged(id))
        {
            warnings.Add(
                WarningCode.DamagedId,
                $"A spreadsheet has damaged the id {id} by rounding it, so several meters may share it."
            );
        }
    }

    protected static (double? Latitude, double? Longitude) PlaceIn(FieldRows rows) =>
        (
            rows["latitude"].Number(-90, 90, "a latitude from -90 to 90"),
            rows["longitude"].Number(-180, 180, "a longitude from -180 to 180")
        );

    /// <summary>A printed mapping is to read the file again without the options.</summary>
    private static Mapping WithOptions(Mapping guess, ReadOptions options) =>
        guess.Time is { } time
            ? guess with
            {
                Time = time with { Zone = time.Zone ?? options.TimeZone?.Id, Clock = options.Clock },
            }
            : guess;

    private static T ReadPart<T>(
        Part part,
        ReadOptions options,
        WarningLog warnings,
        Func<Table, ReadOptions, WarningLog, Mapping> guess,
        Func<FieldRows, T> read
    )
        where T : ContextFile
    {
        var table = part.RequireTable();
        var stated = options.Mapping;
        var mapping = stated ?? WithOptions(guess(table, options, warnings), options);
        using var rows = new FieldRows(table, mapping, warnings);
        rows.RequireColumns();
        var file = read(rows);
        if (part.Decoding is { HasGuessed: true })
        {
            warnings.AddEncodingAssumed();
        }

        return file with
        {
            Format = stated is null ? table.Container : $"{table.Container}-mapped",
            Guess = stated is null ? StatedParts.Pin(mapping, part, namesPart: true) : null,
        };
    }
}
