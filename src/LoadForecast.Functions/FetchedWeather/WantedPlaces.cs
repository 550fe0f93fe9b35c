using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.FetchedWeather;

/// <summary>
/// Notes where the meters of each cohort are, as they are forecast, so that their weather is fetched.
/// </summary>
internal sealed class WantedPlaces(
    ServiceSettings settings,
    WeatherPlaceStore store,
    NetworkStore network,
    TimeProvider clock
)
{
    /// <summary>
    /// Every cohort is looked at daily, so a place that none has named for this long has no meters left.
    /// </summary>
    private const long ForgottenAfter = 3 * UnixTime.Day;

    public static List<WeatherPlace> Among(WeatherPlaces places, long now) =>
        [.. places.All.Where(place => now - place.WantedAt < ForgottenAfter)];

    /// <summary>The points of the grid whose weather a meter and the totals above it are forecast with.</summary>
    public static IEnumerable<Place> Of(MeterInfo meter, GroupTree tree) =>
        tree.Lineage(GroupTree.GroupOf(meter))
            .Select(group => tree.PlaceOf(group)?.OnGrid())
            .Append(meter.GridPlace(tree))
            .OfType<Place>();

    /// <returns>True if there is now weather to fetch that was not wanted before.</returns>
    /// <param name="years">It is wanted for at least so many years before their readings end.</param>
    public async Task<bool> NoteAsync(List<MeterRecord> meters, CancellationToken cancel, int years = 0)
    {
        if (!settings.FetchWeather)
        {
            return false;
        }

        var now = clock.GetUtcNow().ToUnixTimeSeconds();
        var tree = await network.TreeAsync(cancel);
        var wanted = meters
            .SelectMany(
                meter => Of(meter.Info(), tree),
                (meter, place) =>
                    (
                        Place: place,
                        First: WeatherRequest.FirstWanted(meter.FirstStart() ?? now, meter.HistoryEnd() ?? now, years)
                    )
            )
            .GroupBy(each => each.Place, each => each.First)
            .Select(place => new WeatherPlace(place.Key, WeatherRequest.StartFor(place.Min()), now))
            .ToList();

        var before = await store.ReadAsync(cancel);
        var current = Among(before, now).ToDictionary(each => each.Place);
        var isMore = wanted.Exists(each => !(current.GetValueOrDefault(each.Place)?.WantedFrom <= each.WantedFrom));
        if (isMore || wanted.Exists(each => now - current[each.Place].WantedAt > UnixTime.Day))
        {
            await store.UpdateAsync(stored => stored.With(wanted.Select(each => Merged(each, stored))), cancel);
        }

        return isMore;
    }

    private static WeatherPlace Merged(WeatherPlace wanted, WeatherPlaces stored) =>
        Array.Find(stored.All, each => each.Place == wanted.Place) is { } known
            ? known with
            {
                WantedFrom = Math.Min(known.WantedFrom, wanted.WantedFrom),
                WantedAt = wanted.WantedAt,
            }
            : wanted;
}
