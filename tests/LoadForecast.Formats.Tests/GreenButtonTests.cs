using LoadForecast.Core.Series;

namespace LoadForecast.Formats.Tests;

/// <summary>Generated feeds that depart from the standard's samples as publishers' feeds do.</summary>
public class GreenButtonTests
{
    private const long Start = 1_704_441_600;
    private const string Home = "/User/9/UsagePoint/5501";
    private const string Point = "<UsagePoint><ServiceCategory><kind>0</kind></ServiceCategory></UsagePoint>";

    private static readonly Reading[] BothWays = [new(Start, 3600, 0.5, 0.1)];

    [Fact]
    public void A_block_is_placed_by_its_up_link_where_its_own_address_is_flat()
    {
        static string Channel(int flow) =>
            Entry("<MeterReading/>", $"/MeterReading/{flow}", $"/ReadingType/{flow}")
            + Entry(Type(flow), $"/ReadingType/{flow}");
        static string Flat(int flow, int wh) =>
            Entry(Block(wh), $"/IntervalBlock/{flow}")
                .Replace("<entry>", $"<entry><link rel='up' href='/MeterReading/{flow}/IntervalBlock'/>");

        Assert.Equal(BothWays, Read.Text(Feed(Channel(1) + Channel(19) + Flat(19, 100) + Flat(1, 500))).Readings);
    }

    [Theory]
    [InlineData("https://utility.example")]
    [InlineData("https://utility.example/espi/1_1/resource")]
    public void An_address_is_the_same_with_or_without_its_server(string server)
    {
        var file = Read.Text(
            Feed(Series(1, Type(1), Block(500)) + Series(2, Type(19), Block(100)))
                .Replace("'self' href='", $"'self' href='{server}")
        );

        Assert.Equal(BothWays, file.ById["5501"]);
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void Where_links_are_absent_or_shared_the_order_of_entries_is_followed()
    {
        string[] feeds =
        [
            Entry(Type(1)) + Entry(Block(500)) + Entry(Type(19)) + Entry(Block(100)),
            Entry(Block(500)) + Entry(Type(1)) + Entry(Block(100)) + Entry(Type(19)),
            Entry(
                $"<MeterReading>{Type(1)}{Block(500)}</MeterReading><MeterReading>{Type(19)}{Block(100)}</MeterReading>"
            ),
            Series(1, Type(1), Block(500)) + Series(1, Type(19), Block(100)),
        ];

        Assert.All(feeds.Select(feed => Read.Text(Feed(feed))), file =>
        {
            Assert.Equal(BothWays, file.Readings);
            Assert.Equal([WarningCode.LayoutAssumed], file.Codes);
        });
    }

    [Fact]
    public void Blocks_that_could_be_of_either_type_are_refused_even_with_a_unit() =>
        Assert.Equal(
            RefusalCode.NotElectricity,
            Read.Refused(Feed(Entry(Type(1)) + Entry(Type(19)) + Entry(Block(500)) + Entry(Block(100))), "unit=Wh").Code
        );

    [Fact]
    public void Entries_that_are_repeated_unchanged_are_one()
    {
        var file = Read.Text(
            Feed(
                Series(1, Type(1), Block(500))
                    + Entry(Point, Home)
                    + Series(2, Type(19), Block(100))
                    + Series(1, Type(1), Block(500))
            )
        );

        Assert.Equal(BothWays, file.Readings);
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void A_resource_named_inside_a_block_does_not_end_it() =>
        Assert.Equal(
            [0.5],
            Read.Text(
                Feed(Series(1, Type(1), Block(500).Replace("</interval>", "</interval><ReadingType>1</ReadingType>")))
            ).Imports
        );

    [Fact]
    public void Usage_points_that_only_addresses_name_stay_apart()
    {
        var file = Read.Text(
            "<feed>"
                + $"{Entry(Type(1))}{Entry(Block(500), "/UsagePoint/5501/IntervalBlock/1")}{Entry(Block(100), "/UsagePoint/5502/IntervalBlock/1")}</feed>"
        );

        Assert.Equal([("5501", 0.5), ("5502", 0.1)], file.Meters.Select(meter => (meter.Id, meter.ImportKwh)));
    }

    [Fact]
    public void Two_customers_whose_usage_points_have_one_short_id_stay_apart()
    {
        static string Customer(int user) =>
            (Entry(Point, Home) + Series(user, Type(1), Block(user * 100))).Replace(
                Home,
                $"/User/{user}/UsagePoint/001"
            );

        var file = Read.Text($"<feed>{Customer(1)}{Customer(2)}</feed>");

        Assert.Equal(
            [("001", IdSource.Generic, 0.1), ("User/2/UsagePoint/001", IdSource.Generic, 0.2)],
            file.Meters.Select(meter => (meter.Id, meter.IdSource, meter.ImportKwh))
        );
    }

    [Fact]
    public void Service_points_in_one_entry_stay_apart()
    {
        static string Service(int id, string type, string unit) =>
            Block(id)
                .Replace(
                    "<interval>",
                    $"<interval><servicePointId>{id}</servicePointId><serviceType>{type}</serviceType>"
                        + $"<unitOfMeasure>{unit}</unitOfMeasure>"
                );

        var file = Read.Text(Entry(Service(500, "ELECTRIC", "WH") + Service(600, "GAS", "CCF")));

        Assert.Equal([0.5], file.Imports);
        Assert.Equal([WarningCode.NotElectricity], file.Codes);
    }

    [Fact]
    public void The_option_gives_a_unit_only_to_readings_without_one()
    {
        Assert.Contains("--unit", Read.Refused(Feed(Entry(Block(2)))).Message);
        Assert.Equal([2], Read.Text(Feed(Entry(Block(2))), "unit=kWh").Imports);
        Assert.Equal([0.002], Read.Text(Feed(Series(1, Type(1), Block(2))), "unit=kWh").Imports);
    }

    [Fact]
    public void Tariffs_add_up() =>
        Assert.Equal(
            [0.5, 0.1],
            Read.Text(
                Feed(
                    Series(1, Type(1, "<tou>1</tou>"), Block(500, 0))
                        + Series(2, Type(1, "<tou>2</tou>"), Block(0, 100))
                )
            ).Imports
        );

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_register_is_differenced_and_yields_to_the_intervals_beside_it(int behaviour)
    {
        var register = Series(
            2,
            Type(1, $"<accumulationBehaviour>{behaviour}</accumulationBehaviour>"),
            Block(9000, 9000, 10_000, 12_000)
        );

        Assert.Equal([0.4, 0.6, 2], Read.Text(Feed(Series(1, Type(1), Block(400, 600)) + register)).Imports);
    }

    [Fact]
    public void A_multiplier_may_be_CDATA() =>
        Assert.Equal(
            [2],
            Read.Text(
                Feed(Series(1, Type(1, "<powerOfTenMultiplier><![CDATA[3]]></powerOfTenMultiplier>"), Block(2)))
            ).Imports
        );

    [Theory]
    [InlineData("1704441600000", "3600")]
    [InlineData("1704441600000", "3600000")]
    [InlineData("2024-01-05T03:00:00", "3600")]
    public void A_start_may_be_in_milliseconds_or_local(string start, string duration)
    {
        var feed = Feed(Series(1, Type(1), Block(500))).Replace($"{Start}", start).Replace(">3600<", $">{duration}<");

        Assert.Equal([new Reading(Start, 3600, 0.5)], Read.Text(feed, "timeZone=America/New_York").Readings);
    }

    [Fact]
    public void Readings_without_a_time_follow_each_other_from_their_blocks_start()
    {
        static string Untimed(long start) =>
            $"<IntervalBlock><interval><start>{start}</start></interval><IntervalReading><value>500</value>"
            + "</IntervalReading><IntervalReading/><IntervalReading><value>500</value></IntervalReading>"
            + "</IntervalBlock>";

        var file = Read.Text(
            Feed(Series(1, Type(1, "<intervalLength>900</intervalLength>"), Untimed(Start) + Untimed(Start + 3600)))
        );

        Assert.Equal([Start, Start + 1800, Start + 3600, Start + 5400], file.Readings.Select(reading => reading.Start));
    }

    [Theory]
    [InlineData("2024-11-03", "-04:00", new[] { 0, 1, 1, 2, 3 })]
    [InlineData("2024-03-10", "-05:00", new[] { 0, 1, 3, 4, 5 })]
    public void Times_that_show_a_clock_change_are_local(string day, string offset, int[] hours)
    {
        var feed = Feed(
            Series(1, Type(1), Block(Read.Instant($"{day}T00:00Z"), hours.Select((hour, n) => (hour, n * 1000))))
        );

        var file = Read.Text(feed, "timeZone=America/New_York");

        Assert.Equal(
            hours.Select((_, n) => new Reading(Read.Instant($"{day}T00:00{offset}") + (n * 3600), 3600, n)),
            file.Readings
        );
        Assert.Equal([WarningCode.ZoneAssumed], file.Codes);
        Assert.Equal(RefusalCode.NeedsZone, Read.Refused(feed).Code);
    }

    [Theory]
    [InlineData("2024-01-05T00:00Z", -18_000, "", true)]
    [InlineData("2024-01-05T00:00Z", 0, "timeZone=America/Chicago", true)]
    [InlineData("2024-01-05T00:00Z", 0, "", false)]
    [InlineData("2024-03-09T23:00Z", -18_000, "timeZone=America/New_York", false)]
    public void Other_times_are_UTC_with_a_warning_if_they_begin_at_its_midnight_elsewhere(
        string start,
        int offset,
        string options,
        bool warns
    )
    {
        var zone = Entry($"<LocalTimeParameters><tzOffset>{offset}</tzOffset></LocalTimeParameters>");

        var file = Read.Text(
            Feed(zone + Series(1, Type(1), Block(Read.Instant(start), [(0, 1), (1, 1), (2, 1), (4, 1)]))),
            options
        );

        Assert.Equal(
            (Read.Instant(start), warns),
            (file.Readings[0].Start, file.Codes.Contains(WarningCode.ZoneAssumed))
        );
    }

    private static string Feed(string entries) => $"<feed>{Entry(Point, Home)}{entries}</feed>";

    private static string Entry(string content, string? self = null, string? related = null) =>
        "<entry>"
        + $"{(self is null ? "" : $"<link rel='self' href='{self}'/>")}{(related is null ? "" : $"<link rel='related' href='{related}'/>")}<content>{content}</content></entry>";

    private static string Series(int number, string type, string blocks) =>
        Entry("<MeterReading/>", $"{Home}/MeterReading/{number}", $"/ReadingType/{number}")
        + Entry(type, $"/ReadingType/{number}")
        + Entry(blocks, $"{Home}/MeterReading/{number}/IntervalBlock/1");

    private static string Type(int flow, string more = "") =>
        $"<ReadingType><flowDirection>{flow}</flowDirection>{more}<uom>72</uom></ReadingType>";

    private static string Block(params int[] wh) => Block(Start, wh.Index());

    private static string Block(long start, IEnumerable<(int Hour, int Wh)> readings) =>
        $"<IntervalBlock><interval><start>{start}</start></interval>"
        + string.Concat(
            readings.Select(one =>
                "<IntervalReading><timePeriod><duration>3600</duration><start>"
                + $"{start + (one.Hour * 3600)}</start></timePeriod><value>{one.Wh}</value></IntervalReading>"
            )
        )
        + "</IntervalBlock>";
}
