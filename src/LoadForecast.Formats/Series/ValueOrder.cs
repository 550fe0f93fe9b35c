using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Series;

/// <summary>Puts one channel's samples in order of time, each time once.</summary>
internal static class ValueOrder
{
    // Conflicts this many and this widespread are a second series, not corrections.
    private const int SystematicCount = 8;
    private const double SystematicShare = 0.3;

    /// <summary>Sorts, and keeps the later of two values for one time. A blank replaces nothing.</summary>
    public static Span<FileValue> Distinct(Span<FileValue> samples, string? doubt, SeriesWarnings warnings) =>
        AreTidy(samples) ? samples : Tidy(samples, doubt, warnings);

    /// <summary>Whether each is on a whole minute after the one before, as in most files.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool AreTidy(ReadOnlySpan<FileValue> samples)
    {
        var previous = long.MinValue;
        foreach (ref readonly var sample in samples)
        {
            if (sample.Time <= previous || sample.Time % 60 != 0)
            {
                return false;
            }

            previous = sample.Time;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Span<FileValue> Tidy(Span<FileValue> samples, string? doubt, SeriesWarnings warnings)
    {
        var isSorted = true;
        for (var i = 0; i < samples.Length; i++)
        {
            samples[i].Order = i;
            isSorted &= i == 0 || samples[i].Time >= samples[i - 1].Time;
        }

        if (!isSorted)
        {
            samples.Sort();
        }

        Spacing.RoundToMinutes(samples);
        int kept = 0,
            conflicts = 0;
        (FileValue Earlier, FileValue Later) first = default;
        foreach (var sample in samples)
        {
            if (kept == 0 || sample.Time != samples[kept - 1].Time)
            {
                samples[kept++] = sample;
                continue;
            }

            var earlier = samples[kept - 1];
            if (
                double.IsNaN(earlier.Value)
                || (sample.Seconds < earlier.Seconds && sample.Seconds > 0 && !double.IsNaN(sample.Value))
            )
            {
                samples[kept - 1] = sample;
            }
            else if (
                !double.IsNaN(sample.Value)
                && sample.Value != earlier.Value
                && (sample.Seconds <= earlier.Seconds || earlier.Seconds <= 0)
            )
            {
                first = conflicts++ == 0 ? (earlier, sample) : first;
                samples[kept - 1] = sample;
            }
            else if (sample.Value == earlier.Value && sample.Seconds == earlier.Seconds)
            {
                // A later row may confirm an estimate.
                samples[kept - 1].IsEstimated = sample.IsEstimated;
            }
        }

        if (conflicts > 0)
        {
            var isSystematic = conflicts >= SystematicCount && conflicts >= SystematicShare * kept;
            Report(first.Earlier, first.Later, conflicts, isSystematic ? doubt : null, warnings);
        }

        return samples[..kept];
    }

    private static void Report(
        FileValue earlier,
        FileValue later,
        int conflicts,
        string? doubt,
        SeriesWarnings warnings
    )
    {
        var example = $"lines {earlier.Line} and {later.Line} give different values for {UnixTime.Format(later.Time)}";
        if (doubt is not null)
        {
            throw new RefusalException(
                RefusalCode.AmbiguousColumn,
                $"The file seems to hold more than one series: {example}, and {conflicts - 1} more rows conflict. {doubt}",
                later.Line
            );
        }

        warnings.Add(
            WarningCode.Conflict,
            $"{example}{(conflicts > 1 ? $", and {conflicts - 1} more rows conflict" : "")}; the later value was kept."
        );
    }
}
