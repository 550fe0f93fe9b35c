using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace LoadForecast.EndToEnd.Tests;

public class TelemetryTests
{
    [Fact]
    public async Task One_trace_follows_an_upload_to_its_forecasts_and_names_no_meter_or_file()
    {
        var (spans, measured) = (new ConcurrentQueue<Activity>(), new ConcurrentDictionary<string, bool>());
        using var traces = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "LoadForecast",
            Sample = (ref _) => ActivitySamplingResult.AllDataAndRecorded,
            ActivityStopped = spans.Enqueue,
        };
        ActivitySource.AddActivityListener(traces);
        using var metrics = new MeterListener
        {
            InstrumentPublished = (instrument, listener) => listener.EnableMeasurementEvents(instrument),
        };
        metrics.SetMeasurementEventCallback<long>(
            (instrument, value, _, _) =>
                measured.AddOrUpdate(instrument.Name, value > 0, (_, before) => before || value > 0)
        );
        metrics.Start();
        await using var service = await TestService.StartAsync();

        var id = await service.Api.UploadAsync(
            "readings",
            Files.Header + Files.Rows("12 Secret Street", 0, 3, _ => 1),
            "name=Ms%20Secret.csv"
        );
        await service.Api.SettleAsync();

        var trace = spans.Single(span => Equals(span.GetTagItem("loadforecast.upload"), id)).TraceId;
        await Eventually.TrueAsync(
            () => spans.Any(span => span.TraceId == trace && span.OperationName == "totals"),
            "the last span"
        );
        var ours = spans.Where(span => span.TraceId == trace).OrderBy(span => span.StartTimeUtc).ToList();
        Assert.Equal(["upload", "ingest", "forecast", "totals"], ours.Select(span => span.OperationName).Distinct());
        Assert.DoesNotContain("Secret", string.Concat(ours.SelectMany(span => span.TagObjects)) + service.Log);
        Assert.All((string[])["uploads", "fits", "forecasts", "storage.requests"], name =>
            Assert.True(measured[$"loadforecast.{name}"])
        );
    }
}
