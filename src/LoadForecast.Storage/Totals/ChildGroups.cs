using LoadForecast.Core.Network.Sums;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Totals;

/// <summary>
/// The sum of the groups directly below one group. A child's old part is taken away and its new one added in the same
/// transaction that stores it, so no parent ever has to read all its children.
/// </summary>
internal sealed class ChildGroups
{
    private readonly Multiset<(long NewestHour, bool IsSilent)> _ends = new();

    public Subtotal Subtotal { get; } = new();

    /// <summary>The sum of what some rows hold.</summary>
    public static ChildGroups Decode(params IEnumerable<byte[]> rows)
    {
        var children = new ChildGroups();
        foreach (var data in rows)
        {
            using var reader = Binary.Reader(data);
            children._ends.AddFrom(reader, () => (reader.Read7BitEncodedInt64(), reader.ReadBoolean()));
            children.Subtotal.AddFrom(reader);
        }

        return children;
    }

    /// <param name="sign">1 to add, -1 to take away.</param>
    public void Add(GroupPart child, int sign)
    {
        Subtotal.Add(child.IsSilent ? child.Subtotal.AsSilent() : child.Subtotal, sign);
        if (child.Subtotal.Sums.Roster.NewestHour is { } newestHour)
        {
            _ends.Add((newestHour, child.IsSilent), sign);
        }
    }

    /// <summary>False where some child must leave or rejoin the total, given the parent's newest readings.</summary>
    public bool IsSilenceUpToDate(long newestHour, SilenceRule silence) =>
        _ends.Values.All(child => child.IsSilent == silence.IsSilent(child.NewestHour, newestHour));

    public byte[] Encode() =>
        Binary.Write(writer =>
        {
            _ends.Write(writer, child =>
            {
                writer.Write7BitEncodedInt64(child.NewestHour);
                writer.Write(child.IsSilent);
            });
            Subtotal.Write(writer);
        });
}
