using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Output;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Meters;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Upgrades;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Forecasts;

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
            var table = query.Table(ForecastTable.MeterColumn);
            return wantsParquet
                ? Results.Stream(
                    body => ForecastParquet.WriteAsync(table, all, body, call.Cancel),
                    ForecastParquet.ContentType,
                    "forecasts.parquet"
                )
                : Results.Stream(
                    body => ForecastCsv.WriteAsync(table, all, body, call.Cancel),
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

    private async IAsyncEnumerable<List<ForecastRows>> BatchesAsync(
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
            var batch = new List<ForecastRows>();
            foreach (
                var stored in listed
                    .Where(meter => rows.ContainsKey(meter.Record.Id))
                    .Select(meter => ServedLayouts.ReadForecast(rows[meter.Record.Id].Data))
            )
            {
                var reconciled = await served.ReconciledAsync(stored, cancel);
                var forecast = ForecastFinder.ShownTo(call.Caller, reconciled).AsServed(query.WithEvents);
                var points = query.PointsOf(forecast, LocalCalendar.For(stored.Subject));
                batch.Add(new ForecastRows(stored.Subject.Id, forecast.Origin, forecast.Model, points));
            }

            yield return batch;
        }
    }
}
