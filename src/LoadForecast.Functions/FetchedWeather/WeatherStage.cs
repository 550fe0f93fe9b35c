using LoadForecast.Core.Series;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Work;
using Microsoft.Extensions.Logging;

namespace LoadForecast.Functions.FetchedWeather;

/// <summary>
/// Fetches the weather that the wanted places lack, and then has the cohorts look for what it changes. A failure is
/// only noted: the timer starts this work again, and it goes on from what was stored.
/// </summary>
internal sealed partial class WeatherStage(
    ServiceSettings settings,
    OpenMeteo service,
    WeatherPlaceStore places,
    WeatherStore weather,
    ForecastQueue forecastQueue,
    TimeProvider clock,
    ILogger<WeatherStage> log
) : IStage
{
    /// <summary>How often the timer starts it. Most runs find nothing to do.</summary>
    public static readonly TimeSpan Every = TimeSpan.FromMinutes(15);

    /// <summary>The coming days are fetched once in each quarter of the UTC day, for all places together.</summary>
    private const long RenewalPeriod = 6 * UnixTime.Hour;

    public WorkKind Kind => WorkKind.Weather;

    public async Task RunAsync(Job job, CancellationToken cancel)
    {
        if (!settings.FetchWeather)
        {
            return;
        }

        var now = clock.GetUtcNow().ToUnixTimeSeconds();
        var state = await places.ReadAsync(cancel);
        try
        {
            while (NextRequest(WantedPlaces.Among(state, now), now) is { } request && !job.YieldIfDue())
            {
                await weather.MergeAsync(await service.FetchAsync(request, cancel), clock.GetUtcNow().UtcTicks, cancel);
                state = await places.UpdateAsync(stored => After(request, stored, now), cancel);
                job.NoteCheckpoint();
            }
        }
        catch (WeatherUnavailableException failure)
        {
            LogFailed(failure.Message);
            state = await places.UpdateAsync(stored => stored with { Failure = failure.Message }, cancel);
        }

        // Even without new weather this happens daily, which is how places are found when fetching is first turned on.
        if (!(now - state.CohortsQueuedAt < UnixTime.Day))
        {
            await forecastQueue.EnqueueAsync([MeterInfo.AllGroup], [], cancel);
            await places.UpdateAsync(stored => stored with { CohortsQueuedAt = now }, cancel);
        }
    }

    /// <summary>The coming days first, then the history from its newest year back.</summary>
    private static WeatherRequest? NextRequest(List<WeatherPlace> wanted, long now)
    {
        var outdated = wanted.Where(place => !(place.FetchedAt / RenewalPeriod >= now / RenewalPeriod));
        if (outdated.GroupBy(place => RenewalStart(place, now)).FirstOrDefault() is { } due)
        {
            return new WeatherRequest(FirstOf(due), due.Key, WeatherRequest.ForecastEnd(now), IsHistory: false);
        }

        var tooShort = wanted.Where(place => place.WantedFrom < place.StoredFrom);
        if (tooShort.GroupBy(place => place.StoredFrom!.Value).FirstOrDefault() is { } lacking)
        {
            var from = Math.Max(lacking.Min(place => place.WantedFrom), lacking.Key - WeatherRequest.LongestHistory);
            return new WeatherRequest(FirstOf(lacking), from, lacking.Key, IsHistory: true);
        }

        return null;
    }

    /// <summary>
    /// Only hours that were still to come at the last fetch are fetched again. Fits depend on none of those, so new
    /// weather refits nothing.
    /// </summary>
    private static long RenewalStart(WeatherPlace place, long now) =>
        Math.Max(WeatherRequest.Midnight(place.FetchedAt ?? 0), WeatherRequest.HistoryEnd(now));

    private static Place[] FirstOf(IEnumerable<WeatherPlace> alike) =>
        [.. alike.Take(WeatherRequest.MostPlaces).Select(each => each.Place)];

    private static WeatherPlaces After(WeatherRequest request, WeatherPlaces stored, long now)
    {
        WeatherPlace Advanced(WeatherPlace place)
        {
            if (request.IsHistory)
            {
                return place with { StoredFrom = request.From };
            }

            var leavesNoGap = place.FetchedAt >= request.From;
            return place with { StoredFrom = leavesNoGap ? place.StoredFrom : request.From, FetchedAt = now };
        }

        var fetched = stored.All.Where(each => request.Places.Contains(each.Place));
        return stored.With(fetched.Select(Advanced)) with { Failure = null, CohortsQueuedAt = null };
    }

    [LoggerMessage(LogLevel.Warning, "Weather was not fetched, and will be tried again. {Reason}")]
    private partial void LogFailed(string reason);
}
