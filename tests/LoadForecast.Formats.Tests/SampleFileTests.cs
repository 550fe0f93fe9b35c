using System.Globalization;
using LoadForecast.Core.Series;

namespace LoadForecast.Formats.Tests;

public class SampleFileTests
{
    public static TheoryData<string> Generated =>
        [.. Directory.GetFiles(Read.SamplePath("")).Select(path => Path.GetFileName(path)).Order()];

    [Theory]
    [MemberData(nameof(Generated))]
    public void Every_format_gives_the_generated_series(string name)
    {
        var file = Read.Bytes(File.ReadAllBytes(Read.SamplePath(name)), "timeZone=Europe/Paris");

        var first = Read.Instant("2024-10-25T22:00:00Z");
        Assert.Equal("0070012345", Assert.Single(file.Meters).Id);
        Assert.Equal(
            Enumerable
                .Range(0, 146)
                .Select(n => new Reading(first + (n * 1800), 1800, (100 + (37 * n % 900)) / 1000.0)),
            file.Readings.Select(reading => reading with { ImportKwh = Math.Round(reading.ImportKwh, 9) })
        );
    }

    [Fact]
    public void A_public_export_on_a_fixed_clock_is_exact_with_the_option()
    {
        var bytes = File.ReadAllBytes(Repository.Shared("meter-files/uk_amr/sheffield_day_per_row.csv"));

        var file = Read.Bytes(bytes, "timeZone=Europe/London&clock=standard");

        Assert.Equal((4224, "2019-08-05T00:00:00Z"), (file.Readings.Length, file.Starts[0]));
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void Public_exports_give_their_known_answers()
    {
        var rows = File.ReadAllLines(Repository.Shared("meter-files/expected.tsv"))
            .Skip(1)
            .Select(line => line.Split('\t'))
            .ToList();

        Assert.InRange(rows.Count, 51, 500);
        Assert.All(rows, row => CheckExport(File.ReadAllBytes(Repository.Shared($"meter-files/{row[0]}")), row));
    }

    private static void CheckExport(byte[] bytes, string[] row)
    {
        var options =
            $"timeZone={row[1]}"
            + string.Concat(
                row[2]
                    .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                    .Chunk(2)
                    .Select(pair => $"&{pair[0].Replace("-", "")}={pair[1]}")
            );
        if (row[3].Split(' ') is ["refuse", var cause])
        {
            Assert.Contains(cause, Read.Refused(bytes, options).Message);
            return;
        }

        var file = Read.Bytes(bytes, options);
        if (row[3] == "warn-or-refuse")
        {
            Assert.Contains(file.Warnings, warning => warning.Message.Contains("implausible"));
            return;
        }

        if (row[3].Split(' ') is ["read-or-warn", var code] && file.Codes.Contains(code))
        {
            return;
        }

        var (import, export) = (file.Meters.Sum(meter => meter.ImportKwh), file.Meters.Sum(meter => meter.ExportKwh));
        Assert.Equal(int.Parse(row[4], CultureInfo.InvariantCulture), file.Meters.Sum(meter => meter.Readings));
        Assert.Equal(double.Parse(row[5], CultureInfo.InvariantCulture), import, 5e-4);
        Assert.Equal(double.Parse("0" + row[6], CultureInfo.InvariantCulture), export, 5e-4);
        Assert.Equal(Read.Instant(row[7]), file.Meters.Min(meter => meter.FirstStart));
    }
}
