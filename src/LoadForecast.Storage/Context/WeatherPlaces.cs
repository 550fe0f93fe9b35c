using LoadForecast.Core.Series;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Context;

/// <summary>
/// A point of the grid that meters are near, and how much of its weather is stored. Times are Unix seconds.
/// </summary>
/// <param name="WantedFrom">How far back its meters need weather.</param>
/// <param name="WantedAt">When a meter was last seen there, to within a day.</param>
/// <param name="StoredFrom">Its weather is stored from here up to the last fetch and beyond.</param>
internal sealed record WeatherPlace(
    Place Place,
    long WantedFrom,
    long WantedAt,
    long? StoredFrom = null,
    long? FetchedAt = null
);

/// <summary>The places whose weather is fetched, and how the fetching last went.</summary>
internal sealed record WeatherPlaces(WeatherPlace[] All)
{
    /// <summary>
    /// When all cohorts were last queued; null while there is fetched weather that they have not seen.
    /// </summary>
    public long? CohortsQueuedAt { get; init; }

    /// <summary>Why the last fetch failed; null if it did not.</summary>
    public string? Failure { get; init; }

    public WeatherPlaces With(IEnumerable<WeatherPlace> changed) =>
        this with
        {
            All = [.. changed.Concat(All).DistinctBy(each => each.Place)],
        };
}

/// <summary>Keeps <see cref="WeatherPlaces"/> in one row.</summary>
internal sealed class WeatherPlaceStore(StorageAccount account)
{
    private const string Key = "weather-places";

    private readonly RowTable _table = account.Table(StorageNames.FleetTable);

    public async Task<WeatherPlaces> ReadAsync(CancellationToken cancel) =>
        await _table.FindAsync<WeatherPlaces>(Key, Key, cancel) ?? new([]);

    /// <param name="change">It is repeated after a conflict.</param>
    public async Task<WeatherPlaces> UpdateAsync(Func<WeatherPlaces, WeatherPlaces> change, CancellationToken cancel) =>
        (await _table.UpdateAsync<WeatherPlaces>(Key, Key, stored => change(stored ?? new([])), cancel))!;
}
