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

    /// <summary>A meter whose stored data is damaged is noted in the failures, and left out.</summary>
    /// <param name="withFits">False leaves each fit null.</param>
    public async Task<List<LoadedMeter>> LoadAsync(IEnumerable<string> ids, bool withFits, CancellationToken cancel)
    {
        var runs = await Task.WhenAll(NeighbouringRuns([.. ids]).Select(run => FetchAsync(run, withFits, cancel)));
        var fetched = runs.SelectMany(run => run).ToList();
        return failures.TryEach(fetched, meter => meter.Id, meter => meter.Decode(), cancel);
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

    private async Task<List<(string Id, Func<LoadedMeter> Decode)>> FetchAsync(
        List<MeterRecord> meters,
        bool withFits,
        CancellationToken cancel
    )
    {
        var fitted = meters.Where(meter => withFits && meter.Fit is not null);
        var forecast = meters.Where(meter => meter.Forecast?.Origin is not null);
        var fitting = cohort.FitRowsAsync(fitted.Select(meter => meter.Id), cancel);
        var forecasting = cohort.ForecastRowsAsync(forecast.Select(meter => meter.Id), cancel);
        var reading = cohort.ReadingsAsync(meters, context.SpanOf, cancel);
        await Task.WhenAll(fitting, forecasting, reading);
        var fits = await fitting;
        var forecasts = await forecasting;
        var readingsOf = await reading;

        LoadedMeter Decode(MeterRecord meter)
        {
            var state = new MeterState(
                FitIn(fits.GetValueOrDefault(meter.Id)),
                ForecastIn(forecasts.GetValueOrDefault(meter.Id)),
                meter.Live
            );
            var readings = readingsOf(meter);
            var history = context.HistoryOf(meter, readings).WithParts(CollectionsMarshal.AsSpan(readings));
            return new LoadedMeter(history, state) { HasReadings = meter.Months.Length > 0 };
        }

        return meters.ConvertAll(meter => (meter.Id, (Func<LoadedMeter>)(() => Decode(meter))));
    }

    private static FittedMeter? FitIn(Row? row) => row is null ? null : FittedMeter.FromBytes(row.Data);

    private static MeterForecast? ForecastIn(Row? row) =>
        row is null ? null : ServedLayouts.ReadForecast(row.Data).Forecast;
}
