using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>Works on stored meters a cohort at a time, so that only one cohort's readings are ever in memory.</summary>
internal sealed class LoadReader(EventStore events, WeatherStore weather)
{
    /// <summary>The readings that a prediction needs: from the baseline days of its oldest past event, within a limit, to the start.</summary>
    public static Func<MeterRecord, DemandEvent[], Period> Before(Period period, int mostEvents, int mostDays) =>
        (meter, calls) =>
        {
            var end = Math.Min(period.Start, meter.ImportEnd() ?? 0);
            var oldest = calls
                .Where(called => called.End <= end)
                .DistinctBy(Period.Of)
                .TakeLast(mostEvents)
                .FirstOrDefault()
                ?.Start
                ?? end;
            return new Period(
                Math.Max(
                    end - ((long)mostDays * UnixTime.Day),
                    oldest - ((DayRule.Default.LookbackDays + 1L) * UnixTime.Day)
                ),
                end
            );
        };

    /// <summary>The readings that a settlement needs: so many days before the event, and the day after it.</summary>
    public static Func<MeterRecord, DemandEvent[], Period> Around(Period period, int days) =>
        (_, _) => new Period(period.Start - ((days + 2L) * UnixTime.Day), period.End + UnixTime.Day);

    /// <param name="spanOf">The readings to fetch, given a meter and its events.</param>
    /// <param name="work">Called on several threads.</param>
    /// <returns>The results, in the order of the meters.</returns>
    public async Task<List<T>> MapAsync<T>(
        IReadOnlyList<PlacedMeter> meters,
        Period period,
        Func<MeterRecord, DemandEvent[], Period> spanOf,
        Func<MeterLoad, T> work,
        CancellationToken cancel,
        bool withWeather = false
    )
    {
        var calendar = await events.CalendarAsync(cancel);
        var spans = meters.ToDictionary(
            meter => meter.Record.Id,
            meter => spanOf(meter.Record, calendar.For(meter.Record.Info()))
        );
        var known =
            withWeather && meters.Count > 0
                ? (
                    await weather.LoadAsync(
                        meters.Select(meter => meter.Record.Info().AsOf(period.Start).Group),
                        Math.Max(0, spans.Values.Min(span => span.Start)),
                        period.End,
                        cancel
                    )
                ).Weather
                : null;
        var (results, intervals) = (new T[meters.Count], 0L);
        foreach (var cohort in meters.Index().GroupBy(meter => meter.Item.Cohort.Number))
        {
            var readingsOf = await cohort
                .First()
                .Item.Cohort.ReadingsAsync(
                    cohort.Select(meter => meter.Item.Record),
                    meter => (spans[meter.Id].Start, spans[meter.Id].End),
                    cancel
                );
            Parallel.ForEach(
                cohort,
                new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount, CancellationToken = cancel },
                meter =>
                {
                    var info = meter.Item.Record.Info().AsOf(period.Start);
                    var load = new MeterLoad(info, [.. readingsOf(meter.Item.Record)], calendar.For(info), known);
                    Interlocked.Add(ref intervals, load.Obstacle(period) is null ? load.IntervalsOf(period).Count : 0);
                    results[meter.Index] = work(load);
                }
            );
            if (intervals > ResponseLimits.Intervals)
            {
                throw ResponseLimits.Exceeded(
                    $"The meters have over {ResponseLimits.Intervals:N0} intervals in that time between them. Take fewer meters, or a shorter event."
                );
            }
        }

        return [.. results];
    }
}
