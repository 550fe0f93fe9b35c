using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;

namespace LoadForecast.Formats.Series;

/// <summary>Recognises running totals and turns them into amounts per interval.</summary>
internal static class Registers
{
    // A fall that is made good within so many rows was a glitch; a longer one is a new meter.
    private const int GlitchRows = 96;
    private const int LongestSpreadGap = 31 * UnixTime.Day;

    /// <summary>Whether sorted samples are a running total, given what the file says of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Recognise(ReadOnlySpan<Sample> samples, Accumulation stated)
    {
        if (stated is Accumulation.PerInterval or Accumulation.Register)
        {
            return stated == Accumulation.Register;
        }

        var rises = new List<double>();
        var allowedFalls = Math.Max(
            1,
            samples.Length
                / stated switch
                {
                    Accumulation.Likely => 10,
                    Accumulation.Unstated => 20,
                    _ => 50,
                }
        );
        int falls = 0,
            count = 0;
        double previous = 0,
            level = 0;
        foreach (var sample in samples)
        {
            if (!(sample.Value > 0))
            {
                continue;
            }

            if (count++ > 0 && sample.Value > previous)
            {
                rises.Add(sample.Value - previous);
            }
            else if (sample.Value < previous && ++falls > allowedFalls)
            {
                return false;
            }

            previous = sample.Value;
            level = Math.Max(level, previous);
        }

        if (stated == Accumulation.Likely || rises.Count <= falls)
        {
            // Amounts that are mostly zero, as solar export is in winter, fall seldom, but as often as they rise.
            return stated == Accumulation.Likely && falls <= (rises.Count + 1) / 2;
        }

        // A steady ramp is what generated data looks like; a meter's rises vary.
        rises.Sort();
        var isRamp = rises.Count > 1 && rises[^1] - rises[0] <= 1e-6 * rises[^1];
        var typical = rises[(rises.Count - 1) / 2];
        var dwarfsRises = count >= 3 && level >= 500 && typical <= level / 500;
        var climbsThroughout = rises.Count >= 20 && rises.Count >= 10 * falls && rises.Count * 10 >= count && !isRamp;
        return stated == Accumulation.Plain
            ? (dwarfsRises && !isRamp) || (climbsThroughout && level >= 100)
            : dwarfsRises || climbsThroughout || (rises.Count >= 20 && level >= 100 && typical <= level / 50);
    }

    /// <summary>The rise between each two sorted samples, starting at the earlier. A rise across a gap is spread evenly over it.</summary>
    public static Sample[] Difference(ReadOnlySpan<Sample> samples, Unit unit, SeriesWarnings warnings)
    {
        var sound = WithoutGlitches(samples, warnings);
        var rates = new List<double>();
        for (var i = 1; i < sound.Count; i++)
        {
            if (sound[i].Value > sound[i - 1].Value)
            {
                rates.Add(Rate(sound[i - 1], sound[i]));
            }
        }

        rates.Sort();
        var amounts = new List<Sample>(sound.Count);
        for (var i = 1; i < sound.Count; i++)
        {
            var (from, to) = (sound[i - 1], sound[i]);
            var (rise, gap) = (to.Value - from.Value, to.Time - from.Time);
            var jumps =
                rise > 0
                && unit.ToKwh(rise, 0) > 100
                && (
                    Rate(from, to) > 200 * rates[(rates.Count - 1) / 2]
                    || (from.Value == 0 && i + 1 < sound.Count && rise > 200 * (sound[i + 1].Value - to.Value))
                );
            if (rise < 0 || jumps || gap > LongestSpreadGap)
            {
                warnings.Add(
                    WarningCode.RegisterFault,
                    $"the register goes from {from.Value} to {to.Value} at line {to.Line}, as with a new meter; that interval was left out."
                );
                continue;
            }

            var steps =
                from.Seconds > UnixTime.Hour
                    ? 1
                    : (int)Math.Max(Math.Round((double)gap / from.Seconds), Math.Ceiling((double)gap / UnixTime.Hour));
            if (steps > 1)
            {
                warnings.Add(
                    WarningCode.RegisterGap,
                    $"the register was not read between {UnixTime.Format(from.Time)} and {UnixTime.Format(to.Time)}; its rise was spread evenly."
                );
            }

            if (amounts.Count + steps > Limits.ValuesPerMeter)
            {
                throw Limits.Exceeded("values for one meter", Limits.ValuesPerMeter);
            }

            for (var step = 0; step < steps; step++)
            {
                var (start, end) = (from.Time + (gap * step / steps), from.Time + (gap * (step + 1) / steps));

                // Rounding takes off the noise that subtracting two large doubles leaves.
                amounts.Add(
                    sound[i - 1] with
                    {
                        Time = start,
                        Seconds = (int)(end - start),
                        Value = Math.Round(rise, 9) / steps,
                    }
                );
            }
        }

        return [.. amounts];
    }

    private static double Rate(Sample from, Sample to) => (to.Value - from.Value) / (to.Time - from.Time);

    private static List<Sample> WithoutGlitches(ReadOnlySpan<Sample> samples, SeriesWarnings warnings)
    {
        var read = Array.FindAll(samples.ToArray(), sample => !double.IsNaN(sample.Value));
        var sound = new List<Sample>(read.Length);
        for (var i = 0; i < read.Length; i++)
        {
            var last = sound.Count > 0 ? sound[^1].Value : double.NaN;
            var value = read[i].Value;

            // Of two values in the wrong order between sound neighbours, the one further from them is the glitch.
            var spikes =
                i + 1 < read.Length
                && read[i + 1].Value >= last
                && value > read[i + 1].Value
                && (i + 2 >= read.Length || value > read[i + 2].Value);
            if (spikes || (value < last && (value == 0 || Recovers(read, i, last))))
            {
                warnings.Add(
                    WarningCode.RegisterFault,
                    $"the register's {value} at line {read[i].Line} does not fit its neighbours and was left out."
                );
            }
            else
            {
                sound.Add(read[i]);
            }
        }

        return sound;
    }

    // A glitch ends with a leap back to the old level; a register that was reset climbs there step by step.
    private static bool Recovers(Sample[] read, int at, double level)
    {
        for (var i = at + 1; i < Math.Min(read.Length, at + GlitchRows); i++)
        {
            if (read[i].Value >= level)
            {
                return read[i].Value - read[i - 1].Value > read[i - 1].Value - read[at].Value
                    || read[at].Value > 0.9 * level;
            }
        }

        return false;
    }
}
