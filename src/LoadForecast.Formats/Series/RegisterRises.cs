using LoadForecast.Core.Series;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Series;

/// <summary>Turns a running total into amounts per interval.</summary>
internal static class RegisterRises
{
    /// <summary>A fall that is made good within so many rows was a glitch; a longer one is a new meter.</summary>
    private const int GlitchRows = 96;

    private const int LongestSpreadGap = 31 * UnixTime.Day;

    /// <summary>A rise of over so many kWh, at so many times the usual rate, is a leap and no consumption.</summary>
    private const double LeastLeapKwh = 100;
    private const double LeapFactor = 200;

    /// <summary>The rise from each total to the next. A rise across a gap is spread evenly over it.</summary>
    /// <param name="totals">In order of time.</param>
    public static FileValue[] Of(ReadOnlySpan<FileValue> totals, Unit unit, SeriesWarnings warnings)
    {
        var read = Array.FindAll(totals.ToArray(), total => !double.IsNaN(total.Value));
        var amounts = new List<FileValue>(read.Length);
        foreach (var run in DailyRestarts.Split(read))
        {
            AddRises(WithoutGlitches(run, warnings), unit, amounts, warnings);
        }

        return [.. amounts];
    }

    private static void AddRises(List<FileValue> totals, Unit unit, List<FileValue> amounts, SeriesWarnings warnings)
    {
        var usualRate = MedianRate(totals);
        for (var at = 1; at < totals.Count; at++)
        {
            var earlier = totals[at - 1];
            var later = totals[at];
            if (
                later.Value < earlier.Value
                || later.Time - earlier.Time > LongestSpreadGap
                || Leaps(totals, at, usualRate, unit)
            )
            {
                warnings.Add(
                    WarningCode.RegisterFault,
                    $"the register goes from {earlier.Value} to {later.Value} at line {later.Line}, as with a "
                        + "new meter; that interval was left out."
                );
                continue;
            }

            Spread(earlier, later, amounts, warnings);
        }
    }

    private static bool Leaps(List<FileValue> totals, int at, double usualRate, Unit unit)
    {
        var earlier = totals[at - 1];
        var later = totals[at];
        var rise = later.Value - earlier.Value;
        if (unit.ToKwh(rise, 0) <= LeastLeapKwh)
        {
            return false;
        }

        var leavesZero =
            earlier.Value == 0 && at + 1 < totals.Count && rise > LeapFactor * (totals[at + 1].Value - later.Value);
        return leavesZero || Rate(earlier, later) > LeapFactor * usualRate;
    }

    private static void Spread(FileValue earlier, FileValue later, List<FileValue> amounts, SeriesWarnings warnings)
    {
        var gap = later.Time - earlier.Time;
        var intervals = Math.Max(Math.Round((double)gap / earlier.Seconds), Math.Ceiling((double)gap / UnixTime.Hour));
        var steps = earlier.Seconds > UnixTime.Hour ? 1 : (int)intervals;
        if (steps > 1)
        {
            warnings.Add(
                WarningCode.RegisterGap,
                $"the register was not read between {UnixTime.Format(earlier.Time)} and "
                    + $"{UnixTime.Format(later.Time)}; its rise was spread evenly."
            );
        }

        Limits.Check(amounts.Count + steps, Limits.ValuesPerMeter, "values for one meter");

        // Rounding takes off the noise that subtracting two large doubles leaves.
        var share = Math.Round(later.Value - earlier.Value, 9) / steps;
        for (var step = 0; step < steps; step++)
        {
            var start = earlier.Time + (gap * step / steps);
            var end = earlier.Time + (gap * (step + 1) / steps);
            amounts.Add(
                earlier with
                {
                    Time = start,
                    Seconds = (int)(end - start),
                    Value = share,
                    IsEstimated = steps > 1 || earlier.IsEstimated || later.IsEstimated,
                }
            );
        }
    }

    private static double MedianRate(List<FileValue> totals)
    {
        var rates = totals.Zip(totals.Skip(1), Rate).Where(rate => rate > 0).ToList();
        rates.Sort();
        return rates.Count == 0 ? 0 : rates[(rates.Count - 1) / 2];
    }

    private static double Rate(FileValue earlier, FileValue later) =>
        (later.Value - earlier.Value) / (later.Time - earlier.Time);

    private static List<FileValue> WithoutGlitches(FileValue[] read, SeriesWarnings warnings)
    {
        var sound = new List<FileValue>(read.Length);
        for (var at = 0; at < read.Length; at++)
        {
            var level = sound.Count > 0 ? sound[^1].Value : double.NaN;
            var value = read[at].Value;
            var dips = value < level && (value == 0 || Recovers(read, at, level));
            if (dips || Spikes(read, at, level))
            {
                warnings.Add(
                    WarningCode.RegisterFault,
                    $"the register's {value} at line {read[at].Line} does not fit its neighbours and was left out."
                );
            }
            else
            {
                sound.Add(read[at]);
            }
        }

        return sound;
    }

    /// <summary>Of two values in the wrong order between sound ones, the one further from them is the glitch.</summary>
    private static bool Spikes(FileValue[] read, int at, double level)
    {
        var value = read[at].Value;
        var isAboveNext = at + 1 < read.Length && read[at + 1].Value >= level && value > read[at + 1].Value;
        return isAboveNext && (at + 2 >= read.Length || value > read[at + 2].Value);
    }

    /// <summary>A glitch ends with a leap back to the old level; a register that was reset climbs there.</summary>
    private static bool Recovers(FileValue[] read, int at, double level)
    {
        for (var back = at + 1; back < Math.Min(read.Length, at + GlitchRows); back++)
        {
            if (read[back].Value >= level)
            {
                var lastRise = read[back].Value - read[back - 1].Value;
                var climb = read[back - 1].Value - read[at].Value;
                return lastRise > climb || read[at].Value > 0.9 * level;
            }
        }

        return false;
    }
}
