using System.Runtime.InteropServices;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.Forecasts;

/// <summary>What some meters are forecast with besides their readings: settings, weather and events.</summary>
internal sealed class MeterContext(FitOptions options, StoredWeather weather, EventCalendar events)
{
    /// <summary>Weather is interpolated across gaps this long, and its last days are often revised.</summary>
    private const long WeatherMargin = 2 * UnixTime.Day;
    private const long Horizon = Forecaster.MostHours * UnixTime.Hour;

    public FitOptions Options => options;

    /// <summary>The weather that bears on the fit and the forecast of a meter that has readings.</summary>
    public static (long From, long To) WeatherSpan(FitOptions options, MeterRecord meter)
    {
        var end = meter.HistoryEnd()!.Value;
        var fittedThrough = meter.Fit is { Origin: > 0 } fit ? Math.Min(end, fit.Origin) : end;
        return (fittedThrough - Lookback(options, meter.Info()) - WeatherMargin, end + Horizon + WeatherMargin);
    }

    /// <summary>
    /// The readings that a meter is forecast from, and with which the larger models train their last fit again.
    /// </summary>
    public (long From, long To) SpanOf(MeterRecord meter)
    {
        const long OldestFit = (MeterFitter.RefitDays + 1L) * UnixTime.Day;
        return meter.HistoryEnd() is { } end ? (end - Lookback(options, meter.Info()) - OldestFit, end) : (0, 0);
    }

    public MeterHistory HistoryOf(MeterRecord meter, List<Reading> readings)
    {
        var info = meter.Info();
        return MeterHistory.From(info, CollectionsMarshal.AsSpan(readings), weather.Weather, events.For(info));
    }

    /// <summary>The events and the settled weather that a fit at an origin sees, as text for a digest.</summary>
    public string SeenByFit(MeterInfo meter, long origin) =>
        Describe(meter, origin, eventsTo: origin, weatherTo: origin - WeatherMargin);

    /// <summary>The events and the weather that a forecast from an origin sees, as text for a digest.</summary>
    public string SeenByForecast(MeterInfo meter, long origin) =>
        Describe(meter, origin, eventsTo: origin + Horizon, weatherTo: origin + Horizon + WeatherMargin);

    private static long Lookback(FitOptions options, MeterInfo meter) =>
        (long)MeterFitter.HistoryDays(meter, options) * UnixTime.Day;

    private string Describe(MeterInfo meter, long origin, long eventsTo, long weatherTo)
    {
        var from = origin - Lookback(options, meter);
        var calls = events
            .For(meter)
            .Where(call => call.Overlaps(from, eventsTo))
            .Select(call => $"{call.Start}-{call.End}");
        return $"{string.Join(' ', calls)}\n{weather.Digest(meter, from, weatherTo)}";
    }
}
