using System.Net;
using System.Text.Json;
using LoadForecast.Storage.Work;

namespace LoadForecast.EndToEnd.Tests.DemandResponse;

/// <summary>Here an event of more than two meters is large, and things change between its report and its answer.</summary>
public sealed class OutdatedReportTests : IAsyncLifetime
{
    private TestService _service;
    private string _settlement;

    private ApiClient Api => _service.Api;

    public async ValueTask InitializeAsync()
    {
        _service = await TestService.StartAsync(("LargeEventMeters", "2"));
        await Api.EnrolAsync(
            "many",
            [.. Enumerable.Range(1, 5).Select(number => ($"m{number}", 2.0))],
            isCalled: false
        );
        _settlement = $"{await Api.CallAsync(32, group: "many")}/settlement";
    }

    public ValueTask DisposeAsync() => _service.DisposeAsync();

    [Fact]
    public async Task A_meter_that_has_left_the_keys_group_is_not_shown()
    {
        var limited = await Api.WithNewKeyAsync(["read"], ["many"]);
        await LetTheQueueReportAsync(limited);

        await Api.OkAsync("PUT", "meters/m3", new { group = "elsewhere" });

        Assert.Equal(
            ["m1", "m2", "m4", "m5"],
            (await limited.GetAsync(_settlement)).Items("meters").Select(meter => meter.Text("meterId"))
        );
    }

    [Fact]
    public async Task The_first_answer_has_a_correction_that_came_after_the_report()
    {
        await LetTheQueueReportAsync(Api);

        await CorrectAsync("m1");

        var answer = await Api.GetAsync(_settlement);
        Assert.Equal(18, answer.Items("meters")[0].Number("actualKwh"), 0.001);
        Assert.False(answer.At("provisional").GetBoolean());
    }

    [Fact]
    public async Task After_many_corrections_the_first_answer_is_provisional_and_the_next_is_made_anew()
    {
        await LetTheQueueReportAsync(Api);

        await CorrectAsync("m1", "m2", "m3");

        var first = await Api.GetAsync(_settlement);
        Assert.True(first.At("provisional").GetBoolean());
        Assert.Contains(first.Items("meters")[0].Items("notes"), note => note.Text("code") == "outdated");

        await LetTheQueueReportAsync(Api);
        var next = await Api.GetAsync(_settlement);
        Assert.Equal(
            (JsonValueKind.False, 18),
            (next.At("provisional").ValueKind, next.Items("meters")[2].Number("actualKwh"))
        );
    }

    private Task<JsonElement> CorrectAsync(params string[] ids) =>
        Api.IngestAsync("readings", Files.Header + string.Concat(ids.Select(id => Files.Rows(id, 32, 33, _ => 9))));

    private async Task LetTheQueueReportAsync(ApiClient caller)
    {
        using var begun = await caller.SendAsync("GET", _settlement);
        Assert.Equal(HttpStatusCode.Accepted, begun.StatusCode);
        await Eventually.GetAsync(
            () =>
                _service
                    .Get<WorkLedger>()
                    .ListAsync(default)
                    .AnyAsync(work => work.Key.Kind == WorkKind.Report)
                    .AsTask(),
            isBusy => !isBusy,
            "the report"
        );
    }
}
