using LoadForecast.Core.Series;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Series;

/// <summary>Finds which raw values are a register's, where their own files were too short to tell.</summary>
internal static class RawRegisters
{
    /// <summary>A total that has fallen further than this does not simply continue its register.</summary>
    private const double LeastShareKept = 0.9;

    /// <summary>Values within this factor of the meter's known readings are of the same size as those.</summary>
    private const double SameSizeFactor = 10;

    /// <summary>So many values that climb are a register, whatever their size.</summary>
    private const int ConvincingCount = 24;

    /// <summary>Marks the values, which are in order of time, in place.</summary>
    public static void Mark(RawValue[] values, IReadOnlyList<Reading> known)
    {
        var candidates = Enumerable
            .Range(0, values.Length)
            .Where(at => values[at].Channel.Accumulation != Accumulation.PerInterval);
        foreach (var series in candidates.GroupBy(at => values[at].Channel.AsRegister()).ToList())
        {
            int[] places = [.. series];
            MarkContinuations(values, places);
            MarkRuns(values, places, known);
            MarkContinuations(values, places);
        }
    }

    /// <summary>Marks the values that carry on from a register's total, or lead up to one.</summary>
    private static void MarkContinuations(RawValue[] values, int[] places)
    {
        for (var i = 1; i < places.Length; i++)
        {
            var earlier = values[places[i - 1]];
            if (earlier.IsRegister && Kwh(earlier) > 0 && Kwh(values[places[i]]) >= LeastShareKept * Kwh(earlier))
            {
                MarkOne(ref values[places[i]]);
            }
        }

        for (var i = places.Length - 2; i >= 0; i--)
        {
            var later = values[places[i + 1]];
            var kwh = Kwh(values[places[i]]);
            if (later.IsRegister && kwh <= Kwh(later) && kwh >= Kwh(later) / 2)
            {
                MarkOne(ref values[places[i]]);
            }
        }
    }

    /// <summary>Judges each run of values that are still open as if it were a file.</summary>
    private static void MarkRuns(RawValue[] values, int[] places, IReadOnlyList<Reading> known)
    {
        RawValue? lastTotal = null;
        for (var first = 0; first < places.Length; )
        {
            if (values[places[first]].IsRegister)
            {
                lastTotal = values[places[first++]];
                continue;
            }

            var next = Array.FindIndex(places, first, at => values[at].IsRegister);
            var end = next < 0 ? places.Length : next;
            var run = Array.ConvertAll(places[first..end], at => values[at]);
            var followsRegister = lastTotal is { } total && !HasReadingBetween(known, total.Time, run[0].Time);
            if (IsRegister(run, followsRegister, known))
            {
                Array.ForEach(places[first..end], at => MarkOne(ref values[at]));
            }

            first = end;
        }
    }

    private static bool IsRegister(RawValue[] run, bool followsRegister, IReadOnlyList<Reading> known)
    {
        // A register that was replaced starts again from a small total.
        var stated = followsRegister ? Accumulation.Likely : run.Max(value => value.Channel.Accumulation);
        var latest = run.Reverse().DistinctBy(value => value.Time).Reverse();
        if (!Registers.Recognise([.. latest.Select(value => new FileValue { Value = value.Value })], stated))
        {
            return false;
        }

        if (stated == Accumulation.Likely || known.Count == 0 || run.Length >= ConvincingCount)
        {
            return true;
        }

        var largestKnown = known.Max(reading => reading.HasImport ? reading.ImportKwh : reading.ExportKwh);
        return run.Max(Kwh) > SameSizeFactor * largestKnown;
    }

    private static bool HasReadingBetween(IReadOnlyList<Reading> known, long from, long to) =>
        known.Any(reading => reading.Start >= from && reading.Start < to);

    private static double Kwh(RawValue value) => value.Channel.Unit.ToKwh(value.Value, value.Seconds);

    private static void MarkOne(ref RawValue value) => value = value.AsTotal();
}
