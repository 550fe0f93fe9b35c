using LoadForecast.Core.Series;

namespace LoadForecast.Formats.Series;

/// <summary>Lays one sorted series of readings over another.</summary>
internal static class ReadingOverlay
{
    /// <summary>
    /// The later readings, with the earlier ones that they do not touch. A direction that a later reading lacks is
    /// kept.
    /// </summary>
    /// <param name="changed">How many intervals had a value replaced by another.</param>
    public static Reading[] Apply(Reading[] earlier, Reading[] later, out int changed)
    {
        changed = 0;
        var joined = new List<Reading>(earlier.Length + later.Length);
        var next = 0;
        foreach (var reading in later)
        {
            var kept = reading;
            var isHidden = false;
            for (; next < earlier.Length && earlier[next].Start < reading.End; next++)
            {
                var old = earlier[next];
                if (old.End <= reading.Start)
                {
                    joined.Add(old);
                }
                else if (old.Start == reading.Start && old.Seconds == reading.Seconds)
                {
                    changed +=
                        Differ(old.ImportKwh, reading.ImportKwh) || Differ(old.ExportKwh, reading.ExportKwh) ? 1 : 0;
                    var keepsOld = (old.HasImport && !reading.HasImport) || (old.HasExport && !reading.HasExport);
                    kept = reading with
                    {
                        ImportKwh = reading.HasImport ? reading.ImportKwh : old.ImportKwh,
                        ExportKwh = reading.HasExport ? reading.ExportKwh : old.ExportKwh,
                        IsEstimated = reading.IsEstimated || (keepsOld && old.IsEstimated),
                    };
                }
                else if (old.HasImport && !reading.HasImport)
                {
                    // Export at another interval must not erase import.
                    joined.Add(old);
                    isHidden = true;
                }
                else
                {
                    changed++;
                }
            }

            if (!isHidden && (joined.Count == 0 || joined[^1].End <= kept.Start))
            {
                joined.Add(kept);
            }
        }

        joined.AddRange(earlier.AsSpan(next));
        return [.. joined];
    }

    /// <summary>The readings that overlap none of the cover.</summary>
    public static IEnumerable<Reading> Outside(Reading[] readings, Reading[] cover)
    {
        var next = 0;
        foreach (var reading in readings)
        {
            while (next < cover.Length && cover[next].End <= reading.Start)
            {
                next++;
            }

            if (next == cover.Length || cover[next].Start >= reading.End)
            {
                yield return reading;
            }
        }
    }

    private static bool Differ(double left, double right) => Math.Abs(left - right) > 1e-9;
}
