using System.Globalization;
using System.IO.Compression;
using LoadForecast.Core;

namespace LoadForecast.Formats.Tests;

/// <summary>The package's public surface.</summary>
public class LibraryTests
{
    private static readonly DateTimeOffset Midnight = new(2024, 1, 15, 0, 0, 0, TimeSpan.FromHours(1));

    private static readonly string Solar = Read.Table("meter_id,timestamp,import,export", 24 * 14, hour =>
        $"a,{Midnight.AddHours(hour):s},0.5,0.125"
    );

    [Fact]
    public void Readings_take_their_meters_attributes_and_events_and_can_be_forecast()
    {
        var meters = MeterFiles.ReadMeters(Read.Stream("meter_id,group,time_zone\na,north,Europe/Paris\n")).Value;
        var events = MeterFiles
            .ReadEvents(
                Read.Stream(
                    "start,end,strategy,group\n2024-01-16T16:00Z,2024-01-16T18:00Z,x,north\n"
                        + "2024-01-17T16:00Z,2024-01-17T18:00Z,x,south\n"
                )
            )
            .Value;

        var result = MeterFiles.ReadReadings(
            Read.Stream(Solar),
            new()
            {
                Meters = meters,
                Events = events,
                Unit = Unit.KilowattHour,
            }
        );

        var meter = Assert.Single(result.Value);
        Assert.Equal(("north", "Europe/Paris"), (meter.Group, meter.TimeZone));
        Assert.Equal(
            new IntervalReading(Midnight, TimeSpan.FromHours(1), 0.5) { ExportKwh = 0.125 },
            meter.Readings[0]
        );
        Assert.Equal([new EventWindow(Midnight.AddHours(41), Midnight.AddHours(43))], meter.Events);
        Assert.Empty(result.Warnings);
        Assert.Equal(0.125, Forecasts.ForMeter(meter).Export.Hours[12].MeanKwh, 0.02);
    }

    [Fact]
    public void A_meter_that_has_left_does_not_count_in_the_totals()
    {
        var described = MeterFiles.ReadMeters(
            Read.Stream("meter_id,active_from,active_to\na,2023-01-01,\nb,,2024-01-20\n")
        );
        var readings = Read.Table("timestamp,a,b", 24 * 14, hour => $"{Midnight.AddHours(hour):s}Z,1,2");
        var meters = MeterFiles.ReadReadings(Read.Stream(readings), new() { Meters = described.Value }).Value;

        var forecasts = Forecasts.ForFleet(meters, new() { Model = "lasso" });

        Assert.Equal(new DateTimeOffset(2023, 1, 1, 0, 0, 0, TimeSpan.Zero), meters[0].ActiveFrom);
        Assert.Equal(1, forecasts.Groups["all"].Hours[0].MeanKwh, 0.01);
    }

    [Fact]
    public void Weather_has_null_for_what_it_lacks()
    {
        var result = MeterFiles.ReadWeather(
            Read.Stream("timestamp,temperature_c,humidity_pct\n2024-01-15 00:00,-3.5,80\n"),
            new() { TimeZone = "Europe/Paris" }
        );

        Assert.Equal([new WeatherPoint(Midnight, -3.5) { HumidityPct = 80 }], result.Value);
    }

    [Fact]
    public void A_bad_file_or_mapping_is_a_refusal_and_a_bad_option_is_an_exception()
    {
        var refusal = MeterFiles.ReadReadings(Read.Stream(Solar + "\na,2024-02-01T00:00:00,lots,0")).Refusal;

        Assert.Equal(
            ("bad-number", 338, "import", "lots"),
            (refusal.Code, refusal.Line, refusal.Column, refusal.Found)
        );
        Assert.Equal("bad-mapping", MeterFiles.ReadReadings(Read.Stream(Solar), new() { Mapping = "{}" }).Refusal.Code);
        Assert.Throws<ArgumentException>(() =>
            MeterFiles.ReadReadings(Read.Stream(Solar), new() { TimeZone = "Paris" })
        );
    }

    [Fact]
    public void An_inferred_mapping_can_be_corrected_and_used()
    {
        var mapping = MeterFiles.InferMapping(Read.Stream(Solar), new() { TimeZone = "Europe/Paris" }).Value;

        var result = MeterFiles.ReadReadings(Read.Stream(Solar), new() { Mapping = mapping.Replace("kWh", "MWh") });

        Assert.Equal(
            ("csv-mapped", Midnight, 500),
            (result.Format, result.Value[0].Readings[0].Start, result.Value[0].Readings[0].Kwh)
        );
    }

    [Fact]
    public void A_stream_that_cannot_seek_is_read_and_left_open()
    {
        using var stream = new GZipStream(File.OpenRead(Read.SamplePath("long.csv.gz")), CompressionMode.Decompress);

        var result = MeterFiles.ReadReadings(stream, new() { TimeZone = "Europe/Paris" });

        Assert.Equal((146, true), (result.Value[0].Readings.Count, stream.CanRead));
    }

    [Fact]
    public void The_callers_culture_changes_nothing_and_is_kept()
    {
        var commas = new CultureInfo("")
        {
            NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = "." },
        };
        CultureInfo.CurrentCulture = commas;
        using var stream = File.OpenRead(Read.SamplePath("mac_dates_text_numbers.xlsx"));

        var result = MeterFiles.ReadReadings(stream, new() { TimeZone = "Europe/Paris" });

        Assert.Equal(0.137, result.Value[0].Readings[1].Kwh, 1e-9);
        Assert.Same(commas, CultureInfo.CurrentCulture);
    }
}
