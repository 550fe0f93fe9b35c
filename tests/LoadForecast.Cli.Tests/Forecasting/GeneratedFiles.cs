using System.Globalization;
using System.Text;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Cli.Tests.Forecasting;

/// <summary>Generated readings for the verbs, and the CSV that they print.</summary>
internal static class GeneratedFiles
{
    /// <summary>Monday 2024-04-01T00:00:00Z.</summary>
    private const long Start = 1_711_929_600;

    public static string Day(double day) => UnixTime.Format(Start + (long)(day * UnixTime.Day));

    /// <summary>
    /// A long file of homes that peak at 18:00 UTC and all end on day 90. About one hour in a hundred is missing, and
    /// one is 0.
    /// </summary>
    public static string Readings(TempFolder folder, params (string Id, int Days)[] meters)
    {
        var text = new StringBuilder("meter_id,timestamp,kwh\n");
        foreach (var (id, days) in meters)
        {
            var random = new SeededRandom(SeededRandom.SeedOf(id));
            for (var hour = (90 - days) * 24; hour < 90 * 24; hour++)
            {
                var kwh = hour % 101 == 7 ? 0 : (hour % 24 == 18 ? 2 : 0.4) * Math.Exp(0.15 * random.NextNormal());
                text.Append(
                    hour % 103 == 5
                        ? ""
                        : string.Create(
                            CultureInfo.InvariantCulture,
                            $"{id},{UnixTime.Format(Start + (hour * 3600L))},{kwh:0.###}\n"
                        )
                );
            }
        }

        return folder.Write("readings.csv", text.ToString());
    }

    public static string[][] Rows(string csv) =>
        [
            .. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                .Skip(1)
                .Select(line => line.Split(',')),
        ];

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
