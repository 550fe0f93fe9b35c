using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Totals;

/// <summary>A group's reconciled subtotal, exactly as it was added to its parent's <see cref="ChildGroups"/>.</summary>
/// <param name="Parent">Null for <c>all</c>.</param>
/// <param name="Cohorts">Those that hold its own meters.</param>
/// <param name="IsSilent">The whole group has left its parent's total.</param>
internal sealed record GroupPart(string Id, string? Parent, int[] Cohorts, bool IsSilent, Subtotal Subtotal)
{
    public static GroupPart Decode(byte[] data)
    {
        using var reader = Binary.Reader(data);
        var id = reader.ReadString();
        var parent = reader.ReadString();
        var cohorts = new int[reader.Read7BitEncodedInt()];
        for (var at = 0; at < cohorts.Length; at++)
        {
            cohorts[at] = reader.Read7BitEncodedInt();
        }

        var part = new GroupPart(id, parent.Length == 0 ? null : parent, cohorts, reader.ReadBoolean(), new Subtotal());
        part.Subtotal.AddFrom(reader);
        return part;
    }

    public byte[] Encode() =>
        Binary.Write(writer =>
        {
            writer.Write(Id);
            writer.Write(Parent ?? "");
            writer.Write7BitEncodedInt(Cohorts.Length);
            Array.ForEach(Cohorts, writer.Write7BitEncodedInt);
            writer.Write(IsSilent);
            Subtotal.Write(writer);
        });
}
