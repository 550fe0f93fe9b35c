using LoadForecast.Core.Scoring;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Storage.Totals;

/// <summary>Counts over some meters.</summary>
/// <param name="Flagged">Those whose data has a quality flag.</param>
/// <param name="Hours">Their recent complete hours of readings.</param>
internal sealed record Tally(long Meters, long Forecasts, long Flagged, long Hours, ErrorSums Live)
{
    public static Tally Zero { get; } = new(0, 0, 0, 0, default);

    public static Tally Of(MeterRecord meter) =>
        new(
            Meters: 1,
            Forecasts: meter.Forecast?.Origin is null ? 0 : 1,
            Flagged: meter.Forecast?.Quality.Flags.Length > 0 ? 1 : 0,
            Hours: meter.Forecast?.Quality.Hours ?? 0,
            Live: meter.Live?.Errors ?? default
        );

    public static Tally Sum(IEnumerable<Tally> all) => all.Aggregate(Zero, (sum, each) => sum.Plus(each, 1));

    public static Tally Read(BinaryReader reader) =>
        new(
            Meters: reader.ReadInt64(),
            Forecasts: reader.ReadInt64(),
            Flagged: reader.ReadInt64(),
            Hours: reader.ReadInt64(),
            Live: new ErrorSums(
                Hours: reader.ReadInt64(),
                Weight: reader.ReadDouble(),
                ErrorKwh: reader.ReadDouble(),
                ActualKwh: reader.ReadDouble(),
                Covered: reader.ReadDouble()
            )
        );

    /// <param name="sign">1 to add, -1 to take away.</param>
    public Tally Plus(Tally other, int sign) =>
        new(
            Meters + (sign * other.Meters),
            Forecasts + (sign * other.Forecasts),
            Flagged + (sign * other.Flagged),
            Hours + (sign * other.Hours),
            Live.Plus(other.Live, sign)
        );

    public void Write(BinaryWriter writer)
    {
        writer.Write(Meters);
        writer.Write(Forecasts);
        writer.Write(Flagged);
        writer.Write(Hours);
        writer.Write(Live.Hours);
        writer.Write(Live.Weight);
        writer.Write(Live.ErrorKwh);
        writer.Write(Live.ActualKwh);
        writer.Write(Live.Covered);
    }
}
