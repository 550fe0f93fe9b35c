using LoadForecast.Core.Groups;
using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions;

/// <summary>
/// Makes a stored forecast agree with its group's as it is served. Doing so here spares rewriting every member
/// whenever one of them changes.
/// </summary>
internal sealed class ServedForecasts(ForecastCache cache)
{
    public async ValueTask<MeterForecast> OfAsync(ForecastRecord stored, CancellationToken cancel)
    {
        var forecast = stored.Forecast;
        var isProfile = forecast.Model == ModelNames.SegmentProfile;
        if (
            (!isProfile && !GroupFactors.AppliesTo(forecast))
            || await cache.FactorsAsync(GroupPart.NameOf(stored.Meter), cancel) is not { Factors.Length: > 0 } factors
        )
        {
            return forecast;
        }

        return isProfile ? MovedTo(forecast, factors.FirstHour) : factors.Apply(forecast);
    }

    // A meter without readings has no origin of its own. Its week repeats, and is shown from its group's origin.
    private static MeterForecast MovedTo(MeterForecast week, long hour)
    {
        var shift = hour - GroupPart.HourOf(week.Origin);
        var first = (int)(((shift % week.Hours.Length) + week.Hours.Length) % week.Hours.Length);
        return week with
        {
            Origin = week.Origin + (shift * UnixTime.Hour),
            Hours = [.. week.Hours[first..], .. week.Hours[..first]],
        };
    }
}
