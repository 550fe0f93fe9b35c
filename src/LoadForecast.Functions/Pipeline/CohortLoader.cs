using LoadForecast.Core.Series;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.Pipeline;

/// <summary>Loads what the models need of stored meters.</summary>
internal sealed class CohortLoader(ServiceSettings settings, WeatherStore weather, EventStore events)
{
    /// <param name="extraSeconds">Weather is loaded this much further back than the meters' own models need.</param>
    public async Task<MeterContext> ContextAsync(
        IReadOnlyList<MeterRecord> meters,
        CancellationToken cancel,
        long extraSeconds = 0
    )
    {
        var options = settings.Fitting();
        var spans = meters
            .Where(meter => meter.HistoryEnd() is not null)
            .Select(meter => MeterContext.WeatherSpan(options, meter))
            .ToList();
        var rows =
            spans.Count == 0
                ? []
                : await weather.LoadAsync(
                    meters.Select(meter => meter.Info().Group),
                    spans.Min(span => span.From) - extraSeconds,
                    spans.Max(span => span.To),
                    cancel
                );
        return new MeterContext(options, rows, await events.CalendarAsync(cancel));
    }

    /// <summary>Fetches the meters' recent readings. Each history is built when the function is called, on the caller's thread.</summary>
    public static async Task<Func<MeterRecord, MeterHistory>> HistoriesAsync(
        Cohort cohort,
        IEnumerable<MeterRecord> meters,
        MeterContext context,
        CancellationToken cancel
    )
    {
        var readingsOf = await cohort.ReadingsAsync(meters, context.SpanOf, cancel);
        return meter => context.HistoryOf(meter, readingsOf(meter));
    }
}
