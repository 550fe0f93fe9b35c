using System.Globalization;
using System.Text;
using LoadForecast.Core.Series;

namespace LoadForecast.Benchmarks;

/// <summary>
/// A generated <c>meter_id,timestamp,kwh</c> file that has a year of half hours for each meter, and what it holds.
/// </summary>
internal sealed record GeneratedLongCsv(string Path, int Meters, long Rows, double Kwh)
{
    private const int HalfHours = 365 * 48;
    private const int RowBytes = 36;
    private const long NewYear2023 = 1_672_531_200;

    /// <summary>Writes at least so many bytes.</summary>
    /// <param name="byTime">Rows go in order of time, so that the meters interleave; otherwise meter by meter.</param>
    public static GeneratedLongCsv Write(string path, long bytes, bool byTime = false)
    {
        var meters = (int)Math.Ceiling((double)bytes / RowBytes / HalfHours);
        var ids = Texts(meters, meter => $"M{meter:0000000},");
        var stamps = Texts(HalfHours, slot => $"{UnixTime.Format(NewYear2023 + (slot * 1800L))},");
        var values = Texts(3000, wh => (wh / 1000.0).ToString("0.000\n", CultureInfo.InvariantCulture));
        var random = new Random(1);
        long rows = (long)meters * HalfHours,
            totalWh = 0;
        using var file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 1 << 20);
        file.Write("meter_id,timestamp,kwh\n"u8);
        for (long row = 0; row < rows; row++)
        {
            var (meter, slot) = byTime ? (row % meters, row / meters) : (row / HalfHours, row % HalfHours);
            var wh = 50 + random.Next(slot % 48 is >= 34 and < 44 ? 2500 : 600);
            totalWh += wh;
            file.Write(ids[meter]);
            file.Write(stamps[slot]);
            file.Write(values[wh]);
        }

        return new(path, meters, rows, totalWh / 1000.0);
    }

    private static byte[][] Texts(int count, Func<int, string> text) =>
        [.. Enumerable.Range(0, count).Select(n => Encoding.UTF8.GetBytes(text(n)))];
}
