using LoadForecast.Core.Forecasting.KnownInputs;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.Explaining;

/// <summary>
/// The causes of some meters' ordinary net load, by name and hour. They are found by asking the models again, so they
/// need nothing from a model but its forecast.
/// </summary>
internal sealed class Causes
{
    public const string Usual = "usual";
    public const string Weather = "weather";
    public const string Calendar = "calendar";
    public const string RecentLevel = "recentLevel";
    public const string Sun = "sun";
    public const string Events = "events";
    public const string Overrides = "overrides";

    private const int UsualHours = 28 * 24;

    private readonly Dictionary<(string Name, long Hour), double> _kwh = [];

    /// <summary>In a fixed order, with the inputs last.</summary>
    public IEnumerable<string> Names =>
        ((string[])[Usual, Weather, Calendar, RecentLevel, Sun]).Union(
            _kwh.Keys.Select(key => key.Name).Order(StringComparer.Ordinal)
        );

    public double KwhAt(string name, long start) => _kwh.GetValueOrDefault((name, start / UnixTime.Hour));

    /// <returns>None where the meter cannot be forecast.</returns>
    public static Causes Of(FittedMeter fit, MeterHistory history, PooledModels pooled)
    {
        var causes = new Causes();
        if (!fit.CanForecast || Forecaster.Forecast(fit, history, pooled)?.As(Quantity.Net) is not { } forecast)
        {
            return causes;
        }

        var behind = MeterFitter.Behind(history, fit.Options);
        var window = MeterFitter.WindowOf(behind?.Load ?? history, fit);
        var firstUsual = Math.Max(0, window.Length - UsualHours);
        var profile = DailyProfile.Fit(
            window,
            window.CountObserved(firstUsual, window.Length) > 0 ? firstUsual : 0,
            window.Length
        );
        var inUsualWeather = Forecaster
            .Forecast(fit, history with { Weather = UsualWeatherAhead(window, hasPanels: behind is not null) }, pooled)!
            .As(Quantity.Net);
        var inputs = new InputAdjustment(fit.Inputs).Parts(window, forecast.Hours.Length);
        for (var lead = 0; lead < forecast.Hours.Length; lead++)
        {
            var start = forecast.StartOf(lead);
            var local = window.Hours[window.Length + lead];
            var onWorkingDay = profile.Kwh[local.Hour];
            var (generatedKwh, otherKwh) = behind?.AddedBackAt(start) ?? default;
            var parts = inputs.ToDictionary(input => $"input:{input.Key}", input => input.Value[lead]);
            parts[Usual] = onWorkingDay - otherKwh;
            parts[Calendar] = profile.At(local) - onWorkingDay;
            parts[Weather] = forecast.Hours[lead].Mean - inUsualWeather.Hours[lead].Mean;
            parts[Sun] = -generatedKwh;
            parts[RecentLevel] = forecast.Hours[lead].Mean - parts.Values.Sum();
            foreach (var (name, kwh) in parts)
            {
                causes._kwh[(name, start / UnixTime.Hour)] = kwh;
            }
        }

        return causes;
    }

    /// <param name="weight">How many meters the other's stand for.</param>
    public void Add(Causes other, double weight = 1)
    {
        foreach (var (key, kwh) in other._kwh)
        {
            _kwh[key] = _kwh.GetValueOrDefault(key) + (weight * kwh);
        }
    }

    /// <summary>
    /// The weather with each hour ahead at its mean of the last four weeks. Sunshine stays where there are panels, since
    /// it is then a cause of its own.
    /// </summary>
    private static GroupWeather UsualWeatherAhead(LoadWindow window, bool hasPanels)
    {
        var known = window.History.Weather;
        var recent = Enumerable.Range(0, window.Length).TakeLast(UsualHours).ToLookup(hour => window.Hours[hour].Hour);
        WeatherSeries Replaced(string name)
        {
            var values = window[name];
            double UsualAt(int hour) =>
                recent[window.Hours[hour].Hour]
                    .Select(past => values[past])
                    .Where(double.IsFinite)
                    .DefaultIfEmpty(double.NaN)
                    .Average();
            WeatherReading[] readings =
            [
                .. window.Times.Select(
                    (time, hour) =>
                        new WeatherReading(time).With(
                            name,
                            hour < window.Length || double.IsNaN(values[hour]) ? values[hour] : UsualAt(hour)
                        )
                ),
            ];
            return new WeatherSeries(readings, name, fallback: null);
        }

        return new GroupWeather(name => hasPanels && name == SeriesNames.Irradiance ? known[name] : Replaced(name))
        {
            Group = known.Group,
            Place = known.Place,
        };
    }
}
