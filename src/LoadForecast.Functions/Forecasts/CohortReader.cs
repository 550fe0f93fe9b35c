using System.Runtime.InteropServices;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Upgrades;

namespace LoadForecast.Functions.Forecasts;

/// <summary>
/// Loads the histories, fits and forecasts of some of a cohort's meters, and as little else as it can.
/// </summary>
/// <param name="rows">All the cohort's meters, in the order of their keys.</param>
internal sealed class CohortReader(Cohort cohort, List<MeterRecord> rows, MeterContext context, MeterFailures failures)
{
    /// <summary>A request costs about as much as this many rows, so nearer meters are read by one range.</summary>
    private const int LargestGap = 10;

    private readonly Dictionary<string, Decoder> _fetched = [];
    private readonly HashSet<string> _expected = [];

    /// <param name="fit">Null leaves the meter without one.</param>
    private delegate LoadedMeter Decoder(Row? fit);

    /// <summary>Meters that will be asked for later. They are fetched with the next, in the same ranges.</summary>
    public void Expect(IEnumerable<string> ids) => _expected.UnionWith(ids);

    /// <summary>A meter whose stored data is damaged is noted in the failures, and left out.</summary>
    /// <param name="withFits">False leaves each fit null.</param>
    public async Task<List<LoadedMeter>> LoadAsync(IEnumerable<string> ids, bool withFits, CancellationToken cancel)
    {
        var wanted = ids.ToHashSet();
        var unfetched = wanted.Concat(_expected).Except(_fetched.Keys).ToHashSet();
        _expected.Clear();
        var fetching = Task.WhenAll(NeighbouringRuns(unfetched).Select(run => FetchAsync(run, cancel)));
        var fitting = Task.WhenAll(NeighbouringRuns(withFits ? wanted : []).Select(run => FitsAsync(run, cancel)));
        await Task.WhenAll(fetching, fitting);
        foreach (var (id, decoder) in (await fetching).SelectMany(run => run))
        {
            _fetched[id] = decoder;
        }

        var fits = (await fitting).SelectMany(run => run).ToDictionary();
        List<string> inOrder = [.. rows.Select(row => row.Id).Where(wanted.Contains)];
        var loaded = failures.TryEach(inOrder, id => id, id => _fetched[id](fits.GetValueOrDefault(id)), cancel);
        inOrder.ForEach(id => _fetched.Remove(id));
        return loaded;
    }

    private List<List<MeterRecord>> NeighbouringRuns(HashSet<string> ids)
    {
        var runs = new List<List<MeterRecord>>();
        var lastPlace = -1;
        foreach (var (place, meter) in rows.Index().Where(row => ids.Contains(row.Item.Id)))
        {
            if (runs.Count == 0 || place - lastPlace > LargestGap)
            {
                runs.Add([]);
            }

            runs[^1].Add(meter);
            lastPlace = place;
        }

        return runs;
    }

    private Task<Dictionary<string, Row>> FitsAsync(List<MeterRecord> meters, CancellationToken cancel) =>
        cohort.FitRowsAsync(meters.Where(meter => meter.Fit is not null).Select(meter => meter.Id), cancel);

    private async Task<Dictionary<string, Decoder>> FetchAsync(List<MeterRecord> meters, CancellationToken cancel)
    {
        var forecast = meters.Where(meter => meter.Forecast?.Origin is not null);
        var forecasting = cohort.ForecastRowsAsync(forecast.Select(meter => meter.Id), cancel);
        var reading = cohort.ReadingsAsync(meters, context.SpanOf, cancel);
        await Task.WhenAll(forecasting, reading);
        var forecasts = await forecasting;
        var readingsOf = await reading;

        LoadedMeter Decode(MeterRecord meter, Row? fit)
        {
            var state = new MeterState(FitIn(fit), ForecastIn(forecasts.GetValueOrDefault(meter.Id)), meter.Live);
            var readings = readingsOf(meter);
            var history = context.HistoryOf(meter, readings).WithParts(CollectionsMarshal.AsSpan(readings));
            return new LoadedMeter(history, state) { HasReadings = meter.Months.Length > 0 };
        }

        return meters.ToDictionary(meter => meter.Id, Decoder (meter) => fit => Decode(meter, fit));
    }

    private static FittedMeter? FitIn(Row? row) => row is null ? null : FittedMeter.FromBytes(row.Data);

    private static MeterForecast? ForecastIn(Row? row) =>
        row is null ? null : ServedLayouts.ReadForecast(row.Data).Forecast;
}
