using System.Runtime.CompilerServices;
using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Meters;
using LoadForecast.Storage.Meters;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Forecasts;

internal sealed record ExportedForecast(string MeterId, MeterForecast Forecast, List<ForecastPeriod> Points);

/// <summary>Every forecast in one reply, written as it is read, a few hundred meters at a time.</summary>
internal sealed class ExportFunctions(Gate gate, VisibleMeters meters, Fleet fleet, ServedForecasts served)
{
    [Function(nameof(ExportForecasts))]
    public Task<IResult> ExportForecasts(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "forecasts")] HttpRequest request
    ) => gate.RunAsync(request, ForecastRoutes.ExportForecasts, async call =>
        {
            var query = ForecastQuery.Of(call, ForecastQuery.AllHours);
            var accepted = call.Prefers(ForecastParquet.ContentType) ? ExportFormat.Parquet : ExportFormat.Csv;
            var wantsParquet = (ForecastRoutes.Format.In(call) ?? accepted) == ExportFormat.Parquet;

            // The first batch is read before the reply begins, so that an outage is still a 503. A later one cuts the
            // reply short, visibly.
            var batches = BatchesAsync(call, query, call.Cancel).GetAsyncEnumerator(call.Cancel);
            var all = ContinueAsync(batches, await batches.MoveNextAsync());
            return wantsParquet
                ? Results.Stream(
                    body => ForecastParquet.WriteAsync(all, query.FurtherColumns, body, call.Cancel),
                    ForecastParquet.ContentType,
                    "forecasts.parquet"
                )
                : Results.Stream(
                    body => ForecastCsv.WriteAsync(all, query.FurtherColumns, body, call.Cancel),
                    ForecastCsv.ContentType,
                    "forecasts.csv"
                );
        });

    private static async IAsyncEnumerable<T> ContinueAsync<T>(IAsyncEnumerator<T> begun, bool more)
    {
        await using (begun)
        {
            for (; more; more = await begun.MoveNextAsync())
            {
                yield return begun.Current;
            }
        }
    }

    private async IAsyncEnumerable<List<ExportedForecast>> BatchesAsync(
        ApiCall call,
        ForecastQuery query,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        await foreach (
            var listed in meters.ListAsync(call, MeterRoutes.Group.In(call)).Chunk(MeterDirectory.CohortSize)
        )
        {
            var cohorts = await Task.WhenAll(
                listed
                    .GroupBy(meter => meter.Cohort.Number, meter => meter.Record.Id)
                    .Select(ids => fleet.Cohort(ids.Key).ForecastRowsAsync(ids, cancel))
            );
            var rows = cohorts.SelectMany(found => found).ToDictionary();
            var batch = new List<ExportedForecast>();
            foreach (
                var stored in listed
                    .Where(meter => rows.ContainsKey(meter.Record.Id))
                    .Select(meter => ForecastRecord.Decode(rows[meter.Record.Id].Data))
            )
            {
                var forecast = await served.OfAsync(stored, cancel);
                batch.Add(
                    new ExportedForecast(
                        stored.Meter.Id,
                        forecast,
                        query.PointsOf(forecast, LocalCalendar.For(stored.Meter))
                    )
                );
            }

            yield return batch;
        }
    }
}
