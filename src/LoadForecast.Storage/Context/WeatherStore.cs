using System.Globalization;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Context;

/// <summary>Weather, a month of one group to a row. For each instant the later upload wins.</summary>
internal sealed class WeatherStore(StorageAccount account)
{
    private readonly RowTable _table = account.Table(StorageNames.WeatherTable);

    public async Task MergeAsync(IEnumerable<WeatherReading> readings, long stamp, CancellationToken cancel)
    {
        foreach (var month in readings.GroupBy(reading => (reading.Group, Month: ReadingMonth.Of(reading.Time))))
        {
            var incoming = month
                .Select(reading => new Observation(
                    reading.Time,
                    reading.TemperatureC,
                    reading.HumidityPct,
                    reading.PrecipitationMm,
                    stamp
                ))
                .ToList();
            await _table.UpdateAsync<Observation[]>(
                PartitionOf(month.Key.Group),
                KeyOf(month.Key.Month),
                stored =>
                    [
                        .. (stored ?? [])
                            .Concat(incoming)
                            .GroupBy(each => each.Time)
                            .Select(same => same.OrderBy(each => each.Stamp).Last())
                            .OrderBy(each => each.Time),
                    ],
                cancel
            );
        }
    }

    /// <summary>The weather without a group, and that of the named groups, for the whole months that hold the two instants and all between.</summary>
    public async Task<List<WeatherReading>> LoadAsync(
        IEnumerable<string?> groups,
        long from,
        long to,
        CancellationToken cancel
    )
    {
        var readings = new List<WeatherReading>();
        foreach (var group in groups.Prepend(null).Distinct())
        {
            await foreach (
                var row in _table.RangeAsync(
                    PartitionOf(group),
                    KeyOf(ReadingMonth.Of(from)),
                    KeyOf(ReadingMonth.Of(to) + 1),
                    cancel
                )
            )
            {
                readings.AddRange(
                    row.As<Observation[]>()
                        .Value.Select(each => new WeatherReading(
                            each.Time,
                            each.Celsius,
                            each.Humidity,
                            each.Rain,
                            group
                        ))
                );
            }
        }

        return readings;
    }

    private static string PartitionOf(string? group) => group is null ? "all" : "group-" + RowKeys.Of(group);

    private static string KeyOf(int month) => month.ToString("D6", CultureInfo.InvariantCulture);

    private sealed record Observation(long Time, double Celsius, double Humidity, double Rain, long Stamp);
}
