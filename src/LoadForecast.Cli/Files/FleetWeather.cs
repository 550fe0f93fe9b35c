using LoadForecast.Core.Series;
using LoadForecast.Functions;
using LoadForecast.Functions.FetchedWeather;
using Microsoft.Extensions.Configuration;

namespace LoadForecast.Cli.Files;

/// <summary>Fetches the weather at a fleet's places for a verb, with the settings that the service would use.</summary>
internal static class FleetWeather
{
    /// <param name="years">At least so many are fetched, however short the readings are.</param>
    /// <returns>What could be had, after a warning if that is not all.</returns>
    public static async Task<List<WeatherReading>> FetchAsync(
        FleetFiles fleet,
        IEnumerable<MeterHistory> histories,
        int years
    )
    {
        var places = fleet.Meters.Values.SelectMany(meter => WantedPlaces.Of(meter, fleet.Tree)).Distinct().ToList();
        if (places.Count == 0)
        {
            throw new CommandException("--fetch-weather needs latitude and longitude in --meters or --network.");
        }

        var now = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        var read = histories.Where(history => !history.IsEmpty).ToList();
        var from = WeatherRequest.StartFor(
            read.Min(history => (long?)WeatherRequest.FirstWanted(history.Start, history.Origin, years)) ?? now
        );
        var to = WeatherRequest.ForecastEnd(read.Max(history => (long?)history.Origin - UnixTime.Hour) ?? now);

        using var service = new OpenMeteo(Settings());
        return await service.FetchAllAsync(
            WeatherRequest.Covering(places, from, to, now),
            reason => Console.Error.WriteLine($"warning: {reason} Going on with the weather that there is."),
            CancellationToken.None
        );
    }

    private static ServiceSettings Settings()
    {
        try
        {
            return ServiceSettings.From(new ConfigurationBuilder().AddEnvironmentVariables().Build());
        }
        catch (InvalidOperationException wrong)
        {
            throw new CommandException(wrong.Message);
        }
    }
}
