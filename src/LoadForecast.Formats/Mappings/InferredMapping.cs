namespace LoadForecast.Formats.Mappings;

/// <summary>The mapping that was guessed for a file, tried on that same file.</summary>
/// <param name="Difference">Null if it gives the same readings; else what it gives.</param>
internal sealed record InferredMapping(Mapping Mapping, string? Difference)
{
    /// <param name="guessed">The file as it was read, with <see cref="ReadContext.DescribesGuess"/>.</param>
    /// <param name="readAgain">Reads the same file with a mapping.</param>
    /// <returns>Null for a standard format, which needs no mapping.</returns>
    public static InferredMapping? Of(ReadingsFile guessed, Func<Mapping, ReadResult<ReadingsFile>> readAgain)
    {
        if (guessed.Guess is not { } mapping)
        {
            return null;
        }

        var parsed = MappingJson.Parse(MappingJson.Write(mapping));
        var result = parsed.IsRefused ? new ReadResult<ReadingsFile>(null, parsed.Refusal) : readAgain(parsed.Value);
        using var mapped = result.Value;
        if (result.IsRefused)
        {
            return new InferredMapping(
                mapping,
                $"As it stands, this mapping does not read the file. {result.Refusal.Message}"
            );
        }

        var isSame = guessed.Meters.Select(Figures).SequenceEqual(result.Value.Meters.Select(Figures));
        return new InferredMapping(
            mapping,
            isSame ? null : "As it stands, this mapping gives other readings than the guess did. Compare the two."
        );
    }

    private static MeterSummary Figures(MeterSummary meter) =>
        meter with
        {
            IdSource = IdSource.File,
            ImportKwh = Math.Round(meter.ImportKwh, 4),
            ExportKwh = Math.Round(meter.ExportKwh, 4),
        };
}
