using System.Runtime.InteropServices;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Forecasting.Events;
using LoadForecast.Core.Forecasting.KnownInputs;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.Forecasts;

/// <summary>What some meters are forecast with besides their readings: settings, weather, events, inputs and overrides.</summary>
internal sealed class MeterContext(
    FitOptions options,
    StoredWeather weather,
    EventCalendar events,
    Inputs inputs,
    Overrides overrides,
    GroupTree tree
)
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
        return MeterHistory.From(info, CollectionsMarshal.AsSpan(readings), weather.Weather, events.For(info)) with
        {
            Inputs = inputs.For(info),
            Switched = events.SwitchingsOf(info),
            Overrides = overrides.OfMeter(info.Id),
        };
    }

    /// <summary>The events and the settled weather that a fit at an origin sees, as text for a digest.</summary>
    public string SeenByFit(MeterInfo meter, long origin) =>
        Describe(meter, origin, eventsTo: origin + EventHour.MarginSeconds, weatherTo: origin - WeatherMargin)
        + DescribeInputs(meter, origin, to: origin);

    /// <summary>The events and the weather that a forecast from an origin sees, as text for a digest.</summary>
    public string SeenByForecast(MeterInfo meter, long origin) =>
        Describe(meter, origin, eventsTo: origin + Horizon, weatherTo: origin + Horizon + WeatherMargin)
        + DescribeInputs(meter, origin, to: origin + Horizon)
        + DescribeResponses(meter, origin)
        + Describe(overrides.OfMeter(meter.Id).Where(each => each.End > origin));

    /// <summary>The overrides of a group and of those above it, as text for a digest.</summary>
    public string SeenByTotals(string group) => Describe(tree.Lineage(group).SelectMany(overrides.OfGroup));

    public bool CanBePeer(MeterRecord meter) =>
        EventForecaster.CanBePeer(events.For(meter.Info()), meter.HistoryEnd() ?? 0);

    private static string Describe(IEnumerable<Override> changes) =>
        string.Concat(
            changes.Select(each => FormattableString.Invariant($"\n{each.Start}-{each.End} {each.Factor} {each.AddKw}"))
        );

    private static long Lookback(FitOptions options, MeterInfo meter) =>
        (long)MeterFitter.HistoryDays(meter, options) * UnixTime.Day;

    private string Describe(MeterInfo meter, long origin, long eventsTo, long weatherTo)
    {
        var from = origin - Lookback(options, meter);
        var calls = events
            .For(meter)
            .Where(call => call.Overlaps(from, eventsTo))
            .Select(call => $"{call.Start}-{call.End}")
            .Concat(events.SwitchingsOf(meter).Where(span => span.Start < eventsTo).Select(span => $"{span}"));
        return $"{string.Join(' ', calls)}\n{weather.Digest(meter, from, weatherTo)}";
    }

    /// <summary>With an event ahead, the strategies matter too, and so do older events.</summary>
    private string DescribeResponses(MeterInfo meter, long origin)
    {
        var calls = events.For(meter);
        var from = origin - ((long)PastResponse.HistoryDays * UnixTime.Day);
        return Array.Exists(calls, call => EventHour.Reaches(call, origin, origin + Horizon))
            ? string.Concat(
                calls
                    .Where(call => EventHour.Reaches(call, from, origin + Horizon))
                    .Select(call => $"\n{call.Start}-{call.End} {call.Strategy}")
            )
            : "";
    }

    private string DescribeInputs(MeterInfo meter, long origin, long to)
    {
        var from = origin - ((long)InputSelection.HistoryDays * UnixTime.Day);
        return string.Concat(
            inputs
                .For(meter)
                .SelectMany(input => input.Layers)
                .Select(series => $"\n{series.Name} {series.Digest(from, to):x}")
        );
    }
}
