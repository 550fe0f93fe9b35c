using LoadForecast.Core.Models.SubHour;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Sums;

/// <summary>
/// The sum of some meters' shapes within the hour. Offsets add up, and so do the variances of their noise, which is
/// taken as independent. A meter that is read hourly adds nothing.
/// </summary>
internal sealed class ShapeSums
{
    private const int Twelfths = 12;

    /// <summary>A slot holds its offsets, and then a variance for each resolution.</summary>
    private static readonly int SlotLength = Twelfths + HourParts.Counts.Count;

    /// <summary>At the number of parts that they are read in.</summary>
    private readonly HourlySums _members = new();
    private readonly HourlySums _import = new();
    private readonly HourlySums _export = new();

    /// <summary>Net load's less import's, so that meters without export need not add theirs twice.</summary>
    private readonly HourlySums _netBeyondImport = new();

    public HourlySums[] Channels => [_members, _import, _export, _netBeyondImport];

    /// <param name="shapes">By <see cref="Quantity"/>, or import's alone.</param>
    public void Add(HourShape[] shapes)
    {
        var import = UnitsOf(shapes[0]);
        _members.Add(shapes[0].Parts, [1]);
        _import.Add(0, import);
        if (shapes is [_, var export, var net])
        {
            _export.Add(0, UnitsOf(export));
            _netBeyondImport.Add(0, [.. UnitsOf(net).Zip(import, (whole, part) => whole - part)]);
        }
    }

    /// <summary>At the finest resolution that a member has; null where all are read hourly.</summary>
    public HourShape[]? Total(bool withExport)
    {
        var parts = HourParts.Counts.LastOrDefault(count => _members[count] > 0);
        if (parts == 0)
        {
            return null;
        }

        var import = ShapeOf(parts, at => _import[at]);
        return withExport
            ? [import, ShapeOf(parts, at => _export[at]), ShapeOf(parts, at => _import[at] + _netBeyondImport[at])]
            : [import];
    }

    private static long[] UnitsOf(HourShape shape)
    {
        var units = new long[LocalHour.Slots * SlotLength];
        var next = 0;
        for (var slot = 0; slot < LocalHour.Slots; slot++)
        {
            for (var part = 0; part < Twelfths; part++)
            {
                units[next++] = GroupSums.Units(shape.OffsetsKw(slot)[part * shape.Parts / Twelfths]);
            }

            foreach (var parts in HourParts.Counts)
            {
                units[next++] = GroupSums.Units(Math.Pow(shape.NoiseKw(slot, parts), 2));
            }
        }

        return units;
    }

    private static HourShape ShapeOf(int parts, Func<int, long> unitsAt)
    {
        var shape = HourShape.Empty(parts);
        for (var slot = 0; slot < LocalHour.Slots; slot++)
        {
            double ValueAt(int place) => unitsAt((slot * SlotLength) + place) / GroupSums.UnitsPerKwh;

            for (var part = 0; part < parts; part++)
            {
                shape.OffsetsKw(slot)[part] = (float)ValueAt(part * Twelfths / parts);
            }

            foreach (var (place, count) in HourParts.Counts.Where(count => count <= parts).Index())
            {
                shape.NoiseKw(slot, count) = (float)Math.Sqrt(Math.Max(0, ValueAt(Twelfths + place)));
            }
        }

        return shape;
    }
}
