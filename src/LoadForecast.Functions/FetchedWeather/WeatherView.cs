using LoadForecast.Core.Series;
using LoadForecast.Functions.Api;
using LoadForecast.Storage.Context;

namespace LoadForecast.Functions.FetchedWeather;

/// <summary>How old the fetched weather is, at the place where it is oldest.</summary>
/// <param name="Incomplete">The places that still lack their first forecast, or some of their history.</param>
internal sealed record WeatherView(
    int Places,
    int Incomplete,
    DateTimeOffset? FetchedAt,
    double? AgeHours,
    string? Failure
)
{
    public static WeatherView Of(WeatherPlaces state, long now)
    {
        var wanted = WantedPlaces.Among(state, now);
        var oldest = wanted.Min(place => place.FetchedAt);
        return new WeatherView(
            wanted.Count,
            wanted.Count(place => !(place.StoredFrom <= place.WantedFrom)),
            ApiJson.Time(oldest),
            oldest is { } time ? Math.Round((double)(now - time) / UnixTime.Hour, 1) : null,
            state.Failure
        );
    }
}
