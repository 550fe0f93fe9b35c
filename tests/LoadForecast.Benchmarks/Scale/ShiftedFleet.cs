using System.Globalization;
using System.Text;
using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Formats.Kinds;
using LoadForecast.Testing;

namespace LoadForecast.Benchmarks.Scale;

/// <summary>
/// A generated fleet of any size: each meter is a London home, scaled, and shifted by whole weeks and a few hours.
/// </summary>
internal sealed class ShiftedFleet(int meters)
{
    public const int Days = 90;

    private const int Week = 7 * 24;
    private const int Shifts = 36;

    private static readonly Sun SunOverLondon = new(51.5, -0.1);

    private static readonly Lazy<(long Start, double[][] Homes)> London = new(() =>
    {
        using var stream = File.OpenRead(Repository.Shared("data/london/readings.csv"));
        using var file = ReadingsFile.Read(stream, "readings.csv", new ReadOptions()).Value!;
        var start = file.Meters.Min(meter => meter.FirstStart);
        return (
            start,
            [
                .. file
                    .Meters.Select(meter =>
                        MeterHistory.From(new MeterInfo(meter.Id), file.ReadingsOf(meter.Id), Weather.None, [])
                    )
                    .Select(history =>
                        Enumerable
                            .Range(0, 365 * 24)
                            .Select(hour => history.At(start + ((long)hour * UnixTime.Hour)))
                            .ToArray()
                    ),
            ]
        );
    });

    public int Meters => meters;

    public static string Id(int meter) => $"m{meter:D6}";

    /// <returns>NaN where the home was not read.</returns>
    public static double Kwh(int meter, int hour)
    {
        var homes = London.Value.Homes;
        var copy = meter / homes.Length;
        return (0.6 + (meter * 0.618034 % 1))
            * homes[meter % homes.Length][(copy % Shifts * Week) + (copy / Shifts % 24) + hour];
    }

    /// <summary>Files in the wide form for the days from one to another, the last excluded.</summary>
    public List<byte[]> Files(int fromDay, int toDay) => Files(Enumerable.Range(0, meters), fromDay * 24, toDay * 24);

    /// <summary>The first days of all meters, in the wide form.</summary>
    public byte[] OneFile() =>
        Wide([.. Enumerable.Range(0, meters)], Enumerable.Range(0, Days * 24), UnixTime.Hour, Kwh);

    /// <summary>The first days every 15 minutes, with 3 kW of panels on every third home.</summary>
    public List<byte[]> SolarQuarterHourFiles()
    {
        double[] generatedKwh = [.. Enumerable.Range(0, Days * 24).Select(hour => 0.003 * GhiWm2(hour))];
        double NetKwh(int meter, int quarter)
        {
            var share = 0.25 + ((quarter + meter) % 2 == 0 ? 0.05 : -0.05);
            return (share * Kwh(meter, quarter / 4)) - (meter % 3 == 0 ? generatedKwh[quarter / 4] / 4 : 0);
        }

        return
        [
            .. Enumerable
                .Range(0, meters)
                .Chunk(1250)
                .Select(some => Wide(some, Enumerable.Range(0, Days * 96), 900, NetKwh)),
        ];
    }

    /// <summary>The irradiance that those panels follow, to a week beyond the readings.</summary>
    public static string IrradianceCsv() =>
        "timestamp,ghi_wm2\n"
        + string.Concat(
            Enumerable
                .Range(0, (Days + 7) * 24)
                .Select(hour => $"{UnixTime.Format(StartOf(hour))},{(int)GhiWm2(hour)}\n")
        );

    public static long StartOf(int hour) => London.Value.Start + ((long)hour * UnixTime.Hour);

    /// <summary>The same for some meters and hours. Each file is well under the limit of a request.</summary>
    public static List<byte[]> Files(IEnumerable<int> meters, int fromHour, int toHour) =>
        [
            .. meters
                .Chunk(5000)
                .Select(some => Wide(some, Enumerable.Range(fromHour, toHour - fromHour), UnixTime.Hour, Kwh)),
        ];

    private static double GhiWm2(int hour) =>
        (0.3 + (0.7 * (hour / 24 * 0.618034 % 1))) * SunOverLondon.ClearSkyWm2(StartOf(hour));

    private static byte[] Wide(int[] meters, IEnumerable<int> intervals, int seconds, Func<int, int, double> kwhOf)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        var csv = new CsvWriter(text);
        csv.Header(["timestamp", .. meters.Select(Id)]);
        foreach (var interval in intervals)
        {
            csv.Time(StartOf(0) + ((long)interval * seconds));
            Array.ForEach(meters, meter => csv.Number(kwhOf(meter, interval), 3));
            csv.EndRow();
        }

        return Encoding.UTF8.GetBytes(text.ToString());
    }
}
