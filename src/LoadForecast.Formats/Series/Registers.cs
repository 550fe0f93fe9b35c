using System.Runtime.CompilerServices;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Series;

/// <summary>Recognises running totals.</summary>
internal static class Registers
{
    /// <summary>So many rises are no accident.</summary>
    private const int ManyRises = 20;

    /// <summary>Whether sorted values are a running total, given what the file says of them.</summary>
    public static bool Recognise(ReadOnlySpan<FileValue> values, Accumulation stated)
    {
        if (stated is Accumulation.PerInterval or Accumulation.Register)
        {
            return stated == Accumulation.Register;
        }

        if (Survey(values, AllowedFalls(values.Length, stated)) is not var (rises, falls, count, level))
        {
            return false;
        }

        if (stated == Accumulation.Likely || rises.Count <= falls)
        {
            // Amounts that are mostly zero, as solar export is in winter, fall seldom, but as often as they rise.
            return stated == Accumulation.Likely && falls <= (rises.Count + 1) / 2;
        }

        // A steady ramp is what generated data looks like; a meter's rises vary.
        rises.Sort();
        var isRamp = rises.Count > 1 && rises[^1] - rises[0] <= 1e-6 * rises[^1];
        var medianRise = rises[(rises.Count - 1) / 2];
        var dwarfsRises = count >= 3 && level >= 500 && medianRise <= level / 500;
        var climbsThroughout =
            rises.Count >= ManyRises && rises.Count >= 10 * falls && rises.Count * 10 >= count && !isRamp;
        if (stated == Accumulation.Plain)
        {
            return (dwarfsRises && !isRamp) || (climbsThroughout && level >= 100);
        }

        var climbsSlowly = rises.Count >= ManyRises && level >= 100 && medianRise <= level / 50;
        return dwarfsRises || climbsThroughout || climbsSlowly;
    }

    /// <summary>Whether no value is below the one before it, as in any short part of a register.</summary>
    public static bool NeverFalls(ReadOnlySpan<FileValue> values)
    {
        var highest = 0.0;
        foreach (var value in values)
        {
            if (value.Value < highest)
            {
                return false;
            }

            highest = double.IsNaN(value.Value) ? highest : value.Value;
        }

        return true;
    }

    private static int AllowedFalls(int count, Accumulation stated)
    {
        var valuesPerFall = stated switch
        {
            Accumulation.Likely => 10,
            Accumulation.Unstated => 20,
            _ => 50,
        };
        return Math.Max(1, count / valuesPerFall);
    }

    /// <returns>Null if the values fall too often.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Movement? Survey(ReadOnlySpan<FileValue> values, int allowedFalls)
    {
        var rises = new List<double>();
        var falls = 0;
        var count = 0;
        var previous = 0.0;
        var level = 0.0;
        foreach (var value in values)
        {
            if (!(value.Value > 0))
            {
                continue;
            }

            if (count > 0 && value.Value > previous)
            {
                rises.Add(value.Value - previous);
            }
            else if (value.Value < previous && ++falls > allowedFalls)
            {
                return null;
            }

            count++;
            previous = value.Value;
            level = Math.Max(level, previous);
        }

        return new Movement(rises, falls, count, level);
    }

    /// <summary>How the values above zero move.</summary>
    /// <param name="Level">The highest of them.</param>
    private sealed record Movement(List<double> Rises, int Falls, int Count, double Level);
}
