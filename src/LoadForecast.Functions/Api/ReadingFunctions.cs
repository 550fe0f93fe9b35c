using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Pipeline;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Meters;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Api;

/// <summary>A meter's stored readings.</summary>
internal sealed class ReadingFunctions(Gate gate, VisibleMeters meters, ForecastQueue forecastQueue, TimeProvider clock)
{
    public const int MostDays = 732;

    private const long LongestSpan = (long)MostDays * UnixTime.Day;

    [Function(nameof(GetReadings))]
    public Task<IResult> GetReadings(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "meters/{id}/readings")] HttpRequest request
    ) => gate.ReadMetersAsync(request, GetAsync);

    [Function(nameof(DeleteReadings))]
    public Task<IResult> DeleteReadings(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "meters/{id}/readings")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Admin, DeleteAsync);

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

    private static long RequiredTime(ApiCall call, string name) =>
        call.Time(name)
        ?? throw ApiException.BadParameter(name, "given: readings are deleted only between 'from' and 'to'");

    private async Task<IResult> GetAsync(ApiCall call)
    {
        var from = call.Time("from");
        var to = call.Time("to");
        if (to - from is < 0 or > LongestSpan)
        {
            throw ApiException.BadParameter("to", $"after 'from', by at most {MostDays} days");
        }

        var (cohort, meter) = await meters.NamedAsync(call);
        var span = SpanOf(meter, from, to);
        var readingsOf = await cohort.ReadingsAsync([meter], _ => span, call.Cancel);
        var points = readingsOf(meter).Where(reading => reading.Start >= span.From).Select(ReadingView.Of);
        return ApiJson.Reply(new ReadingsView(meter.Id, ApiJson.Time(span.From), ApiJson.Time(span.To), points));
    }

    private async Task<IResult> DeleteAsync(ApiCall call)
    {
        var deletion = new ReadingDeletion(
            RequiredTime(call, "from"),
            RequiredTime(call, "to"),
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

    private sealed record ReadingsView(
        string MeterId,
        DateTimeOffset From,
        DateTimeOffset To,
        IEnumerable<ReadingView> Points
    );
}
