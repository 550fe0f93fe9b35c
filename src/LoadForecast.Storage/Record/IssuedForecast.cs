using LoadForecast.Core.Models;
using LoadForecast.Core.Models.SubHour;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Record;

/// <summary>
/// A meter's or a group's forecast, before the groups above it were reconciled. Every forecast is stored in this
/// encoding, whether it is served or on record: a heading in JSON, and then its series.
/// </summary>
/// <param name="Subject">The meter as it then was, or the group's clock.</param>
internal sealed record IssuedForecast(MeterInfo Subject, MeterForecast Forecast)
{
    /// <summary>Set once it goes on record.</summary>
    public DateTimeOffset IssuedAt { get; init; }

    /// <summary>For a meter, whose next forecast may not be on record. Null for the one that it has now.</summary>
    public DateTimeOffset? ReplacedAt { get; init; }

    /// <summary>Null for a meter. The two series after it are then empty.</summary>
    public MemberCounts? Members { get; init; }

    public double[] AdjustableKwh { get; init; } = [];

    public double[] Factors { get; init; } = [];

    /// <summary>A group without a forecast gets one of no hours.</summary>
    public static IssuedForecast Of(GroupForecast group) =>
        new(group.Clock, group.Forecast ?? new MeterForecast(0, ModelNames.None, [], []))
        {
            Members = group.Members,
            AdjustableKwh = group.AdjustableKwh,
        };

    /// <summary>A group's forecast as it goes on record.</summary>
    public static IssuedForecast Of(GroupForecast group, GroupFactors factors, DateTimeOffset issuedAt) =>
        Of(group) with
        {
            Factors = factors.Factors,
            IssuedAt = issuedAt,
        };

    /// <summary>
    /// For the record. A served row may be older than this layout, and is read by <c>ServedLayouts</c>.
    /// </summary>
    public static IssuedForecast Decode(byte[] data)
    {
        using var reader = Binary.Reader(data);
        return Read(reader);
    }

    public static IssuedForecast Read(BinaryReader reader)
    {
        var heading = Document.Decode<Heading>(reader.ReadBytes(reader.Read7BitEncodedInt()));
        var hours = reader.ReadEstimates();
        var export = reader.ReadEstimates();
        var forecast = new MeterForecast(heading.Origin, heading.Model, hours, heading.Notes)
        {
            Export = export.Length > 0 ? export : null,
            Shapes = HourShape.FromValues(reader.ReadByte(), reader.ReadSingles()),
            Correlation = heading.Correlation ?? HourCorrelation.OfHousehold,
            HasUncalibratedPeak = heading is { Members: not null, IsPeakCalibrated: null },
            FollowsInputs = heading.FollowsInputs ?? false,
            Planned = heading.IsPlanned == true ? reader.ReadPlanned() : null,
        };
        return new IssuedForecast(heading.Subject, forecast)
        {
            IssuedAt = heading.IssuedAt ?? default,
            ReplacedAt = heading.ReplacedAt,
            Members = heading.Members,
            AdjustableKwh = reader.ReadSeries(),
            Factors = reader.ReadSeries(),
        };
    }

    public GroupForecast AsGroup() =>
        new(Subject, Members!, Forecast.Hours.Length > 0 ? Forecast : null) { AdjustableKwh = AdjustableKwh };

    public GroupFactors AsFactors() =>
        new(UtcHours.Of(Forecast.Origin), Factors)
        {
            IsSealed = Members?.Heads > 0 || AdjustableKwh.Length == 0,
            IsMeasured = Members?.Heads > 0,
        };

    public byte[] Encode(Precision precision) => Binary.Write(writer => Write(writer, precision));

    public void Write(BinaryWriter writer, Precision precision)
    {
        var heading = Document.Json(
            new Heading(Subject, Forecast.Origin, Forecast.Model, Forecast.Notes)
            {
                IssuedAt = IssuedAt == default ? null : IssuedAt,
                ReplacedAt = ReplacedAt,
                FollowsInputs = Forecast.FollowsInputs ? true : null,
                IsPlanned = Forecast.Planned is null ? null : true,
                Members = Members,
                IsPeakCalibrated = Members is null || Forecast.HasUncalibratedPeak ? null : true,
                Correlation = Forecast.Correlation == HourCorrelation.OfHousehold ? null : Forecast.Correlation,
            }
        );
        writer.Write7BitEncodedInt(heading.Length);
        writer.Write(heading);
        writer.WriteEstimates(Forecast.Hours, precision);
        writer.WriteEstimates(Forecast.Export ?? [], precision);
        writer.Write((byte)Forecast.PartsRead);
        writer.WriteSeries(HourShape.ValuesOf(Forecast.Shapes), precision);
        if (Forecast.Planned is { } planned)
        {
            writer.WritePlanned(planned, precision);
        }

        writer.WriteSeries(AdjustableKwh, precision);
        writer.WriteSeries(Factors, precision);
    }

    private sealed record Heading(MeterInfo Subject, long Origin, string Model, Note[] Notes)
    {
        public DateTimeOffset? IssuedAt { get; init; }

        public DateTimeOffset? ReplacedAt { get; init; }

        public MemberCounts? Members { get; init; }

        public HourCorrelation? Correlation { get; init; }

        /// <summary>Only a group has it.</summary>
        public bool? IsPeakCalibrated { get; init; }

        public bool? FollowsInputs { get; init; }

        public bool? IsPlanned { get; init; }
    }
}
