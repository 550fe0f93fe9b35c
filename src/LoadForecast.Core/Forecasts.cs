using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network;
using LoadForecast.Core.Series;

namespace LoadForecast.Core;

/// <summary>
/// The library's way in: the models that the service and the command line run, on readings in memory. The same input
/// gives the same result.
/// </summary>
public static class Forecasts
{
    /// <summary>The names that <see cref="ForecastOptions.Model"/> takes.</summary>
    public static IReadOnlyList<string> Models => ModelCatalogue.Names;

    /// <summary>Fits one meter, and forecasts it from its last complete hour.</summary>
    /// <exception cref="ArgumentException">
    /// An option or the meter is not valid, or the meter has no complete hour of readings.
    /// </exception>
    public static HourlyForecast ForMeter(MeterData meter, ForecastOptions? options = null) =>
        ForFleet([meter], options).Meters.Values.SingleOrDefault()
        ?? throw new ArgumentException($"Meter '{meter.Id}' has no complete hour of readings.", nameof(meter));

    /// <summary>
    /// Forecasts meters together, on all cores, which lets them pair, share pooled models and add up to their groups.
    /// </summary>
    /// <exception cref="ArgumentException">An option or a meter is not valid, or two meters have one id.</exception>
    public static ForecastSet ForFleet(IEnumerable<MeterData> meters, ForecastOptions? options = null)
    {
        options ??= new ForecastOptions();
        var ordered = meters.OrderBy(meter => meter.Id, StringComparer.Ordinal).ToList();
        Check(ordered, options);

        var weather = new Weather([
            .. options.Weather.Select(point => new WeatherReading(
                point.Time.ToUnixTimeSeconds(),
                point.TemperatureC,
                point.HumidityPct ?? double.NaN,
                point.PrecipitationMm ?? double.NaN,
                point.Group
            )
            {
                GhiWm2 = point.GhiWm2 ?? double.NaN,
            }),
        ]);
        var made = FleetForecaster.TrainAndForecast(
            [.. ordered.Select(meter => meter.History(weather))],
            weather,
            new FitOptions(options.Model, options.WindowHours),
            options.Hours,
            withGroups: true
        );
        return new ForecastSet(
            ById(ordered.Select(meter => meter.Id).Zip(made.Meters)),
            ById(made.Groups.Select(group => (group.Id, group.Forecast)))
        );
    }

    private static void Check(List<MeterData> meters, ForecastOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Hours, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(options.Hours, Forecaster.MostHours);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.WindowHours, FitOptions.ShortestWindowHours);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(options.WindowHours, FitOptions.LongestWindowHours);
        if (!ModelCatalogue.IsKnown(options.Model))
        {
            throw new ArgumentException(
                $"There is no model '{options.Model}'. The models are {string.Join(", ", Models)}.",
                nameof(options)
            );
        }

        foreach (var same in meters.GroupBy(meter => meter.Id))
        {
            if ((same.Count() > 1 ? "is given twice" : same.First().Problem()) is { } problem)
            {
                throw new ArgumentException($"Meter '{same.Key}' {problem}.", nameof(meters));
            }
        }
    }

    private static Dictionary<string, HourlyForecast> ById(IEnumerable<(string Id, MeterForecast? Forecast)> made) =>
        made.Where(each => each.Forecast is not null)
            .ToDictionary(each => each.Id, each => new HourlyForecast(each.Forecast!));
}
