using System.Globalization;
using LoadForecast.Cli.Demo;
using LoadForecast.Core.Series;

namespace LoadForecast.EndToEnd.Tests.Harness;

/// <summary>Generated files to upload.</summary>
internal static class Files
{
    /// <summary>Monday 1 January 2024, 00:00 UTC.</summary>
    public const long Start = 1_704_067_200;

    public const string Header = "meter_id,timestamp,kwh\n";

    public static long Day(double number) => Start + (long)(number * UnixTime.Day);

    /// <summary>
    /// Rows of the long form, without its header, for the hours from one day to another. NaN leaves an hour out.
    /// </summary>
    public static string Rows(string id, double fromDay, double toDay, Func<int, double> kwhOfHour) =>
        string.Concat(
            from hour in Enumerable.Range((int)(fromDay * 24), (int)((toDay - fromDay) * 24))
            let kwh = kwhOfHour(hour)
            where !double.IsNaN(kwh)
            select string.Create(
                CultureInfo.InvariantCulture,
                $"\"{id.Replace("\"", "\"\"", StringComparison.Ordinal)}\",{UnixTime.Format(Start + ((long)hour * UnixTime.Hour))},{Math.Round(kwh, 3)}\n"
            )
        );

    /// <summary>The hourly kWh of a generated home.</summary>
    public static Func<int, double> Home(int number)
    {
        var fleet = new GeneratedFleet(number + 1, UnixTime.Hour);
        return hour => fleet.Kwh(number, Start + ((long)hour * UnixTime.Hour));
    }

    /// <summary>The four kinds of file for a generated fleet, over its first days.</summary>
    public static (string Kind, string Text)[] Of(GeneratedFleet fleet, int days) =>
        [
            ("meters", fleet.MetersCsv()),
            ("weather", GeneratedFleet.WeatherCsv(Start, Day(days + 20))),
            ("events", GeneratedFleet.EventsCsv(Start, Day(days + 7))),
            ("readings", fleet.ReadingsCsv(Start, Day(days))),
        ];

    /// <summary>Uploads files one after the other, without waiting for any.</summary>
    public static async Task UploadAsync(this ApiClient api, IEnumerable<(string Kind, string Text)> files)
    {
        foreach (var (kind, text) in files)
        {
            await api.UploadAsync(kind, text);
        }
    }
}
