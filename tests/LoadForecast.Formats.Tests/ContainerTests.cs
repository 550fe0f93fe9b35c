using System.IO.Compression;
using System.Text;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Kinds;

namespace LoadForecast.Formats.Tests;

public class ContainerTests
{
    private const string Unnamed = "time,kwh\n2024-01-05T00:00Z,1\n2024-01-05T01:00Z,2\n";

    [Fact]
    public void Files_of_one_name_in_a_zip_are_two_meters() =>
        Assert.Equal(
            ["usage", "usage (2)"],
            Read.Bytes(Zip(("a/usage.csv", Unnamed), ("b/usage.csv", Unnamed))).Meters.Select(meter => meter.Id)
        );

    [Fact]
    public void Overlapping_files_of_one_meter_are_not_added_up()
    {
        var file = Read.Bytes(
            Zip(
                ("a.csv", "Meter,1\n" + Unnamed),
                ("b.csv", "Meter,1\ntime,Import (Wh)\n2024-01-05T01:00Z,3000\n2024-01-05T02:00Z,4000"),
                ("notes.txt", "Thank you.")
            )
        );

        Assert.Equal([1, 3, 4], file.Imports);
        Assert.Equal([WarningCode.StampsAssumed, WarningCode.IgnoredFile, WarningCode.Conflict], file.Codes);
    }

    [Fact]
    public void One_bad_file_refuses_its_zip_by_name() =>
        Assert.StartsWith(
            "In 'b.csv': Line 4",
            Read.Refused(Zip(("a.csv", Unnamed), ("b.csv", Unnamed + "2024-01-05T02:00Z,x"))).Message
        );

    [Theory]
    [InlineData("long.csv.gz")]
    [InlineData("green_button.zip")]
    [InlineData("green_button.xml")]
    [InlineData("workbook.xlsx")]
    [InlineData("instants.parquet")]
    public void A_download_that_was_cut_short_is_refused(string name)
    {
        var bytes = File.ReadAllBytes(Read.SamplePath(name));

        Assert.Equal(RefusalCode.Damaged, Read.Refused(bytes[..(bytes.Length * 3 / 4)]).Code);
    }

    [Theory]
    [InlineData("", RefusalCode.Empty)]
    [InlineData("meter_id,timestamp,kwh\n", RefusalCode.Empty)]
    [InlineData("%PDF-1.7", RefusalCode.UnknownFormat)]
    [InlineData("{\"readings\": []}", RefusalCode.Empty)]
    [InlineData("<html><body>Sign in</body></html>", RefusalCode.UnknownFormat)]
    [InlineData("Dear customer,\nthank you.", RefusalCode.UnknownFormat)]
    [InlineData("timestamp,temperature_c,humidity_pct\n2024-01-05T00:00Z,3,80", RefusalCode.MissingColumn)]
    [InlineData("meter_id,timestamp\nm,2024-01-05T00:00Z", RefusalCode.MissingColumn)]
    public void Files_of_other_kinds_are_refused(string text, string code) =>
        Assert.Equal(code, Read.Refused(text).Code);

    [Fact]
    public void Files_past_a_limit_are_refused()
    {
        var nested = Enumerable
            .Range(0, Limits.ArchiveDepth + 1)
            .Aggregate(Encoding.UTF8.GetBytes(Unnamed), (bytes, _) => Gzip(bytes));
        (byte[] File, string Words)[] cases =
        [
            (nested, "archives inside each other"),
            (Gzip(new byte[Limits.FreelyUnpackedBytes + 1]), "unpacked bytes"),
            (Zip([.. Enumerable.Range(0, Limits.ArchiveEntries + 1).Select(n => ($"{n}", ""))]), "files in an archive"),
            (Encoding.UTF8.GetBytes(Unnamed + new string('x', 2 * Limits.LineLength)), "characters in a line"),
            (Encoding.UTF8.GetBytes(new string(',', Limits.Columns)), "columns"),
            (Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat("<a>", 100))), "levels of XML"),
            (Encoding.UTF8.GetBytes($"<a b='{new string('x', 2 * Limits.LineLength)}'/>"), "one XML element"),
            (
                Encoding.UTF8.GetBytes(
                    Read.Table("meter_id,timestamp,kwh", Limits.Meters + 1, n => $"{n},2024-01-05T00:00:00Z,1")
                ),
                "meters"
            ),
        ];

        Assert.All(cases, one =>
        {
            var refusal = Read.Refused(one.File);
            Assert.Equal(RefusalCode.Limit, refusal.Code);
            Assert.Contains(one.Words, refusal.Message);
        });
    }

    [Fact]
    public void Ten_thousand_columns_are_ten_thousand_meters()
    {
        var header = "timestamp," + string.Join(',', Enumerable.Range(0, 10_000));

        var file = Read.Text(
            Read.Table(header, 2, hour =>
                $"2024-01-05T0{hour}:00Z,{string.Join(',', Enumerable.Range(0, 10_000).Select(n => n % 9))}"
            )
        );

        Assert.Equal(10_000, file.Meters.Count);
        Assert.All(file.Meters, meter => Assert.Equal(2 * (int.Parse(meter.Id, null) % 9), meter.ImportKwh));
    }

    [Fact]
    public void A_file_that_spills_to_disk_reads_the_same()
    {
        var bytes = Encoding.UTF8.GetBytes(
            Read.Table("meter_id,timestamp,kwh", 5000, n =>
                $"m{n % 7},{UnixTime.Format(1_729_900_800 + (n / 7 * 900))[..16]},0.{n}"
            )
        );

        var (held, spilt) = (
            Read.Bytes(bytes, "timeZone=Europe/Paris"),
            Read.Bytes(bytes, "timeZone=Europe/Paris", valuesInMemory: 64)
        );

        Assert.Equal(5000, held.Meters.Sum(meter => meter.Readings));
        Assert.Equal(held.Meters, spilt.Meters);
        Assert.All(held.ById, meter => Assert.Equal(meter.Value, spilt.ById[meter.Key]));
    }

    [Fact]
    public void Warnings_are_bounded_in_number()
    {
        var file = Read.Text(
            Read.Table("meter_id,timestamp,kwh", 2000, n => $"m{n / 4},2024-01-05T0{n % 2}:00Z,{n % 4}")
        );

        Assert.Equal(4, file.Warnings.Count);
        Assert.Contains("497 more", file.Warnings[^1].Message);
    }

    [Theory]
    [MemberData(nameof(SampleFileTests.Generated), MemberType = typeof(SampleFileTests))]
    public void A_fault_of_the_stream_is_no_refusal(string name)
    {
        using var stream = new FailingStream(File.ReadAllBytes(Read.SamplePath(name)));

        Assert.Equal(
            "storage",
            Assert.Throws<IOException>(() => ReadingsFile.Read(stream, name, ReadOptions.None)).Message
        );
    }

    private static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    private static byte[] Zip(params (string Name, string Text)[] files)
    {
        var packed = new MemoryStream();
        using (var archive = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in files)
            {
                using var entry = archive.CreateEntry(name).Open();
                entry.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return packed.ToArray();
    }

    /// <summary>Fails from its third read on, when a library has it in hand.</summary>
    private sealed class FailingStream(byte[] bytes) : MemoryStream(bytes)
    {
        private int _reads;

        public override int Read(Span<byte> buffer) =>
            ++_reads < 3
                ? base.Read(buffer[..Math.Min(buffer.Length, _reads == 1 ? 512 : 100)])
                : throw new IOException("storage");
    }
}
