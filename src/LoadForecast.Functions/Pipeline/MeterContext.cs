using System.Collections.Concurrent;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Functions.Pipeline;

/// <summary>What some meters are forecast with besides their readings: settings, weather and events, and digests that tell when those change.</summary>
internal sealed class MeterContext
{
    /// <summary>Weather is interpolated across gaps this long, and its last days are often revised.</summary>
    private const long Margin = 2 * UnixTime.Day;
    private const long Horizon = Forecaster.MostHours * UnixTime.Hour;

    private readonly ILookup<string?, WeatherReading> _weatherRows;
    private readonly ConcurrentDictionary<(string? Group, long From, long To), string> _weatherDigests = new();

    public MeterContext(FitOptions options, List<WeatherReading> weather, EventCalendar events) =>
        (Options, Weather, Events, _weatherRows) = (
            options,
            new Weather(weather),
            events,
            weather.ToLookup(row => row.Group)
        );

    public FitOptions Options { get; }

    public Weather Weather { get; }

    public EventCalendar Events { get; }

    /// <summary>The weather that bears on the fit and the forecast of a meter that has readings.</summary>
    public static (long From, long To) WeatherSpan(FitOptions options, MeterRecord meter)
    {
        var end = meter.HistoryEnd()!.Value;
        return (
            Math.Min(end, meter.Fit?.Origin is > 0 and var fitted ? fitted : end) - Lookback(options, meter) - Margin,
            end + Horizon + Margin
        );
    }

    /// <summary>The readings that a meter is forecast from. They reach back far enough to train its last fit again, which the larger models need.</summary>
    public (long From, long To) SpanOf(MeterRecord meter) =>
        meter.HistoryEnd() is { } end
            ? (end - Lookback(Options, meter) - ((MeterFitter.RefitDays + 1L) * UnixTime.Day), end)
            : (0, 0);

    public MeterHistory HistoryOf(MeterRecord meter, List<Reading> readings) =>
        MeterHistory.From(meter.Info(), CollectionsMarshal.AsSpan(readings), Weather, Events.For(meter.Info()));

    /// <summary>A digest of what a fit at <paramref name="origin"/> sees, but for readings.</summary>
    public string FitInputs(MeterRecord meter, long origin, Serving pooled) =>
        Digest(
            meter,
            origin - Lookback(Options, meter),
            origin - Margin,
            origin,
            $"{Options}{pooled.VersionFor(Options.ModelFor(meter.Info()))}"
        );

    /// <summary>A digest of what a forecast from <paramref name="origin"/> sees.</summary>
    public string ForecastInputs(MeterRecord meter, long origin, string rest) =>
        Digest(
            meter,
            origin - Lookback(Options, meter),
            origin + Horizon + Margin,
            origin + Horizon,
            $"{meter.Revision} {rest}"
        );

    private static long Lookback(FitOptions options, MeterRecord meter) =>
        (long)MeterFitter.HistoryDays(meter.Info(), options) * UnixTime.Day;

    private string Digest(MeterRecord meter, long from, long weatherTo, long eventsTo, string rest)
    {
        var info = meter.Info();
        var events = Events
            .For(info)
            .Where(call => call.Overlaps(from, eventsTo))
            .Select(call => $"{call.Start}-{call.End}");
        return RowKeys.Hash(
            $"{info}\n{rest}\n{string.Join(' ', events)}\n{_weatherDigests.GetOrAdd((info.Group, from, weatherTo), WeatherDigest)}",
            16
        );
    }

    private string WeatherDigest((string? Group, long From, long To) span)
    {
        var text = new StringBuilder();
        foreach (
            var row in _weatherRows[null]
                .Concat(span.Group is null ? [] : _weatherRows[span.Group])
                .Where(row => row.Time >= span.From && row.Time < span.To)
        )
        {
            text.Append(
                CultureInfo.InvariantCulture,
                $"{row.Time} {row.TemperatureC} {row.HumidityPct} {row.PrecipitationMm} {row.Group is null}\n"
            );
        }

        return RowKeys.Hash(text.ToString(), 16);
    }
}
