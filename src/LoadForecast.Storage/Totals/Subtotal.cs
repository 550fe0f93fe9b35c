using LoadForecast.Core.Network.Sums;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Storage.Totals;

/// <summary>The load and the counts of some meters, in a form that adds up and can be taken away again.</summary>
internal sealed class Subtotal(GroupSums sums)
{
    public Subtotal()
        : this(new GroupSums()) { }

    public GroupSums Sums => sums;

    public Tally Tally { get; private set; } = Tally.Zero;

    /// <summary>The models that the meters have pinned, which may need training.</summary>
    public Multiset<string> PinnedModels { get; private init; } = new();

    public static Subtotal Of(GroupSums sums, IReadOnlyList<MeterRecord> meters)
    {
        var subtotal = new Subtotal(sums) { Tally = Tally.Sum(meters.Select(Tally.Of)) };
        foreach (var model in meters.Select(meter => meter.Info().Model).OfType<string>())
        {
            subtotal.PinnedModels.Add(model);
        }

        return subtotal;
    }

    /// <summary>The same counts without the load, for a total that all these meters have left.</summary>
    public Subtotal AsSilent() => new(sums.AsSilent()) { Tally = Tally, PinnedModels = PinnedModels };

    /// <param name="sign">1 to add, -1 to take away.</param>
    public void Add(Subtotal other, int sign = 1)
    {
        Tally = Tally.Plus(other.Tally, sign);
        PinnedModels.Add(other.PinnedModels, sign);
        sums.Add(other.Sums, sign);
    }

    public void Write(BinaryWriter writer)
    {
        Tally.Write(writer);
        PinnedModels.Write(writer, writer.Write);
        sums.Write(writer);
    }

    /// <summary>Adds what <see cref="Write"/> wrote.</summary>
    public void AddFrom(BinaryReader reader)
    {
        Tally = Tally.Plus(Tally.Read(reader), 1);
        PinnedModels.AddFrom(reader, reader.ReadString);
        sums.AddFrom(reader);
    }
}
