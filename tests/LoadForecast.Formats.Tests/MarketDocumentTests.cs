using LoadForecast.Formats.Kinds;

namespace LoadForecast.Formats.Tests;

public class MarketDocumentTests
{
    private const string Zone = "<outBiddingZone_Domain.mRID>Z1</outBiddingZone_Domain.mRID>";
    private const string Megawatts = "<quantity_Measure_Unit.name>MAW</quantity_Measure_Unit.name>";

    [Fact]
    public void Megawatts_are_the_mean_power_and_a_missing_position_is_a_gap()
    {
        var file = Read.Text(Document(Series(Zone + Megawatts, (1, "4"), (4, "8"))));

        Assert.Equal(("iec62325", "Z1"), (file.Format, file.Meters[0].Id));
        Assert.Equal([1000, 2000], file.Imports);
        Assert.Equal(["2024-01-01T00:00:00Z", "2024-01-01T00:45:00Z"], file.Starts);
    }

    [Fact]
    public void A_variable_block_holds_until_the_next_point_or_the_end_of_its_period()
    {
        var file = Read.Text(Document(Series(Zone + Megawatts + "<curveType>A03</curveType>", (1, "4"), (3, "8"))));

        Assert.Equal([1000, 1000, 2000, 2000], file.Imports);
    }

    [Fact]
    public void A_hub_gives_a_metering_point_with_its_direction_and_quality()
    {
        static string Point(string type) =>
            $"<marketEvaluationPoint.mRID>0571</marketEvaluationPoint.mRID><marketEvaluationPoint.type>{type}</marketEvaluationPoint.type>"
            + "<quantity_Measure_Unit.name>KWH</quantity_Measure_Unit.name>";
        var text = Document(Series(Point("E17"), (1, "0.5"), (2, "0")) + Series(Point("E18"), (1, "0.25")))
            .Replace("TimeSeries", "Series")
            .Replace("<quantity>0</quantity>", "<quantity>0</quantity><quality>A02</quality>");

        var file = Read.Text(text);

        var meter = Assert.Single(file.Meters);
        Assert.Equal(("0571", 1, 0.5, 0.25), (meter.Id, meter.Readings, meter.ImportKwh, meter.ExportKwh));
        Assert.Equal([WarningCode.MarkedMissing], file.Codes);
    }

    [Fact]
    public void Quality_A03_is_an_estimate()
    {
        var text = Document(Series(Zone + Megawatts, (1, "4"), (2, "8")))
            .Replace("8</quantity>", "8</quantity><quality>A03</quality>");

        Assert.Equal([false, true], Read.Text(text).Readings.Select(reading => reading.IsEstimated));
    }

    [Theory]
    [InlineData(
        "<MarketEvaluationPoint><mRID><codingScheme>A10</codingScheme><name>57</name></mRID></MarketEvaluationPoint>"
    )]
    [InlineData("<marketEvaluationPoint.mRID><value>57</value></marketEvaluationPoint.mRID>")]
    public void The_meter_may_be_nested_and_follow_the_points(string id)
    {
        var series = Series(
            "<businessType>A04</businessType><measurement_Unit.name>KWH</measurement_Unit.name>",
            (1, "2")
        );

        var file = Read.Text(
            Document(series.Replace("</Period>", "</Period>" + id).Replace("quantity>", "out_Quantity.quantity>"))
        );

        Assert.Equal(("57", 2), (file.Meters[0].Id, file.Meters[0].ImportKwh));
    }

    [Fact]
    public void What_plants_consume_is_not_taken_for_the_load_of_their_area()
    {
        const string Storage =
            "<businessType>A01</businessType><MktPSRType><psrType>B10</psrType></MktPSRType>" + Megawatts;

        var file = Read.Text(
            Document(Series(Zone + Storage, (1, "4")) + Series(Zone.Replace("out", "in") + Storage, (1, "8")))
        );

        var meter = Assert.Single(file.Meters);
        Assert.Equal(("Z1 B10", 1000, 2000), (meter.Id, meter.ImportKwh, meter.ExportKwh));
    }

    [Theory]
    [InlineData(">A16<", ">A01<", "a forecast")]
    [InlineData(">A16<", ">A45<", "a forecast")]
    [InlineData(">MAW<", ">MAR<", "'MAR'")]
    [InlineData("quantity_Measure_Unit", "price_Measure_Unit", "prices")]
    [InlineData("outBiddingZone_Domain", "out_Domain", "exchange")]
    [InlineData("<Period>", "<curveType>A02</curveType><Period>", "curveType")]
    [InlineData("PT15M", "P1D", "day")]
    [InlineData("PT15M", "quarter", "resolution")]
    [InlineData(">1<", ">5<", "1 to 4")]
    [InlineData(">4<", ">4,5<", "quantity")]
    [InlineData("T00:00Z", "T00:00", "start")]
    [InlineData("</GL_MarketDocument>", "", "cut short")]
    public void What_is_no_reading_is_refused_with_the_cause(string before, string after, string cause) =>
        Assert.Contains(
            cause,
            Read.Refused(Document(Series(Zone + Megawatts, (1, "4"))).Replace(before, after)).Message
        );

    [Fact]
    public void An_acknowledgement_is_refused_with_its_reason() =>
        Assert.Contains(
            "No matching data",
            Read.Refused(
                "<Acknowledgement_MarketDocument><Reason><text>No matching data</text></Reason></Acknowledgement_MarketDocument>"
            ).Message
        );

    [Fact]
    public void A_small_file_cannot_repeat_a_value_without_end()
    {
        var text = Document(Series(Zone + Megawatts + "<curveType>A03</curveType>", (1, "4")))
            .Replace("PT15M", "PT1S")
            .Replace("<end>2024", "<end>2090");

        Assert.Equal(RefusalCode.Limit, Read.Refused(text).Code);
    }

    [Fact]
    public void A_mutated_document_gives_readings_or_a_refusal()
    {
        var bytes = Read.Stream(Document(Series(Zone + Megawatts, (1, "4"), (2, "5"), (4, "8")))).ToArray();
        var refused = Enumerable
            .Range(0, 1000)
            .Count(seed =>
            {
                var result = ReadingsFile.Read(
                    new MemoryStream(PropertyTests.Mutate(bytes, new Random(seed))),
                    "file",
                    ReadOptions.None
                );
                result.Value?.Dispose();
                return result.IsRefused;
            });

        Assert.InRange(refused, 100, 999);
    }

    private static string Document(string series) =>
        $"<GL_MarketDocument xmlns=\"urn:example\"><process.processType>A16</process.processType>{series}</GL_MarketDocument>";

    /// <summary>One hour of quarters.</summary>
    private static string Series(string fields, params (int Position, string Quantity)[] points) =>
        $"<TimeSeries><mRID>x</mRID>{fields}<Period><timeInterval><start>2024-01-01T00:00Z</start><end>2024-01-01T01:00Z</end></timeInterval>"
        + "<resolution>PT15M</resolution>"
        + string.Concat(
            points.Select(point =>
                $"\n<Point><position>{point.Position}</position><quantity>{point.Quantity}</quantity></Point>"
            )
        )
        + "</Period></TimeSeries>";
}
