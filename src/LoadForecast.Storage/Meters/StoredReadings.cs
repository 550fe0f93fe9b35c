using LoadForecast.Core.Series;
using LoadForecast.Formats.Series;

namespace LoadForecast.Storage.Meters;

/// <summary>Readings with their uploads' stamps. Each direction is in order of start, and has no overlaps.</summary>
internal sealed record StoredReadings(StoredValue[] Import, StoredValue[] Export)
{
    public static StoredReadings Empty { get; } = new([], []);

    public bool IsEmpty => Import.Length == 0 && Export.Length == 0;

    /// <summary>Of two readings that overlap, keeps that of the later upload.</summary>
    /// <param name="readings">In order of start.</param>
    public static StoredReadings Of(ReadOnlySpan<StampedReading> readings)
    {
        var import = new List<StoredValue>(readings.Length);
        var export = new List<StoredValue>();
        foreach (var (reading, stamp) in readings)
        {
            if (reading.HasImport)
            {
                Append(
                    import,
                    new StoredValue(
                        reading.Start,
                        reading.Seconds,
                        reading.ImportKwh,
                        stamp,
                        IsEstimated: reading.IsEstimated
                    )
                );
            }

            if (reading.HasExport)
            {
                var isNet = reading.ImportKwh == 0 && reading.ExportKwh > 0;
                Append(
                    export,
                    new StoredValue(
                        reading.Start,
                        reading.Seconds,
                        reading.ExportKwh,
                        stamp,
                        isNet,
                        reading.IsEstimated
                    )
                );
            }
        }

        return new StoredReadings([.. import], [.. export]);
    }

    public static StoredReadings Read(BinaryReader reader) =>
        new(StoredValueCodec.Read(reader), StoredValueCodec.Read(reader));

    public void Write(BinaryWriter writer)
    {
        StoredValueCodec.Write(writer, Import);
        StoredValueCodec.Write(writer, Export);
    }

    /// <summary>Where intervals overlap the later upload wins; within one upload, <paramref name="other"/>.</summary>
    public StoredReadings Merge(StoredReadings other) => new(Merge(Import, other.Import), Merge(Export, other.Export));

    public StoredReadings Where(Predicate<StoredValue> keep) =>
        new(Array.FindAll(Import, keep), Array.FindAll(Export, keep));

    /// <summary>The start of the first import or export that differs from another's; null if none does.</summary>
    public long? FirstChange(StoredReadings other) =>
        new[] { FirstChange(Import, other.Import), FirstChange(Export, other.Export) }.Min();

    /// <summary>Appends the readings in order of start.</summary>
    public void CopyTo(List<Reading> readings)
    {
        var next = 0;
        foreach (var import in Import)
        {
            for (; next < Export.Length && Export[next].Start < import.Start; next++)
            {
                readings.Add(ExportOnly(Export[next]));
            }

            var hasExport =
                next < Export.Length && Export[next].Start == import.Start && Export[next].Seconds == import.Seconds;
            var exportKwh = hasExport ? ExportBeside(import, Export[next++]) : double.NaN;
            var isEstimated = import.IsEstimated || (!double.IsNaN(exportKwh) && Export[next - 1].IsEstimated);
            readings.Add(
                new Reading(import.Start, import.Seconds, import.Kwh, exportKwh) { IsEstimated = isEstimated }
            );
        }

        readings.AddRange(Export[next..].Select(ExportOnly));
    }

    private static Reading ExportOnly(StoredValue export) =>
        new(export.Start, export.Seconds, double.NaN, export.Kwh) { IsEstimated = export.IsEstimated };

    private static double ExportBeside(StoredValue import, StoredValue export)
    {
        var isTakenBack = export.Net && import.Stamp > export.Stamp && import.Kwh > 0;
        return isTakenBack ? double.NaN : export.Kwh;
    }

    private static void Append(List<StoredValue> values, StoredValue value)
    {
        if (values.Count == 0 || values[^1].End <= value.Start)
        {
            values.Add(value);
        }
        else if (value.Stamp > values[^1].Stamp)
        {
            values[^1] = value;
        }
    }

    private static StoredValue[] Merge(StoredValue[] stored, StoredValue[] incoming)
    {
        if (stored.Length == 0 || incoming.Length == 0)
        {
            return stored.Length == 0 ? incoming : stored;
        }

        if (stored[^1].End <= incoming[0].Start)
        {
            return [.. stored, .. incoming];
        }

        if (incoming[^1].End <= stored[0].Start)
        {
            return [.. incoming, .. stored];
        }

        StoredValue[] merged =
        [
            .. Survivors(stored, incoming, winsTies: false),
            .. Survivors(incoming, stored, winsTies: true),
        ];
        Array.Sort(merged, (one, other) => one.Start.CompareTo(other.Start));
        return merged;
    }

    /// <summary>The values that no later rival overlaps, marked where they replace an earlier one.</summary>
    private static IEnumerable<StoredValue> Survivors(StoredValue[] values, StoredValue[] rivals, bool winsTies)
    {
        var first = 0;
        foreach (var value in values)
        {
            while (first < rivals.Length && rivals[first].End <= value.Start)
            {
                first++;
            }

            var isBeaten = false;
            var isReplacement = value.IsReplacement;
            for (var at = first; at < rivals.Length && rivals[at].Start < value.End; at++)
            {
                isBeaten |= winsTies ? rivals[at].Stamp > value.Stamp : rivals[at].Stamp >= value.Stamp;
                isReplacement |= rivals[at].Stamp < value.Stamp || rivals[at].IsReplacement;
            }

            if (!isBeaten)
            {
                yield return value with
                {
                    IsReplacement = isReplacement,
                };
            }
        }
    }

    private static long? FirstChange(StoredValue[] ours, StoredValue[] theirs)
    {
        var shared = Math.Min(ours.Length, theirs.Length);
        for (var at = 0; at < shared; at++)
        {
            if (
                ours[at].Start != theirs[at].Start
                || ours[at].Seconds != theirs[at].Seconds
                || ours[at].Kwh != theirs[at].Kwh
                || ours[at].IsEstimated != theirs[at].IsEstimated
            )
            {
                return Math.Min(ours[at].Start, theirs[at].Start);
            }
        }

        var longer = ours.Length > shared ? ours : theirs;
        return longer.Length > shared ? longer[shared].Start : null;
    }
}
