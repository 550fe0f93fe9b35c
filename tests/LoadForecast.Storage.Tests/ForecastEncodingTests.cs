using System.Text.Json;
using CsCheck;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Record;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Upgrades;

namespace LoadForecast.Storage.Tests;

public class ForecastEncodingTests
{
    private const long March = 1_709_251_200;
    private const string Seed = "0N0XIzNsQ0O2";

    private static readonly MeterInfo Meter = new("Ünï", "g", TimeZone: "Asia/Tokyo");
    private static readonly MemberCounts Members = new(7, 1, 0, 0);

    [Fact]
    public void A_forecast_comes_back_to_the_precision_of_float32()
    {
        var forecast = new MeterForecast(March, "lasso", [new(0.1, 0, 0.25, 1e6)], [new Note("stuck", "Stuck.")]);

        var read = IssuedForecast.Decode(new IssuedForecast(Meter, forecast).Encode(Precision.Single));

        Assert.Equal((Meter, March, "lasso"), (read.Subject, read.Forecast.Origin, read.Forecast.Model));
        Assert.Equal([new Estimate(0.1f, 0, 0.25, 1e6)], read.Forecast.Hours);
        Assert.Equal(forecast.Notes, read.Forecast.Notes);
    }

    [Theory]
    [InlineData((int)Precision.Packed, 1e-5)]
    [InlineData((int)Precision.Single, 1e-7)]
    [InlineData((int)Precision.Double, 0)]
    public void Any_series_comes_back_within_its_precision(int precision, double share) =>
        Gen.OneOf(Gen.Double[0, 1e4].Array[0, 200], Gen.Double[0, 9].Select(kwh => (double[])[kwh, kwh]))
            .Sample(
                values =>
                {
                    using var reader = Binary.Reader(
                        Binary.Write(writer => writer.WriteSeries(values, (Precision)precision))
                    );

                    // No float32 is exact below this.
                    const double SmallestNormal = 1.2e-38;
                    var tolerance = share == 0 ? 0 : SmallestNormal + (share * values.DefaultIfEmpty().Max());
                    Assert.Equal(values, reader.ReadSeries(), (one, other) => Math.Abs(one - other) <= tolerance);
                },
                seed: Seed,
                threads: 1
            );

    [Fact]
    public void A_group_comes_back_whole()
    {
        Estimate[] hours = [new(1.1, 0.5, 1, 2), new(3, 2, 3, 4)];
        var forecast = new MeterForecast(March, "auto", hours, []) { Export = hours, Correlation = new(0.7, 0.3) };
        var group = new GroupForecast(Meter, Members, forecast)
        {
            AdjustableKwh = [0.1, 0.2],
            LastWeek = new([1, 2], [1, double.NaN], [0, 0.5]),
            Past = new([
                new(March - 3600, 6, hours[1..], null) { Export = [new(1, 0, 1, 2)] },
                new(March, 7, [], new([1], [2], [3], 4, 5)),
            ]),
        };

        var read = Stored(GroupRecord.Of(group, Tally.Zero)).Read();

        Assert.Equal(StoredBytes.Write(group), StoredBytes.Write(read));
        Assert.Equal(forecast.Correlation, read.Forecast.Correlation);
        Assert.True(read.Past.IsWhole());
    }

    [Fact]
    public void A_group_without_a_forecast_comes_back_without_one() =>
        Assert.Null(Stored(GroupRecord.Of(new GroupForecast(Meter, Members, null), Tally.Zero)).Read().Forecast);

    [Fact]
    public void The_two_records_of_format_version_2_are_read_as_one()
    {
        float[] day = [.. Enumerable.Repeat(5f, 24)];
        var earlier = new
        {
            Id = "g",
            Clock = new MeterInfo("g"),
            Members,
            Forecast = new MeterForecast(March, "auto", [new(3, 2, 3, 4)], []),
            RecentKwh = new double[168],
            IssuedDays = new[]
            {
                new
                {
                    FirstHour = (March / 3600) - 24,
                    Summed = day,
                    Direct = day,
                    Blended = day,
                    Width = 0.2f,
                    WeekKwh = 9f,
                },
            },
        };
        var bytes = StoredBytes.Write(JsonSerializer.SerializeToElement(earlier));

        // The first byte is the version that wrote it.
        bytes[0] = 2;
        var row = new
        {
            Id = "g",
            Tally = Tally.Zero,
            Forecast = bytes,
            Issued = new[]
            {
                new
                {
                    Start = March - 3600,
                    Mean = 2,
                    P10 = 1,
                    P90 = 4,
                },
            },
        };

        var past = Document.Decode<GroupRecord>(Document.Encode(row)).Read().Past;

        Assert.Equal([KeyValuePair.Create(March - 3600, new Estimate(2, 1, 2, 4))], past.ServedFor(Members));
        Assert.False(past.IsWhole());
        var learnt = Assert.Single(past.All, each => each.Day is not null);
        Assert.Equal((March - UnixTime.Day, 9f), (learnt.Origin, learnt.Day.WeekKwh));
        Assert.Equal(day, learnt.Day.Summed);
    }

    private static GroupRecord Stored(GroupRecord record) => Document.Decode<GroupRecord>(Document.Encode(record));
}
