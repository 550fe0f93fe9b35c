using LoadForecast.Core.Series;
using LoadForecast.Formats.Kinds;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Tests;

public class PlainFormTests
{
    private const long Start = 1_704_067_200;

    [Theory]
    [InlineData("Unit 101,Unit 102,Unit 103")]
    [InlineData("zone01,zone02,zone03")]
    [InlineData("channel 1,channel 2,channel 3")]
    [InlineData("Tariff 1,Tariff 2,Tariff 3")]
    [InlineData("shop,Unit 4,Battery")]
    [InlineData("zone01")]
    public void Each_column_after_timestamp_is_a_meter(string names) =>
        AssertMeters(names.Split(','), Wide(names.Split(',')));

    [Fact]
    public void Meters_may_be_named_with_any_of_the_readers_own_words()
    {
        const Meaning Quantity = Meaning.Direction | Meaning.Value | Meaning.Electric | Meaning.Fuel;
        var random = new Random(17);
        var words = Vocabulary
            .All.Where(word => Term.Of(word) is { Unit: null } term && !term.Has(Quantity & ~Meaning.Behind))
            .ToArray();
        for (var round = 0; round < 600; round++)
        {
            var suffix = random.GetItems<string>(["", " 1", "01", "_7", " 101"], 1)[0];
            var names = random
                .GetItems(words, random.Next(1, 6))
                .Select(word => word + suffix)
                .Where(name => !Term.Of(name).IsValue)
                .Distinct()
                .ToArray();
            if (names.Length > 0 && !names.Contains("units"))
            {
                AssertMeters(names, Wide(names));
            }
        }
    }

    [Theory]
    [InlineData("kwh,cost")]
    [InlineData("import,export")]
    public void A_header_of_quantities_is_one_meter(string names) =>
        Assert.Equal("home", Assert.Single(Read.Text(Wide(names.Split(','))).Meters).Id);

    [Theory]
    [InlineData("gas_kwh", RefusalCode.NotElectricity)]
    [InlineData("temperature_c,humidity_pct", RefusalCode.MissingColumn)]
    public void Gas_and_weather_are_no_meters(string names, string code) =>
        Assert.Equal(code, Read.Refused(Wide(names.Split(','))).Code);

    [Theory]
    [InlineData("Missing", 2)]
    [InlineData("No data", 2)]
    [InlineData("Estimated", 4)]
    public void A_zero_that_the_file_marks_as_missing_is_no_reading(string status, int readings)
    {
        var file = Read.Text(
            Read.Table("meter_id,timestamp,kwh,status", 4, at =>
                $"m,{Hour(at)},{(at < 2 ? "0.5,Actual" : $"0,{status}")}"
            )
        );

        Assert.Equal(readings, file.Readings.Length);
        Assert.Equal(readings < 4, file.Codes.Contains(WarningCode.MarkedMissing));
    }

    [Fact]
    public void Ids_that_look_alike_are_pointed_out()
    {
        var file = Read.Text(
            Read.Table("meter_id,timestamp,kwh", 8, at => $"Maple{(at < 4 ? ' ' : '\u00a0')}Road,{Hour(at)},{at % 3}")
        );

        Assert.Equal([WarningCode.LookalikeId], file.Codes);
    }

    [Fact]
    public void A_counter_that_restarts_each_midnight_loses_no_interval()
    {
        static double Used(int at) => 0.25 * (1 + (at % 5));
        var file = Read.Text(
            Read.Table("timestamp,Energy today (kWh)", 96, at =>
                $"{Hour(at + 1)},{Enumerable.Range(at / 24 * 24, (at % 24) + 1).Sum(Used)}"
            )
        );

        Assert.Equal(Enumerable.Range(1, 95).Select(Used), file.Imports);
        Assert.DoesNotContain(WarningCode.RegisterFault, file.Codes);
    }

    [Fact]
    public void Readings_after_the_latest_start_are_left_out_with_a_warning()
    {
        var text = Read.Table("meter_id,timestamp,kwh", 6, at => $"m,{Hour(at < 5 ? at : 120)},{at % 3}");

        using var file = ReadingsFile
            .Read(Read.Stream(text), "", new ReadOptions { LatestStart = Start + UnixTime.Day })
            .Value;

        Assert.Equal(5, Assert.Single(file.Meters).Readings);
        Assert.Equal(WarningCode.FutureReading, Assert.Single(file.Warnings).Code);
    }

    private static string Hour(int at) => UnixTime.Format(Start + (at * UnixTime.Hour));

    private static double Kwh(int hour, int column) => (1 + column + (hour * 7 % 5)) / 8.0;

    private static string Wide(string[] names) =>
        Read.Table($"timestamp,{string.Join(',', names)}", 30, at =>
            $"{Hour(at)},{string.Join(',', names.Select((_, column) => Kwh(at, column)))}"
        );

    private static void AssertMeters(string[] names, string text)
    {
        var result = ReadingsFile.Read(Read.Stream(text), "home.csv", ReadOptions.None);
        Assert.False(result.IsRefused, $"{string.Join(',', names)}: {result.Refusal?.Message}");
        using var file = result.Value;
        Assert.Equal(
            string.Join(',', names.Order(StringComparer.Ordinal)),
            string.Join(',', file.Meters.Select(meter => meter.Id))
        );
        foreach (var (column, name) in names.Index())
        {
            Assert.Equal(
                Enumerable
                    .Range(0, 30)
                    .Select(at => new Reading(Start + (at * UnixTime.Hour), UnixTime.Hour, Kwh(at, column))),
                file.ReadingsOf(name)
            );
        }
    }
}
