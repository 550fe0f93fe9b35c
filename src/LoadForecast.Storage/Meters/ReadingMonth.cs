using LoadForecast.Core.Series;

namespace LoadForecast.Storage.Meters;

/// <summary>A meter's readings that start in one UTC month, import and export apart: the content of one row.</summary>
internal sealed record ReadingMonth(Sample[] Import, Sample[] Export)
{
    public static ReadingMonth Empty { get; } = new([], []);

    /// <summary>The month of an instant, as yyyyMM.</summary>
    public static int Of(long unixSeconds)
    {
        var time = DateTimeOffset.FromUnixTimeSeconds(unixSeconds);
        return (time.Year * 100) + time.Month;
    }

    /// <summary>Cuts sorted readings at the turns of the month.</summary>
    public static IEnumerable<(int Month, ArraySegment<Reading> Readings)> Split(Reading[] readings)
    {
        for (var first = 0; first < readings.Length; )
        {
            var month = Of(readings[first].Start);
            var end = new DateTimeOffset(month / 100, month % 100, 1, 0, 0, 0, TimeSpan.Zero)
                .AddMonths(1)
                .ToUnixTimeSeconds();
            var next = Array.FindIndex(readings, first, reading => reading.Start >= end) is >= 0 and var found
                ? found
                : readings.Length;
            yield return (month, new ArraySegment<Reading>(readings, first, next - first));
            first = next;
        }
    }

    public static ReadingMonth Decode(byte[] data)
    {
        using var reader = new BinaryReader(new MemoryStream(data));
        try
        {
            return new ReadingMonth(SampleCodec.Read(reader), SampleCodec.Read(reader));
        }
        catch (Exception cut) when (cut is EndOfStreamException or FormatException)
        {
            throw new InvalidDataException(SampleCodec.Damaged, cut);
        }
    }

    public byte[] Encode()
    {
        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        SampleCodec.Write(writer, Import);
        SampleCodec.Write(writer, Export);
        return bytes.ToArray();
    }

    public MonthSummary Summary(int month)
    {
        Sample[][] read = [.. new[] { Import, Export }.Where(samples => samples.Length > 0)];
        return new MonthSummary(
            month,
            Import.Length,
            read.Min(samples => samples[0].Start),
            read.Max(samples => samples[^1].End),
            Import is [.., var last] ? last.End : null
        );
    }

    /// <summary>Adds an upload's readings. Where intervals overlap the later upload wins, whichever was merged first.</summary>
    public ReadingMonth Merge(IReadOnlyList<Reading> readings, long stamp) =>
        new(
            Merge(
                Import,
                [.. readings.Where(r => r.HasImport).Select(r => new Sample(r.Start, r.Seconds, r.ImportKwh, stamp))]
            ),
            Merge(
                Export,
                [
                    .. readings
                        .Where(r => r.HasExport)
                        .Select(r => new Sample(
                            r.Start,
                            r.Seconds,
                            r.ExportKwh,
                            stamp,
                            r.ImportKwh == 0 && r.ExportKwh > 0
                        )),
                ]
            )
        );

    /// <summary>The start of the first import that differs from <paramref name="other"/>'s; null if none does.</summary>
    public long? FirstImportChange(ReadingMonth other)
    {
        for (var at = 0; at < Math.Max(Import.Length, other.Import.Length); at++)
        {
            if (at >= Import.Length || at >= other.Import.Length)
            {
                return (at < Import.Length ? Import : other.Import)[at].Start;
            }

            var (ours, theirs) = (Import[at], other.Import[at]);
            if ((ours.Start, ours.Seconds, ours.Kwh) != (theirs.Start, theirs.Seconds, theirs.Kwh))
            {
                return Math.Min(ours.Start, theirs.Start);
            }
        }

        return null;
    }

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

            var exportKwh = double.NaN;
            if (
                next < Export.Length
                && Export[next] is var export
                && (export.Start, export.Seconds) == (import.Start, import.Seconds)
            )
            {
                exportKwh = export.Net && import.Stamp > export.Stamp && import.Kwh > 0 ? double.NaN : export.Kwh;
                next++;
            }

            readings.Add(new Reading(import.Start, import.Seconds, import.Kwh, exportKwh));
        }

        readings.AddRange(Export[next..].Select(ExportOnly));

        static Reading ExportOnly(Sample export) => new(export.Start, export.Seconds, double.NaN, export.Kwh);
    }

    private static Sample[] Merge(Sample[] stored, Sample[] incoming)
    {
        if (stored.Length == 0 || incoming.Length == 0 || stored[^1].End <= incoming[0].Start)
        {
            return [.. stored, .. incoming];
        }

        Sample[] merged =
        [
            .. Survivors(stored, incoming, winsTies: false),
            .. Survivors(incoming, stored, winsTies: true),
        ];
        Array.Sort(merged, (one, other) => one.Start.CompareTo(other.Start));
        return merged;
    }

    private static IEnumerable<Sample> Survivors(Sample[] samples, Sample[] rivals, bool winsTies)
    {
        var first = 0;
        foreach (var sample in samples)
        {
            while (first < rivals.Length && rivals[first].End <= sample.Start)
            {
                first++;
            }

            var beaten = false;
            for (var at = first; at < rivals.Length && rivals[at].Start < sample.End; at++)
            {
                beaten |= rivals[at].Stamp > sample.Stamp || (rivals[at].Stamp == sample.Stamp && !winsTies);
            }

            if (!beaten)
            {
                yield return sample;
            }
        }
    }
}
