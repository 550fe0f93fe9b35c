using System.Numerics.Tensors;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.SubHour;

/// <summary>
/// How one quantity runs within the hour, for each <see cref="LocalHour.Slot"/>. Every value is a mean power in kW.
/// </summary>
/// <param name="Parts">Of an hour: one of <see cref="HourParts.Counts"/>.</param>
/// <param name="Values">
/// For each slot: its usual load, the noise at each resolution up to its own, and then the offset of each part.
/// </param>
internal sealed record HourShape(int Parts, float[] Values)
{
    public static HourShape Empty(int parts) => new(parts, new float[LocalHour.Slots * SlotLength(parts)]);

    /// <summary>The values of some shapes of one resolution, end to end.</summary>
    public static float[] ValuesOf(HourShape[]? shapes) => [.. (shapes ?? []).SelectMany(shape => shape.Values)];

    /// <summary>Undoes <see cref="ValuesOf"/>.</summary>
    public static HourShape[]? FromValues(int parts, float[] values) =>
        values.Length == 0
            ? null
            : [.. values.Chunk(LocalHour.Slots * SlotLength(parts)).Select(own => new HourShape(parts, own))];

    /// <summary>A part's load on a parabola whose means are those of the hour and its two neighbours.</summary>
    public static double SmoothKw(double before, double own, double after, int part, int parts)
    {
        var middle = ((part + 0.5) / parts) - 0.5;
        var meanSquare = (middle * middle) + (1.0 / (12 * parts * parts));
        var slope = (after - before) / 2;
        var curvature = (after - (2 * own) + before) / 2;
        return own + (slope * middle) + (curvature * (meanSquare - (1.0 / 12)));
    }

    /// <summary>The load that the offsets and the noise were measured at; 0 where they do not scale with it.</summary>
    public ref float UsualKw(int slot) => ref Values[slot * SlotLength(Parts)];

    /// <summary>The deviation of a part from its hour. A resolution finer than its own gets its own's.</summary>
    public ref float NoiseKw(int slot, int parts) =>
        ref Values[(slot * SlotLength(Parts)) + Resolutions(Math.Min(parts, Parts))];

    /// <summary>How far each part usually lies above <see cref="SmoothKw"/>.</summary>
    public Span<float> OffsetsKw(int slot) => Values.AsSpan(((slot + 1) * SlotLength(Parts)) - Parts, Parts);

    /// <summary>The offset of a part at any resolution.</summary>
    public double OffsetKw(int slot, int part, int parts)
    {
        var covered = OffsetsKw(slot).Slice(part * Parts / parts, Math.Max(1, Parts / parts));
        return TensorPrimitives.Average<float>(covered);
    }

    private static int SlotLength(int parts) => 1 + Resolutions(parts) + parts;

    /// <summary>How many of <see cref="HourParts.Counts"/> are no finer than this.</summary>
    private static int Resolutions(int parts) =>
        parts switch
        {
            2 => 1,
            4 => 2,
            _ => 3,
        };
}
