using LoadForecast.EndToEnd.Tests.DemandResponse;
using LoadForecast.Storage.Uploads;
using static LoadForecast.EndToEnd.Tests.DemandResponse.Programme;

namespace LoadForecast.EndToEnd.Tests.Uploads;

/// <summary>A deletion beats every upload that came before it, and leaves nothing of a meter in their records.</summary>
public class DeletionTests(SharedService shared) : IClassFixture<SharedService>
{
    private readonly TestService _service = shared.Service;
    private readonly ApiClient _api = shared.Api;

    [Fact]
    public async Task An_event_that_is_deleted_just_after_its_file_was_accepted_stays_deleted()
    {
        await _api.OkAsync("PUT", "meters/raced", new { });
        foreach (var day in Enumerable.Range(100, 5))
        {
            var route = await _api.CallAsync(day, ["raced"]);
            await _api.UploadAsync("events", EventsOf(day, "raced"));
            await _api.OkAsync("DELETE", route);
            await _api.SettleAsync();

            Assert.Empty(await CalledOnAsync(day));
        }
    }

    [Fact]
    public async Task A_late_file_brings_back_no_call_of_a_deleted_event_but_keeps_its_other_rows()
    {
        await _api.IngestAsync("meters", "meter_id\none\ntwo\n");
        var sentAt = DateTimeOffset.UtcNow;
        await _api.OkAsync("DELETE", await _api.CallAsync(110, ["one", "two"]));

        var upload = await _service.IngestLateAsync(sentAt, UploadKind.Events, EventsOf(110, "one", "two", "three"));

        Assert.Equal(["three"], await CalledOnAsync(110));
        Assert.Equal("event-deleted", Assert.Single(upload.Items("warnings")).Text("code"));
    }

    [Fact]
    public async Task A_late_file_leaves_alone_an_event_that_was_called_again_after_its_deletion()
    {
        await _api.OkAsync("PUT", "meters/again", new { });
        var sentAt = DateTimeOffset.UtcNow;
        await _api.OkAsync("DELETE", await _api.CallAsync(120, ["again"]));
        var route = await _api.CallAsync(120, ["again"], strategy: "mild");

        await _service.IngestLateAsync(sentAt, UploadKind.Events, EventsOf(120, "again"));

        Assert.Equal("mild", (await _api.GetAsync(route)).Items("strategies").Single().GetString());
    }

    [Fact]
    public async Task A_file_that_is_sent_after_the_deletion_brings_the_event_back()
    {
        await _api.OkAsync("PUT", "meters/back", new { });
        await _api.OkAsync("DELETE", await _api.CallAsync(130, ["back"]));

        await _api.IngestAsync("events", EventsOf(130, "back"));

        Assert.Equal(["back"], await CalledOnAsync(130));
    }

    [Fact]
    public async Task No_earlier_file_of_any_kind_brings_back_an_erased_meter()
    {
        await _api.OkAsync("PUT", "meters/erased", new { });
        var sentAt = DateTimeOffset.UtcNow;
        await _api.OkAsync("DELETE", "meters/erased");

        await _service.IngestLateAsync(sentAt, UploadKind.Events, EventsOf(140, "erased"));
        await _service.IngestLateAsync(sentAt, UploadKind.Meters, "meter_id,group\nerased,north\n");
        await _service.IngestLateAsync(sentAt, UploadKind.Readings, Spiked("erased"));

        Assert.Empty(await CalledOnAsync(140));
        await _api.RefusedAsync(404, "meter-not-found", "GET", "meters/erased");
    }

    [Fact]
    public async Task A_meter_that_is_erased_before_its_first_file_is_read_never_appears()
    {
        var sentAt = DateTimeOffset.UtcNow;
        await _api.RefusedAsync(404, "meter-not-found", "DELETE", "meters/unborn");

        var upload = await _service.IngestLateAsync(sentAt, UploadKind.Readings, Spiked("unborn"));

        await _api.RefusedAsync(404, "meter-not-found", "GET", "meters/unborn");
        Assert.DoesNotContain("987.654", upload.ToString());
    }

    [Fact]
    public async Task Erasing_a_meter_takes_its_readings_out_of_warnings_and_leaves_those_of_others()
    {
        var both = await _api.IngestAsync(
            "readings",
            Spiked("m-1") + Files.Rows("m-10", 0, 20, hour => hour == 99 ? 876.543 : 0.5)
        );
        Assert.Contains("987.654", both.ToString());

        await _api.OkAsync("DELETE", "meters/m-1");

        var after = (await _api.GetAsync($"uploads/{both.Text("id")}")).ToString();
        Assert.DoesNotContain("987.654", after);
        Assert.Contains("876.543", after);
    }

    [Fact]
    public async Task Erasing_a_meter_clears_the_totals_and_the_quoted_cells_of_its_own_files()
    {
        var own = await _api.IngestAsync("readings", Spiked("alone"));
        var refused = await _api.IngestAsync(
            "readings",
            "timestamp,kwh\n2024-01-01T00:00:00Z,1\n2024-01-01T01:00:00Z,4.321x\n2024-01-01T02:00:00Z,1\n",
            "meterId=alone"
        );
        Assert.Contains("4.321", refused.At("reason").ToString());

        await _api.OkAsync("DELETE", "meters/alone");

        Assert.Equal("", (await _api.GetAsync($"uploads/{own.Text("id")}")).At("importKwh").ToString());
        Assert.DoesNotContain("4.321", (await _api.GetAsync($"uploads/{refused.Text("id")}")).At("reason").ToString());
    }

    private static string Spiked(string id) =>
        Files.Header + Files.Rows(id, 0, 20, hour => hour == 100 ? 987.654 : 0.5);

    private static string EventsOf(int day, params string[] ids) =>
        "start,end,strategy,meter_id\n" + string.Concat(ids.Select(id => $"{Start(day)},{End(day)},deep,{id}\n"));

    private async Task<IEnumerable<string>> CalledOnAsync(int day) =>
        (await _api.ListAsync($"events?from={Start(day)}&to={End(day)}"))
            .SelectMany(called => called.Items("targets"))
            .Select(target => target.Text("meterId"));
}
