using LoadForecast.Core.Models;
using LoadForecast.Core.Models.SubHour;
using LoadForecast.Core.Network;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;

namespace LoadForecast.Storage.Record;

/// <summary>A meter's or a group's forecast on record, before the groups above it were reconciled.</summary>
/// <param name="Subject">The meter as it then was, or the group's clock.</param>
internal sealed record IssuedForecast(DateTimeOffset IssuedAt, MeterInfo Subject, MeterForecast Forecast)
{
    /// <summary>For a meter, whose next forecast may not be on record. Null for the one that it has now.</summary>
    public DateTimeOffset? ReplacedAt { get; init; }

    /// <summary>Null for a meter. The two series after it are then empty.</summary>
    public MemberCounts? Members { get; init; }

    public double[] AdjustableKwh { get; init; } = [];

    public double[] Factors { get; init; } = [];

    public static IssuedForecast Of(DateTimeOffset issuedAt, GroupForecast group, GroupFactors factors) =>
        new(issuedAt, group.Clock, group.Forecast!)
        {
            Members = group.Members,
            AdjustableKwh = group.AdjustableKwh,
            Factors = factors.Factors,
        };

    public static IssuedForecast Decode(byte[] data)
    {
        using var reader = Binary.Reader(data);
        var heading = Document.Decode<Heading>(reader.ReadBytes(reader.Read7BitEncodedInt()));
        var hours = ReadHours(reader);
        var export = ReadHours(reader);
        var parts = reader.ReadByte();
        var shapeValues = Array.ConvertAll(PackedSeries.Read(reader), value => (float)value);
        var forecast = new MeterForecast(heading.Origin, heading.Model, hours, heading.Notes)
        {
            Export = export.Length > 0 ? export : null,
            Shapes = HourShape.FromValues(parts, shapeValues),
        };
        return new IssuedForecast(heading.IssuedAt, heading.Subject, forecast)
        {
            ReplacedAt = heading.ReplacedAt,
            Members = heading.Members,
            AdjustableKwh = PackedSeries.Read(reader),
            Factors = PackedSeries.Read(reader),
        };
    }

    public GroupForecast AsGroup() =>
        new(Subject.Id, Subject, Members!, Forecast, []) { AdjustableKwh = AdjustableKwh };

    public GroupFactors AsFactors() => new(Subject.Id, UtcHours.Of(Forecast.Origin), Factors);

    public byte[] Encode() =>
        Binary.Write(writer =>
        {
            var heading = Document.Json(
                new Heading(IssuedAt, ReplacedAt, Subject, Forecast.Origin, Forecast.Model, Forecast.Notes, Members)
            );

            writer.Write7BitEncodedInt(heading.Length);
            writer.Write(heading);
            WriteHours(writer, Forecast.Hours);
            WriteHours(writer, Forecast.Export ?? []);
            writer.Write((byte)Forecast.PartsRead);
            PackedSeries.Write(writer, HourShape.ValuesOf(Forecast.Shapes).Select(value => (double)value));
            PackedSeries.Write(writer, AdjustableKwh);
            PackedSeries.Write(writer, Factors);
        });

    private static Estimate[] ReadHours(BinaryReader reader)
    {
        var means = PackedSeries.Read(reader);
        var quantiles = PackedSeries.Read(reader).Chunk(Estimate.Levels.Length);
        return [.. means.Zip(quantiles, (mean, ofHour) => Estimate.Of(mean, ofHour))];
    }

    /// <summary>The quantiles are packed as one series, so that rounding cannot make them cross.</summary>
    private static void WriteHours(BinaryWriter writer, Estimate[] hours)
    {
        var levels = Estimate.Levels.ToArray();
        PackedSeries.Write(writer, hours.Select(hour => hour.Mean));
        PackedSeries.Write(writer, hours.SelectMany(hour => levels.Select(hour.Quantile)));
    }

    private sealed record Heading(
        DateTimeOffset IssuedAt,
        DateTimeOffset? ReplacedAt,
        MeterInfo Subject,
        long Origin,
        string Model,
        Note[] Notes,
        MemberCounts? Members
    );
}
