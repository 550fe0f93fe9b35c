using System.Globalization;
using System.Text;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Kinds;

namespace LoadForecast.Formats.Tests;

/// <summary>Everything that reading one file gave.</summary>
internal sealed record Outcome(
    string Format,
    IReadOnlyList<MeterSummary> Meters,
    Dictionary<string, Reading[]> ById,
    IReadOnlyList<FileWarning> Warnings
)
{
    public Reading[] Readings => Assert.Single(ById).Value;

    public double[] Imports => [.. Readings.Select(reading => Math.Round(reading.ImportKwh, 9))];

    public string[] Starts => [.. Readings.Select(reading => UnixTime.Format(reading.Start))];

    public string[] Codes => [.. Warnings.Select(warning => warning.Code)];
}

/// <summary>
/// Reads files held in memory. Options are written as in a query string: <c>timeZone=UTC&amp;unit=kW</c>.
/// </summary>
internal static class Read
{
    public static ReadOptions Options(string query)
    {
        var pairs = query
            .Split('&', StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => pair.Split('='))
            .Select(pair => KeyValuePair.Create(pair[0], pair[1]));
        Assert.True(ReadOptions.TryParse(pairs, out var options, out var error), error);
        return options;
    }

    public static MemoryStream Stream(string text) => new(Encoding.UTF8.GetBytes(text));

    public static Outcome Text(string text, string options = "") => Bytes(Encoding.UTF8.GetBytes(text), options);

    public static Outcome Bytes(byte[] bytes, string options = "", int valuesInMemory = 1 << 20)
    {
        var result = ReadingsFile.Read(
            new MemoryStream(bytes),
            "home.csv",
            Options(options),
            new ReadContext { ValuesInMemory = valuesInMemory }
        );
        Assert.False(result.IsRefused, result.Refusal?.Message);
        using var file = result.Value;
        return new Outcome(
            file.Format,
            file.Meters,
            file.Meters.Reverse().ToDictionary(meter => meter.Id, meter => file.ReadingsOf(meter.Id)),
            file.Warnings
        );
    }

    public static Refusal Refused(string text, string options = "") => Refused(Encoding.UTF8.GetBytes(text), options);

    public static Refusal Refused(byte[] bytes, string options = "")
    {
        var result = ReadingsFile.Read(new MemoryStream(bytes), "home.csv", Options(options));
        using var file = result.Value;
        Assert.True(result.IsRefused, "The file was read.");
        return result.Refusal;
    }

    /// <summary>A header and so many rows.</summary>
    public static string Table(string header, int rows, Func<int, string> row) =>
        string.Join('\n', [header, .. Enumerable.Range(0, rows).Select(row)]);

    public static long Instant(string iso) =>
        DateTimeOffset.Parse(iso, CultureInfo.InvariantCulture).ToUnixTimeSeconds();

    public static string SamplePath(string name) =>
        Repository.PathTo($"tests/LoadForecast.Formats.Tests/Samples/{name}");
}
