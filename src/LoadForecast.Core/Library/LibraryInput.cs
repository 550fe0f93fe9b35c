using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core;

/// <summary>Checks what a user of the library passes in, and turns it into the types that the models take.</summary>
internal static class LibraryInput
{
    /// <returns>In order of id.</returns>
    public static List<MeterData> Checked(IEnumerable<MeterData> meters)
    {
        var ordered = meters.OrderBy(meter => meter.Id, StringComparer.Ordinal).ToList();
        foreach (var same in ordered.GroupBy(meter => meter.Id))
        {
            if ((same.Count() > 1 ? "is given twice" : same.First().Problem()) is { } problem)
            {
                throw new ArgumentException($"Meter '{same.Key}' {problem}.", nameof(meters));
            }
        }

        return ordered;
    }

    public static ForecastOptions Checked(ForecastOptions? options)
    {
        options ??= new ForecastOptions();
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Hours, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(options.Hours, Forecaster.MostHours);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.WindowHours, FitOptions.ShortestWindowHours);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(options.WindowHours, FitOptions.LongestWindowHours);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.MaxThreads, 1);
        RequireModel(options.Model, nameof(options));
        if (options.Inputs.Any(point => string.IsNullOrEmpty(point.Name) || double.IsInfinity(point.Value)))
        {
            throw new ArgumentException("Every input needs a name, and a value that is not infinite.", nameof(options));
        }

        if (options.Overrides.Select(each => each.Problem()).OfType<string>().FirstOrDefault() is { } problem)
        {
            throw new ArgumentException(problem, nameof(options));
        }

        return options;
    }

    public static void RequireModel(string name, string parameter)
    {
        if (!ModelCatalogue.IsKnown(name))
        {
            throw new ArgumentException(
                $"There is no model '{name}'. The models are {string.Join(", ", ModelCatalogue.Names)}.",
                parameter
            );
        }
    }

    public static Weather WeatherOf(IEnumerable<WeatherPoint> points) =>
        new([
            .. points.Select(point => new WeatherReading(
                point.Time.ToUnixTimeSeconds(),
                point.TemperatureC,
                point.HumidityPct ?? double.NaN,
                point.PrecipitationMm ?? double.NaN,
                point.GhiWm2 ?? double.NaN
            )
            {
                Group = point.Group,
            }),
        ]);

    public static Inputs InputsOf(IEnumerable<InputPoint> points) =>
        new(
            points.Select(point => new InputRow(
                point.Time.ToUnixTimeSeconds(),
                point.Name,
                point.Value,
                point.MeterId,
                point.Group
            ))
        );

    public static Quantity QuantityOf(EnergyFlow flow) =>
        flow switch
        {
            EnergyFlow.Import => Quantity.Import,
            EnergyFlow.Export => Quantity.Export,
            EnergyFlow.Net => Quantity.Net,
            _ => throw new ArgumentOutOfRangeException(nameof(flow)),
        };

    public static Resolution ResolutionOf(ForecastResolution resolution) =>
        resolution switch
        {
            ForecastResolution.FiveMinutes => Resolution.FiveMinutes,
            ForecastResolution.FifteenMinutes => Resolution.FifteenMinutes,
            ForecastResolution.ThirtyMinutes => Resolution.ThirtyMinutes,
            ForecastResolution.Hour => Resolution.Hour,
            ForecastResolution.Daypart => Resolution.Daypart,
            ForecastResolution.Day => Resolution.Day,
            _ => throw new ArgumentOutOfRangeException(nameof(resolution)),
        };

    public static void RequireLevel(double level)
    {
        if (level is not (>= (double)QuantileLevel.Least and <= (double)QuantileLevel.Most))
        {
            throw new ArgumentOutOfRangeException(nameof(level), level, "A level must be from 0.01 to 0.99.");
        }
    }
}
