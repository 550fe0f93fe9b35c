using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Record;

/// <summary>A group's <see cref="IssuedForecast"/>, followed by its last week, its past forecasts and its remainder.</summary>
internal static class GroupCodec
{
    /// <summary>The first byte. It tells this layout from any other.</summary>
    public const byte Layout = 3;

    public static byte[] Encode(GroupForecast group) =>
        Binary.Write(writer =>
        {
            writer.Write(Layout);
            IssuedForecast.Of(group).Write(writer, Precision.Double);
            writer.WriteSeries(group.LastWeek.Kwh, Precision.Double);
            writer.WriteSeries(group.LastWeek.OrdinaryKwh, Precision.Double);
            writer.WriteSeries(group.LastWeek.ExportKwh, Precision.Double);
            writer.Write7BitEncodedInt(group.Past.All.Length);
            Array.ForEach(group.Past.All, past => Write(writer, past));
            writer.WriteSeries(group.RemainderKwh, Precision.Single);
            writer.Write(group.SuspectedHead ?? "");
            Array.ForEach(group.Past.All, past => WriteExportAndPlan(writer, past));
        });

    public static GroupForecast Decode(byte[] data)
    {
        using var reader = Binary.Reader(data.AsMemory(sizeof(byte)));
        var group = IssuedForecast.Read(reader).AsGroup() with
        {
            LastWeek = new RecentLoad(reader.ReadSeries(), reader.ReadSeries(), reader.ReadSeries()),
            Past = new([.. Enumerable.Range(0, reader.Read7BitEncodedInt()).Select(_ => ReadPast(reader))]),
            RemainderKwh = reader.ReadSeries(),
            SuspectedHead = reader.ReadString() is { Length: > 0 } id ? id : null,
        };

        // The first rows of this layout end here.
        var hasEnded = reader.BaseStream.Position == reader.BaseStream.Length;
        return hasEnded
            ? group
            : group with
            {
                Past = new(Array.ConvertAll(group.Past.All, past => WithExportAndPlan(reader, past))),
            };
    }

    private static void WriteExportAndPlan(BinaryWriter writer, PastForecast past)
    {
        writer.Write(past.IsImportOnly);
        writer.WriteEstimates(past.Export ?? [], Precision.Single);
        writer.WritePlanned(past.Planned ?? [], Precision.Single);
    }

    private static PastForecast WithExportAndPlan(BinaryReader reader, PastForecast past) =>
        past with
        {
            IsImportOnly = reader.ReadBoolean(),
            Export = reader.ReadEstimates() is [_, ..] export ? export : null,
            Planned = reader.ReadPlanned() is [_, ..] planned ? planned : null,
        };

    private static void Write(BinaryWriter writer, PastForecast past)
    {
        writer.Write7BitEncodedInt64(past.Origin);
        writer.Write7BitEncodedInt(past.Members);
        writer.WriteEstimates(past.Served, Precision.Single);
        writer.Write(past.Day is not null);
        if (past.Day is { } day)
        {
            writer.WriteSeries(day.Summed);
            writer.WriteSeries(day.Direct);
            writer.WriteSeries(day.Blended);
            writer.Write(day.Width);
            writer.Write(day.WeekKwh);
        }
    }

    private static PastForecast ReadPast(BinaryReader reader) =>
        new(
            Origin: reader.Read7BitEncodedInt64(),
            Members: reader.Read7BitEncodedInt(),
            Served: reader.ReadEstimates(),
            Day: reader.ReadBoolean() ? ReadDay(reader) : null
        )
        {
            IsImportOnly = true,
        };

    private static BlendedDay ReadDay(BinaryReader reader) =>
        new(
            Summed: reader.ReadSingles(),
            Direct: reader.ReadSingles(),
            Blended: reader.ReadSingles(),
            Width: reader.ReadSingle(),
            WeekKwh: reader.ReadSingle()
        );
}
