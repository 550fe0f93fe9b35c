namespace LoadForecast.Core.Tests;

/// <summary>Generated meters in the library's public types.</summary>
internal static class GeneratedMeters
{
    public static readonly DateTimeOffset Monday = DateTimeOffset.FromUnixTimeSeconds(GeneratedLoad.Start);

    public static MeterData Home(string id, int days) => Hourly(id, GeneratedLoad.Home(days, seed: id[0]));

    public static MeterData Hourly(string id, IEnumerable<double> kwh) =>
        new(
            id,
            [.. kwh.Select((each, hour) => new IntervalReading(Monday.AddHours(hour), TimeSpan.FromHours(1), each))]
        );
}
