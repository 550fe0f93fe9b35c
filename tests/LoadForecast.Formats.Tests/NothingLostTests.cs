using LoadForecast.Core.Series;
using LoadForecast.Formats.Kinds;
using LoadForecast.Formats.Mappings;

namespace LoadForecast.Formats.Tests;

public class NothingLostTests
{
    private static readonly long Midnight = Read.Instant("2026-01-01T00:00:00Z");

    private static readonly string[] AwkwardIds =
    [
        "Flat 1, High St",
        "a;b",
        "a|b",
        "6\" pipe",
        "\"quoted\"",
        "say \"hi\", twice",
        ",",
        "\"",
        "#7",
        "007",
        "null",
        "n/a",
        "1-2",
        "2024-01-05",
        "12:30",
        "1,5",
        "Zählpunkt",
        "住宅",
        "house",
        "meter",
        "a;b;c;d",
        "x=\"y",
    ];

    [Theory]
    [InlineData("plain")]
    [InlineData("6\" pipe")]
    public void A_quoted_id_is_read_however_late_it_comes(string firstId)
    {
        var text = Read.Table("meter_id,timestamp,kwh", 3048, n =>
            $"{(n < 3000 ? firstId : "\"Flat 1, High St\"")},{Hour(n)},{1 + (n % 3)}"
        );

        var file = Read.Text(text);

        Assert.Equal((3000, 48), (file.ById[firstId].Length, file.ById["Flat 1, High St"].Length));
    }

    [Theory]
    [InlineData("Flat 1, High St,2026-02-01T00:00:00Z,2")]
    [InlineData("b;2026-02-01T00:00:00Z;2")]
    [InlineData("b 2026-02-01T00:00:00Z 2")]
    [InlineData("\"b,2026-02-01T00:00:00Z,2\"")]
    [InlineData("\"b,2026-02-01T00:00:00Z,2")]
    [InlineData("#b;1769904000;2")]
    public void A_last_row_that_holds_data_but_does_not_fit_is_pointed_out(string row)
    {
        var file = Read.Text(Read.Table("meter_id,timestamp,kwh", 25, n => n < 24 ? $"a,{Hour(n)},1" : row));

        Assert.StartsWith("Line 26 ", Assert.Single(file.Warnings).Message);
    }

    [Fact]
    public void So_is_such_a_row_amid_weather_or_after_events()
    {
        var weather = Read.Table("group,timestamp,temperature_c", 24, n =>
            string.Join(n == 9 ? ';' : ',', "g", Hour(n), 5)
        );
        var events = Read.Table("group,start,end,strategy", 9, n =>
            string.Join(n == 8 ? ';' : ',', "g", Hour(n), Hour(n + 1), "x")
        );

        Assert.StartsWith(
            "Line 11 ",
            Assert.Single(WeatherFile.Read(Read.Stream(weather), ReadOptions.None).Value.Warnings).Message
        );
        Assert.StartsWith(
            "Line 10 ",
            Assert.Single(EventsFile.Read(Read.Stream(events), ReadOptions.None).Value.Warnings).Message
        );
    }

    [Theory]
    [InlineData("dd.MM.yyyy HH:mm 'MEZ'", "01.01.2026 01:00 MEZ", "Europe/Berlin")]
    [InlineData("dd.MM.yyyy HH:mm \\M\\E\\Z", "01.01.2026 01:00 MEZ", "Europe/Berlin")]
    [InlineData("'Zeit' dd.MM.yyyy HH:mm \"Kz\"", "Zeit 01.01.2026 01:00 Kz", "Europe/Berlin")]
    [InlineData("yyyy-MM-dd HH:mm'Z'", "2026-01-01 01:00Z", "Europe/Berlin")]
    [InlineData("yyyy-MM-dd HH:mm'Z'", "2026-01-01 00:00Z", null)]
    [InlineData("yyyy-MM-dd HH:mmK", "2026-01-01 01:00", "Europe/Berlin")]
    [InlineData("yyyy-MM-dd HH:mmK", "2026-01-01 00:00Z", "Europe/Berlin")]
    [InlineData("yyyy-MM-dd HH:mmK", "2026-01-01 03:00+03:00", "Europe/Berlin")]
    [InlineData("yyyy-MM-dd HH:mmzzz", "2026-01-01 00:00+00:00", "Europe/Berlin")]
    public void A_mappings_zone_holds_unless_the_time_has_an_offset(string format, string time, string? zone)
    {
        var mapping = new Mapping
        {
            Separator = ';',
            Time = new()
            {
                Columns = ["t"],
                Format = format,
                Zone = zone,
                Interval = 60,
            },
            Values = [new() { Column = "v", Unit = "kWh" }],
        };
        var options = Read.Options("timeZone=Asia/Tokyo") with
        {
            Mapping = MappingJson.Parse(MappingJson.Write(mapping)).Value,
        };

        using var file = ReadingsFile.Read(Read.Stream($"t;v\n{time};1"), "home", options).Value;

        Assert.Equal(Midnight, file.Meters[0].FirstStart);
    }

    [Theory]
    [InlineData("readings")]
    [InlineData("wide")]
    [InlineData("meters")]
    [InlineData("weather")]
    [InlineData("events")]
    [InlineData("network")]
    public void Any_table_from_a_standard_writer_reads_back_whole(string kind)
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            var plain = Enumerable.Range(0, random.GetItems([0, 1, 5, 450], 1)[0]).Select(n => $"site{n}x");
            var awkward = random.GetItems(AwkwardIds, random.Next(2, 6)).Distinct();
            string[] ids = [.. plain, .. awkward];
            if (seed % 2 == 0)
            {
                random.Shuffle(ids);
            }

            var text = Write(RowsOf(kind, ids), random);
            var read = IdsIn(kind, text);

            Assert.True(
                ids.Order().SequenceEqual(read.Order()),
                $"Seed {seed}: {read.FirstOrDefault()}\n{text[..Math.Min(300, text.Length)]}"
            );
        }
    }

    private static string Hour(int n) => UnixTime.Format(Midnight + (n * 3600));

    private static IEnumerable<string[]> RowsOf(string kind, string[] ids) =>
        kind switch
        {
            "readings" =>
            [
                ["meter_id", "timestamp", "kwh"],
                .. ids.SelectMany(id =>
                    (string[][])
                        [
                            [id, Hour(0), "0.5"],
                            [id, Hour(1), "0.25"],
                        ]
                ),
            ],
            "wide" =>
            [
                ["timestamp", .. ids],
                [Hour(0), .. ids.Select(_ => "0.5")],
                [Hour(1), .. ids.Select(_ => "0.25")],
            ],
            "meters" =>
            [
                ["meter_id", "group"],
                .. ids.Select(id => (string[])[id, "north"]),
            ],
            "weather" =>
            [
                ["timestamp", "temperature_c", "group"],
                .. ids.Select(id => (string[])[Hour(0), "5.5", id]),
            ],
            "events" =>
            [
                ["start", "end", "strategy", "meter_id"],
                .. ids.Select(id => (string[])[Hour(0), Hour(1), "x", id]),
            ],
            _ =>
            [
                ["group", "capacity_kw"],
                .. ids.Select(id => (string[])[id, "400"]),
            ],
        };

    /// <summary>As RFC 4180 has it, with quotes around every cell or only where they are needed.</summary>
    private static string Write(IEnumerable<string[]> rows, Random random)
    {
        var separator = random.GetItems(",,;\t|".AsSpan(), 1)[0];
        var quotesAll = random.Next(4) == 0;
        string Cell(string text) =>
            quotesAll || text.AsSpan().ContainsAny(separator, '"') ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
        var ending = random.Next(2) == 0 ? "\n" : "\r\n";
        return string.Concat(rows.Select(row => string.Join(separator, row.Select(Cell)) + ending));
    }

    /// <summary>The ids whose rows all came back, or else the refusal's words.</summary>
    private static IEnumerable<string> IdsIn(string kind, string text)
    {
        static IEnumerable<string> Of<T>(ReadResult<T> result, Func<T, IEnumerable<string>> ids)
            where T : class => result.IsRefused ? [result.Refusal.Message] : ids(result.Value);

        var stream = Read.Stream(text);
        return kind switch
        {
            "meters" => Of(MetersFile.Read(stream, ReadOptions.None), file => file.Meters.Select(meter => meter.Id)),
            "weather" => Of(WeatherFile.Read(stream, ReadOptions.None), file => file.Readings.Select(row => row.Group)),
            "events" => Of(EventsFile.Read(stream, ReadOptions.None), file => file.Events.Select(one => one.MeterId)),
            "network" => Of(NetworkFile.Read(stream, ReadOptions.None), file => file.Rows.Select(row => row.Group.Id)),
            _ => Of(ReadingsFile.Read(stream, "file", ReadOptions.None), file =>
                file.Meters.Where(meter => meter.ImportKwh == 0.75).Select(meter => meter.Id)
            ),
        };
    }
}
