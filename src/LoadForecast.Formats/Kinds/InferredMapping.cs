using LoadForecast.Formats.Mappings;

namespace LoadForecast.Formats.Kinds;

/// <summary>The mapping that was guessed for a file of readings, tried on that same file.</summary>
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

        // A mapping is kept for later files, so it leaves as little to their values as this file allows.
        var firm = Firm(mapping, guessed);
        return DifferenceOf(firm, guessed, readAgain) is null
            ? new InferredMapping(firm, null)
            : new InferredMapping(mapping, DifferenceOf(mapping, guessed, readAgain));
    }

    private static Mapping Firm(Mapping mapping, ReadingsFile file)
    {
        var hasRegisters = file.Warnings.Any(warning => warning.Code == WarningCode.Register);
        var values = mapping.Values!.Where(value => value.LeaveOut is null).ToList();
        var needsParts =
            values.Exists(value => value.Part != "")
            || values
                .Where(value => value is { Each: not ColumnRole.Meter, Meter: null })
                .CountBy(value => value.Direction ?? Direction.Import)
                .Any(same => same.Value > 1);
        ValueMapping FirmValue(ValueMapping value) =>
            value with
            {
                IsRegister =
                    hasRegisters && value.MayBeRegister is not null && Units.Find(value.Unit ?? "")?.IsPower() != true
                        ? true
                        : null,
                MayBeRegister = null,
                Part =
                    needsParts || mapping.Headings is not null || mapping.OtherTables is not null ? value.Part : null,
            };

        return mapping with
        {
            HasCorrections = null,
            Time = mapping.Time! with { Interval = mapping.Time.Interval ?? (file.Options.IntervalSeconds / 60) },
            Values = Array.ConvertAll(mapping.Values!, FirmValue),
            Headings = mapping
                .Headings?.Select(heading =>
                    heading with
                    {
                        Layout = heading.Layout is null ? null : FirmPart(heading.Layout),
                    }
                )
                .ToArray(),
            OtherTables = mapping.OtherTables?.Select(FirmPart).ToArray(),
        };

        Mapping FirmPart(Mapping part) =>
            part with
            {
                HasCorrections = null,
                Values = Array.ConvertAll(part.Values!, FirmValue),
            };
    }

    private static string? DifferenceOf(
        Mapping mapping,
        ReadingsFile guessed,
        Func<Mapping, ReadResult<ReadingsFile>> readAgain
    )
    {
        var parsed = MappingJson.Parse(MappingJson.Write(mapping));
        var result = parsed.IsRefused ? new ReadResult<ReadingsFile>(null, parsed.Refusal) : readAgain(parsed.Value);
        using var mapped = result.Value;
        if (result.IsRefused)
        {
            return $"As it stands, this mapping does not read the file. {result.Refusal.Message}";
        }

        var ids = guessed.Meters.Select(meter => meter.Id).ToList();
        var isSame =
            ids.SequenceEqual(result.Value.Meters.Select(meter => meter.Id))
            && ids.TrueForAll(id => guessed.ReadingsOf(id).SequenceEqual(result.Value.ReadingsOf(id)));
        return isSame ? null : "As it stands, this mapping gives other readings than the guess did. Compare the two.";
    }
}
