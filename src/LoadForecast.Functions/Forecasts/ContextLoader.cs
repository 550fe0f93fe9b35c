using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.Forecasts;

/// <summary>Loads the weather, events, inputs and overrides that stored meters are forecast with.</summary>
internal sealed class ContextLoader(
    ServiceSettings settings,
    WeatherStore weather,
    EventStore events,
    InputStore inputs,
    OverrideStore overrides,
    NetworkStore network
)
{
    /// <param name="extraSeconds">Weather is loaded this much further back than the meters' own models need.</param>
    public async Task<MeterContext> LoadAsync(
        IReadOnlyList<MeterRecord> meters,
        CancellationToken cancel,
        long extraSeconds = 0
    )
    {
        var options = settings.Fitting();
        var spans = meters
            .Where(meter => meter.HistoryEnd() is not null)
            .Select(meter => MeterContext.WeatherSpan(options, meter))
            .DefaultIfEmpty()
            .ToList();
        var tree = await network.TreeAsync(cancel);
        var infos = meters.Select(meter => meter.Info()).ToList();
        var loading = weather.LoadAsync(
            infos,
            tree,
            spans.Min(span => span.From) - extraSeconds,
            spans.Max(span => span.To),
            cancel
        );
        var calendar = events.CalendarAsync(infos, tree, cancel);
        var known = inputs.LoadAsync(infos, tree, cancel);
        var overridden = overrides.LoadAsync(cancel);
        await Task.WhenAll(loading, calendar, known, overridden);
        return new MeterContext(options, await loading, await calendar, await known, (await overridden).ByTarget, tree);
    }
}
