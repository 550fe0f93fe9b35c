using LoadForecast.Core.Series;
using LoadForecast.Formats.Output;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Meters;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Meters;

/// <summary>A meter's stored readings.</summary>
internal sealed class ReadingFunctions(Gate gate, VisibleMeters meters, ForecastQueue forecastQueue, TimeProvider clock)
{
    public const int MostDays = 732;

    private const long LongestSpan = (long)MostDays * UnixTime.Day;

    [Function(nameof(GetReadings))]
    public Task<IResult> GetReadings(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "meters/{id}/readings")] HttpRequest request
    ) => gate.RunAsync(request, MeterRoutes.GetReadings, GetAsync);

    [Function(nameof(DeleteReadings))]
    public Task<IResult> DeleteReadings(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "meters/{id}/readings")] HttpRequest request
    ) => gate.RunAsync(request, MeterRoutes.DeleteReadings, DeleteAsync);

    /// <summary>An end that is left open reaches as far as the readings do, within the longest span.</summary>
    private static (long From, long To) SpanOf(MeterRecord meter, long? from, long? to)
    {
        var first = meter.FirstStart() ?? 0;
        var last = meter.End() ?? 0;
        if (from is { } start)
        {
            var furthest = Math.Min(last, Math.Max(start, first) + LongestSpan);
            return (start, to ?? Math.Max(start, furthest));
        }

        var end = to ?? last;
        var earliest = Math.Max(first, Math.Min(end, last) - LongestSpan);
        return (Math.Min(end, earliest), end);
    }

    private async Task<IResult> GetAsync(ApiCall call)
    {
        var from = MeterRoutes.From.In(call);
        var to = MeterRoutes.To.In(call);
        if (to - from is < 0 or > LongestSpan)
        {
            throw ApiException.BadParameter("to", $"after 'from', by at most {MostDays} days");
        }

        var (cohort, meter) = await meters.NamedAsync(call);
        var span = SpanOf(meter, from, to);
        var readingsOf = await cohort.ReadingsAsync([meter], _ => span, call.Cancel);
        var points = readingsOf(meter).Where(reading => reading.Start >= span.From).Select(reading => reading.ToWire());
        if (call.WantsCsv)
        {
            return Revalidated.Csv(call, ReadingCsv.Of(ForecastTable.MeterColumn, meter.Id, points));
        }

        return ApiJson.Reply(
            new Wire.MeterReadings
            {
                MeterId = meter.Id,
                From = ApiJson.Time(span.From),
                To = ApiJson.Time(span.To),
                Points = [.. points],
            }
        );
    }

    private async Task<IResult> DeleteAsync(ApiCall call)
    {
        var deletion = new ReadingDeletion(
            MeterRoutes.DeleteFrom.In(call)!.Value,
            MeterRoutes.DeleteTo.In(call)!.Value,
            clock.GetUtcNow().UtcTicks
        );
        if (deletion.To <= deletion.From)
        {
            throw ApiException.BadParameter("to", "after 'from'");
        }

        var (cohort, meter) = await meters.NamedAsync(call);
        await ReadingRemoval.DeleteAsync(cohort, meter.Id, deletion, CancellationToken.None);
        await forecastQueue.EnqueueAsync([cohort.Number], CancellationToken.None);
        return Results.NoContent();
    }
}
