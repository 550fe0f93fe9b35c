using System.Globalization;
using System.Text;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Kinds;
using NodaTime;

namespace LoadForecast.Formats.Tests;

[Trait("Category", "Slow")]
public class PropertyTests
{
    [Fact]
    public void A_known_series_reads_back_from_any_dialect()
    {
        for (var seed = 0; seed < 1500; seed++)
        {
            var dialect = new RandomDialect(new Random(seed));
            try
            {
                var file = Read.Bytes(dialect.Bytes, $"timeZone={dialect.Zone.Id}");
                Assert.Equal(
                    dialect.Series,
                    file.ById["007"].Select(reading => reading with { ImportKwh = Math.Round(reading.ImportKwh, 9) })
                );
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException(
                    $"Seed {seed} in {dialect.Zone.Id}:\n{dialect.Text[..Math.Min(400, dialect.Text.Length)]}",
                    failure
                );
            }
        }
    }

    [Theory]
    [MemberData(nameof(SampleFileTests.Generated), MemberType = typeof(SampleFileTests))]
    public void A_mutated_file_gives_sound_readings_or_a_refusal(string name)
    {
        var original = File.ReadAllBytes(Read.SamplePath(name));
        for (var seed = 0; seed < 300; seed++)
        {
            var bytes = Mutate(original, new Random(seed));
            var result = ReadingsFile.Read(
                new MemoryStream(bytes),
                name,
                Read.Options(seed % 4 == 0 ? "" : "timeZone=Europe/Paris")
            );
            using var file = result.Value;
            foreach (var readings in file?.Meters.Select(meter => file.ReadingsOf(meter.Id)) ?? [])
            {
                Assert.All(readings, reading =>
                    Assert.True(
                        reading.Seconds is > 0 and <= 3600
                            && !(reading.ImportKwh < 0)
                            && !(reading.ExportKwh < 0)
                            && !double.IsInfinity(reading.ImportKwh),
                        $"Seed {seed}"
                    )
                );
                Assert.True(
                    readings.Zip(readings.Skip(1)).All(pair => pair.First.End <= pair.Second.Start),
                    $"Seed {seed}"
                );
            }

            Assert.True(file is not null || result.Refusal.Message != "");
        }
    }

    [Theory]
    [InlineData("meter_id,group,time_zone,holidays\na,g,Europe/Paris,FR\nb,g,UTC,GB\n")]
    [InlineData(
        "date,hour,temperature_c,humidity_pct,group\n27/10/2024,1,3.5,80,g\n27/10/2024,2,3,81,g\n27/10/2024,3,2,82,g\n"
    )]
    [InlineData(
        "start,end,strategy,meter_id\n2024-10-27 02:30,2024-10-27 04:00,x,a\n"
            + "2024-10-28T12:00:00Z,2024-10-28T13:00:00Z,y,b\n"
    )]
    public void A_mutated_context_file_gives_a_result_or_a_refusal(string text)
    {
        var options = Read.Options("timeZone=Europe/Paris");
        var outcomes = Enumerable
            .Range(0, 1500)
            .Select(seed => Mutate(Encoding.UTF8.GetBytes(text), new Random(seed)))
            .Select(bytes =>
                MetersFile.Read(new MemoryStream(bytes), options).IsRefused
                & WeatherFile.Read(new MemoryStream(bytes), options).IsRefused
                & EventsFile.Read(new MemoryStream(bytes), options).IsRefused
                & ReadingsFile.Read(new MemoryStream(bytes), "f", options).IsRefused
            )
            .ToList();

        Assert.Contains(true, outcomes);
        Assert.Contains(false, outcomes);
    }

    // Most of a file's decisions are made in its first bytes, so half of the damage goes there.
    internal static byte[] Mutate(byte[] original, Random random)
    {
        var bytes = original.ToList();
        var marks = "0123456789,;\t\n\r\"'-+:./ eE<>=#\0{}[]?"u8.ToArray();
        for (var edits = random.Next(1, 6); edits > 0 && bytes.Count > 0; edits--)
        {
            var at = random.Next(random.Next(2) == 0 ? Math.Min(bytes.Count, 200) : bytes.Count);
            var length = random.Next(Math.Min(bytes.Count - at, random.Next(2) == 0 ? 8 : 300) + 1);
            switch (random.Next(5))
            {
                case 0:
                    bytes[at] = (byte)random.Next(256);
                    break;
                case 1:
                    bytes[at] = marks[random.Next(marks.Length)];
                    break;
                case 2:
                    bytes.Insert(at, marks[random.Next(marks.Length)]);
                    break;
                case 3:
                    bytes.RemoveRange(at, length);
                    break;
                default:
                    bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                    break;
            }
        }

        return [.. bytes];
    }

    /// <summary>A few days of readings, often across a clock change, written with random conventions.</summary>
    private sealed class RandomDialect
    {
        private readonly Random _random;

        public RandomDialect(Random random)
        {
            _random = random;
            var (zone, day) = Pick(
                ("Europe/London", "2024-10-26"),
                ("Europe/Paris", "2024-03-30"),
                ("America/New_York", "2024-11-02"),
                ("America/Chicago", "2024-03-09"),
                ("Australia/Sydney", "2024-04-06"),
                ("America/Santiago", "2024-04-05"),
                ("America/Santiago", "2024-09-06"),
                ("Asia/Kolkata", "2024-01-04")
            );
            Zone = DateTimeZoneProviders.Tzdb[zone];
            var step = Pick(900, 1800, 3600);
            var first = LocalDate
                .FromDateOnly(DateOnly.Parse(day, CultureInfo.InvariantCulture))
                .AtStartOfDayInZone(Zone)
                .ToInstant()
                .ToUnixTimeSeconds();
            Series =
            [
                .. Enumerable
                    .Range(0, 3 * 86_400 / step)
                    .Select(n => new Reading(first + (n * step), step, random.Next(3000) / 1000.0)),
            ];
            Text = Write(step);
            var encoding = Pick(
                new UTF8Encoding(false),
                Encoding.UTF8,
                Encoding.Unicode,
                Encoding.BigEndianUnicode,
                new UnicodeEncoding(false, false),
                Encoding.Latin1
            );
            Bytes = [.. encoding.Preamble, .. encoding.GetBytes(Text)];
        }

        public DateTimeZone Zone { get; }

        public Reading[] Series { get; }

        public string Text { get; }

        public byte[] Bytes { get; }

        private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

        private string Write(int step)
        {
            var separator = Pick(",", ";", "\t", "|");
            var mark = Pick(".", ",");
            var quoteAll = Pick(true, false, false);
            var (unit, scale) = Pick(
                ("kWh", 1m),
                ("Wh", 1000m),
                ("MWh", 0.001m),
                ("kW", 3600m / step),
                ("W", 3_600_000m / step)
            );
            var date = Pick("yyyy-MM-dd", "dd/MM/yyyy", "M/d/yyyy", "dd.MM.yy", "d MMM yyyy", "yyyy/MM/dd");
            var time = Pick("HH:mm", "H:mm:ss", "h:mm tt", "HH:mm:sszzz");
            string Stamp(long seconds, string format) =>
                Instant
                    .FromUnixTimeSeconds(seconds)
                    .InZone(Zone)
                    .ToDateTimeOffset()
                    .ToString(format, CultureInfo.InvariantCulture);

            List<(string Header, Func<Reading, string> Cell)> columns = Pick<List<(string, Func<Reading, string>)>>(
                [(Pick("Start", "Début", "Interval Start"), reading => Stamp(reading.Start, $"{date} {time}"))],
                [(Pick("End Time", "Bis", "period_end"), reading => Stamp(reading.End, $"{date} {time}"))],
                [
                    (Pick("Date", "Fecha"), reading => Stamp(reading.Start, date)),
                    (Pick("Time", "Uhrzeit"), reading => Stamp(reading.Start, time)),
                ],
                [
                    ("From", reading => Stamp(reading.Start, $"{date} {time}")),
                    ("To", reading => Stamp(reading.End, $"{date} {time}")),
                ],
                [
                    ("Date", reading => Stamp(reading.Start, date)),
                    ("Start Time", reading => Stamp(reading.Start, time)),
                    ("End Time", reading => Stamp(reading.End, time)),
                ]
            );
            columns.Add((Pick("meter_id", "MPAN", "Zählpunkt", "Meter Number"), _ => "007"));
            columns.Add(
                ($"{Pick("Usage", "Verbrauch", "Consommation", "Import", "Value")} ({unit})", reading =>
                    ((decimal)reading.ImportKwh * scale)
                        .ToString("0.######", CultureInfo.InvariantCulture)
                        .Replace(".", mark)
                )
            );
            columns.AddRange(
                Pick<(string, Func<Reading, string>)[]>(
                    [],
                    [("Cost", _ => $"0{mark}12")],
                    [("Quality", _ => "Actual"), ("Notes", _ => "")]
                )
            );
            var shuffled = columns.OrderBy(_ => _random.Next()).ToList();

            string Line(IEnumerable<string> cells) =>
                string.Join(
                    separator,
                    cells.Select(cell => quoteAll || cell.Contains(separator) ? $"\"{cell}\"" : cell)
                );
            var rows = Series.Select(reading => Line(shuffled.Select(column => column.Cell(reading)))).ToList();
            rows = Pick(
                rows,
                [.. Enumerable.Reverse(rows)],
                time.EndsWith('z') ? [.. rows.Concat(rows.Take(20)).OrderBy(_ => _random.Next())] : rows
            );
            rows.InsertRange(_random.Next(rows.Count), Pick<string[]>([], [""], [Line(shuffled.Select(_ => ""))]));
            var header = Line(shuffled.Select(column => column.Header));
            string[] titles = Pick<string[]>(
                [],
                ["Your energy, hour by hour", ""],
                [Line(["Name", "A Person"]), Line(["From", "2024-01-01"]), Line(["Total", "12"])]
            );
            string[] footer = Pick<string[]>(
                [],
                ["", "End of report"],
                [
                    Line(
                        shuffled.Select(
                            (column, index) =>
                                column.Header.Contains('(') ? "99"
                                : index == 0 ? "Total"
                                : ""
                        )
                    ),
                ]
            );
            return string.Join(
                Pick("\n", "\r\n", "\r"),
                [.. titles, Pick(header, header.ToUpperInvariant(), header.ToLowerInvariant()), .. rows, .. footer]
            );
        }
    }
}
