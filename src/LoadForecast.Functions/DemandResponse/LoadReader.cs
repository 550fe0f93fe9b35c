using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Storage;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>Works on stored meters a cohort at a time, so that only one cohort's readings are ever in memory.</summary>
internal sealed class LoadReader(EventStore events, WeatherStore weather, NetworkStore network)
{
    /// <summary>
    /// The readings that a prediction needs: from the baseline days of its oldest past event, within a limit, to the
    /// start.
    /// </summary>
    public static Func<MeterRecord, DemandEvent[], Period> Before(Period period, int mostEvents, int mostDays) =>
        (meter, calls) =>
        {
            var end = Math.Min(period.Start, meter.ImportEnd() ?? 0);
            var past = calls.Where(called => called.End <= end).DistinctBy(Period.Of).TakeLast(mostEvents);
            var oldestStart = past.FirstOrDefault()?.Start ?? end;
            var firstBaselineDay = oldestStart - ((DayRule.Default.LookbackDays + 1L) * UnixTime.Day);
            return new Period(Math.Max(end - ((long)mostDays * UnixTime.Day), firstBaselineDay), end);
        };

    /// <summary>The readings that a settlement needs: so many days before the event, and the day after it.</summary>
    public static Func<MeterRecord, DemandEvent[], Period> Around(Period period, int days) =>
        (_, _) => new Period(period.Start - ((days + 2L) * UnixTime.Day), period.End + UnixTime.Day);

    public async Task<EventCalendar> CalendarAsync(IEnumerable<PlacedMeter> meters, CancellationToken cancel) =>
        await events.CalendarAsync(
            [.. meters.Select(meter => meter.Record.Info())],
            await network.RecentTreeAsync(),
            cancel
        );

    /// <summary>Those of some meters whose own events pass a test.</summary>
    public IAsyncEnumerable<PlacedMeter> WhereEventsAsync(
        IAsyncEnumerable<PlacedMeter> meters,
        Func<DemandEvent[], bool> passes
    )
    {
        async ValueTask<IEnumerable<PlacedMeter>> PassingAsync(PlacedMeter[] some, CancellationToken cancel)
        {
            var calendar = await CalendarAsync(some, cancel);
            return some.Where(meter => passes(calendar.For(meter.Record.Info())));
        }

        return meters.Chunk(100).SelectMany(PassingAsync);
    }

    /// <param name="spanOf">The readings to fetch, given a meter and its events.</param>
    /// <param name="withWeather">Weather is loaded only for work that uses it.</param>
    /// <param name="work">Called on several threads.</param>
    /// <returns>The results, in the order of the meters.</returns>
    public async Task<List<T>> MapAsync<T>(
        IReadOnlyList<PlacedMeter> meters,
        Period period,
        Func<MeterRecord, DemandEvent[], Period> spanOf,
        bool withWeather,
        Func<MeterLoad, T> work,
        CancellationToken cancel
    )
    {
        var calendar = await CalendarAsync(meters, cancel);

        var calls = meters.ToDictionary(
            meter => meter.Record.Id,
            meter => calendar.WithLateLeavesFor(meter.Record.Info())
        );
        var spans = meters.ToDictionary(
            meter => meter.Record.Id,
            meter => spanOf(meter.Record, Array.FindAll(calls[meter.Record.Id], call => call.IsStanding()))
        );
        var known = withWeather && meters.Count > 0 ? await WeatherAsync(meters, spans.Values, period, cancel) : null;

        var results = new T[meters.Count];
        var intervals = 0L;

        foreach (var inCohort in meters.Index().GroupBy(meter => meter.Item.Cohort.Number))
        {
            var cohort = inCohort.First().Item.Cohort;
            var records = inCohort.Select(meter => meter.Item.Record);
            var readingsOf = await cohort.ReadingsAsync(
                records,
                meter => (spans[meter.Id].Start, spans[meter.Id].End),
                cancel
            );
            Parallel.ForEach(inCohort, AtOnce.AllCores(cancel), meter =>
            {
                var info = meter.Item.Record.Info();
                var load = new MeterLoad(
                    info.AsOf(period.Start),
                    [.. readingsOf(meter.Item.Record)],
                    calls[info.Id],
                    known
                );
                Interlocked.Add(ref intervals, load.Obstacle(period) is null ? load.IntervalsOf(period).Count : 0);
                results[meter.Index] = work(load);
            });
            if (intervals > ResponseLimits.Intervals)
            {
                throw new LimitExceededException(
                    $"The meters have over {ResponseLimits.Intervals:N0} intervals in that time between them. "
                        + "Take fewer meters, or a shorter event."
                );
            }
        }

        return [.. results];
    }

    private async Task<Weather> WeatherAsync(
        IEnumerable<PlacedMeter> meters,
        IEnumerable<Period> spans,
        Period period,
        CancellationToken cancel
    )
    {
        var from = spans.Where(span => span.End > 0).Select(span => span.Start).Append(period.Start).Min();
        var infos = meters.Select(meter => meter.Record.Info().AsOf(period.Start)).ToList();
        var tree = await network.RecentTreeAsync();
        return (await weather.LoadAsync(infos, tree, Math.Max(0, from), period.End + UnixTime.Day, cancel)).Weather;
    }
}
