using System.Collections.Concurrent;
using LoadForecast.Core.Models.Regression;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.Forecasts;

/// <summary>
/// Loads years of readings and weather for the few meters whose fit asks for them. Safe to share between threads.
/// </summary>
internal sealed class LongHistoryReader(Cohort cohort, List<MeterRecord> rows, ContextLoader contexts)
{
    private const long Span = (long)SeasonalRegression.HistoryDays * UnixTime.Day;

    private readonly ConcurrentDictionary<string, Lazy<Task<MeterContext>>> _contextByGroup = new();

    public async Task<MeterHistory> LoadAsync(string id, CancellationToken cancel)
    {
        var meter = rows.First(row => row.Id == id);
        var end = meter.HistoryEnd() ?? 0;
        var readingsOf = await cohort.ReadingsAsync([meter], _ => (end - Span, end), cancel);
        var context = await ContextOfAsync(meter.Info().Group, cancel);
        return context.HistoryOf(meter, readingsOf(meter));
    }

    private Task<MeterContext> ContextOfAsync(string? group, CancellationToken cancel)
    {
        Task<MeterContext> LoadContextAsync() =>
            contexts.LoadAsync(rows.FindAll(row => row.Info().Group == group), cancel, extraSeconds: Span);

        return _contextByGroup.GetOrAdd(group ?? "", _ => new(LoadContextAsync)).Value;
    }
}
