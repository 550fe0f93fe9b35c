using System.Text;
using CsCheck;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Work;

namespace LoadForecast.Storage.Tests;

public class EncodingTests
{
    private const long March = 1_709_251_200;
    private const string Seed = "0N0XIzNsQ0O2";

    private static readonly Gen<double> Kwh = Gen.OneOf(
        Gen.Int[1, 90_000].Select(wh => wh / 1000.0),
        Gen.Double[1e-9, 1e6]
    );

    private static readonly Gen<Reading[]> Upload = Gen.Select(Gen.Int[0, 60], Kwh, Kwh, Gen.Int[0, 2])
        .Select(
            (slot, import, export, which) =>
                new Reading(
                    March + (slot * 900),
                    900,
                    which == 2 ? double.NaN : import,
                    which == 0 ? double.NaN : export
                )
        )
        .Array[1, 40]
        .Select(readings => readings.DistinctBy(reading => reading.Start).OrderBy(reading => reading.Start).ToArray());

    [Fact]
    public void A_month_of_readings_comes_back_exactly() =>
        Upload.Sample(
            readings =>
                Assert.Equal(
                    readings,
                    Read(ReadingMonth.Decode(ReadingMonth.Empty.Merge(readings, 638_000_000_000_000_000).Encode()))
                ),
            seed: Seed,
            threads: 1
        );

    [Fact]
    public void The_later_upload_wins_in_whatever_order_and_however_often_uploads_are_merged() =>
        Gen.Select(Upload.Array[2, 5], Gen.Int[0, 4].Array[8])
            .Sample(
                (uploads, repeats) =>
                {
                    double Latest(long start, Func<Reading, double> kwh) =>
                        uploads
                            .SelectMany(upload => upload)
                            .Where(reading => reading.Start == start)
                            .Select(kwh)
                            .LastOrDefault(double.IsFinite, double.NaN);
                    var expected = uploads
                        .SelectMany(upload => upload)
                        .Select(reading => reading.Start)
                        .Distinct()
                        .Order()
                        .Select(start => new Reading(
                            start,
                            900,
                            Latest(start, reading => reading.ImportKwh),
                            Latest(start, reading => reading.ExportKwh)
                        ));

                    var order = repeats
                        .Select(at => at % uploads.Length)
                        .Concat(Enumerable.Range(0, uploads.Length).Reverse());
                    var month = order.Aggregate(ReadingMonth.Empty, (stored, at) =>
                        ReadingMonth.Decode(stored.Merge(uploads[at], at + 1).Encode())
                    );

                    Assert.Equal(expected, Read(month));
                },
                seed: Seed,
                threads: 1
            );

    [Fact]
    public void Quarter_hours_replace_the_hour_that_they_correct_rather_than_adding_to_it()
    {
        Reading[] hours = [new(March, 3600, 4), new(March + 3600, 3600, 5)];
        Reading[] quarters =
        [
            .. Enumerable.Range(0, 4).Select(quarter => new Reading(March + (quarter * 900), 900, 0.5)),
        ];

        Assert.Equal([.. quarters, hours[1]], Read(ReadingMonth.Empty.Merge(hours, 1).Merge(quarters, 2)));
        Assert.Equal([.. quarters, hours[1]], Read(ReadingMonth.Empty.Merge(quarters, 2).Merge(hours, 1)));
    }

    [Fact]
    public void Correcting_a_negative_net_value_to_a_positive_one_takes_its_export_back() =>
        Assert.Equal(
            [new Reading(March, 900, 0.3)],
            Read(
                ReadingMonth.Empty.Merge([new Reading(March, 900, 0, 0.5)], 1).Merge([new Reading(March, 900, 0.3)], 2)
            )
        );

    [Fact]
    public void A_month_of_minutes_in_both_directions_fits_a_row_even_as_doubles()
    {
        var random = new Random(1);
        Reading[] minutes =
        [
            .. Enumerable
                .Range(0, 31 * 1440)
                .Select(minute => new Reading(March + (minute * 60), 60, random.NextDouble(), random.NextDouble())),
        ];

        Assert.InRange(ReadingMonth.Empty.Merge(minutes, 1).Encode().Length, 16 * minutes.Length, TableLimits.RowBytes);
    }

    [Fact]
    public void Readings_are_split_at_the_turn_of_the_UTC_month() =>
        Assert.Equal(
            [(202402, 1), (202403, 2)],
            ReadingMonth
                .Split([March - 900, March, March + 900], time => time)
                .Select(month => (month.Month, month.Items.Count))
        );

    [Fact]
    public void Keys_are_safe_distinct_and_ordered_as_their_text() =>
        Gen.Select(Gen.String[Gen.Char['\0', '\ud7ff'], 1, 30], Gen.String[Gen.Char["a'/#?\\ é"], 1, 200])
            .Sample(
                (one, other) =>
                {
                    Assert.True(RowKeys.IsKey(RowKeys.Of(other)));
                    Assert.NotEqual(RowKeys.Of(other), RowKeys.Of(other + "a"));
                    Assert.Equal(
                        Math.Sign(
                            Encoding.UTF8.GetBytes(one).AsSpan().SequenceCompareTo(Encoding.UTF8.GetBytes(other))
                        ),
                        Math.Sign(string.CompareOrdinal(RowKeys.Of(one), RowKeys.Of(other)))
                    );
                },
                seed: Seed,
                threads: 1
            );

    [Fact]
    public void A_message_is_read_with_or_without_Base64()
    {
        Assert.Equal(WorkKey.Forecast(7), WorkMessage.Decode(WorkMessage.Encode(WorkKey.Forecast(7))));
        Assert.Equal(WorkKey.WatchSettlements, WorkMessage.Decode(WorkMessage.Encode(WorkKey.WatchSettlements)));
        Assert.Equal(WorkKey.Forecast(7), WorkMessage.Decode("""{"kind":"fit","subject":"7"}"""));
        Assert.Throws<StorageLimitException>(() =>
            WorkMessage.Encode(WorkKey.Ingest(new string('a', WorkMessage.MostBytes)))
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("hello")]
    [InlineData("AAAA")]
    [InlineData("{}")]
    [InlineData("""{"kind":"dance","subject":"7"}""")]
    [InlineData("""{"kind":"fit","subject":"' or true"}""")]
    public void Other_text_is_no_message(string text) => Assert.Null(WorkMessage.Decode(text));

    private static List<Reading> Read(ReadingMonth month)
    {
        var readings = new List<Reading>();
        month.Readings().CopyTo(readings);
        return readings;
    }
}
