using System.Text.Json;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Uploads;

namespace LoadForecast.EndToEnd.Tests.Uploads;

/// <summary>What a file replaces is said before it is sent, and when it is taken back.</summary>
public class TakeBackTests(SharedService shared) : IClassFixture<SharedService>
{
    private readonly ApiClient _api = shared.Api;

    [Fact]
    public async Task Only_the_readings_that_are_still_its_own_go_and_what_it_had_replaced_is_named()
    {
        await SendAsync("a", 25, 32, kwh: 1);
        var wrong = await SendAsync("a", 30, 36, kwh: 1000);
        await SendAsync("a", 35, 37, kwh: 2);

        var taken = await TakeBackAsync(wrong);

        Assert.Equal((1, 5 * 24), (taken.Number("meters"), taken.Number("readings")));
        Assert.Equal([("a", Files.Day(30), Files.Day(32))], SpansOf(taken));
        Assert.Equal([.. Enumerable.Repeat(1.0, 5 * 24), .. Enumerable.Repeat(2.0, 2 * 24)], await KwhAsync("a"));
        Assert.All((await _api.GetAsync("meters/a/forecast")).Items("points"), point =>
            Assert.InRange(point.Number("meanKwh"), 0, 5)
        );
    }

    [Fact]
    public async Task Asking_again_takes_nothing_more_and_the_record_keeps_what_was_taken()
    {
        await SendAsync("twice", 0, 2, kwh: 1);
        var wrong = await SendAsync("twice", 1, 3, kwh: 9);
        await TakeBackAsync(wrong);

        Assert.Equal(0, (await TakeBackAsync(wrong)).Number("readings"));

        var record = (await _api.GetAsync($"uploads/{wrong}")).At("takenBack");
        Assert.Equal(
            (48, Files.Day(1), Files.Day(2)),
            (record.Number("readings"), record.Time("replacedFrom"), record.Time("replacedTo"))
        );
    }

    [Fact]
    public async Task A_file_that_was_read_late_counts_as_replaced_all_the_same()
    {
        var earlier = DateTimeOffset.UtcNow;
        var wrong = await SendAsync("late", 0, 3, kwh: 9);
        await shared.Service.IngestLateAsync(
            earlier,
            UploadKind.Readings,
            Files.Header + Files.Rows("late", 1, 2, _ => 1)
        );

        Assert.Equal([("late", Files.Day(1), Files.Day(2))], SpansOf(await TakeBackAsync(wrong)));
    }

    [Fact]
    public async Task A_file_of_many_meters_leaves_its_neighbours_in_the_cohort_alone()
    {
        await SendAsync("neighbour", 0, 2, kwh: 1);
        var rows = Enumerable.Range(0, 12).Select(at => Files.Rows($"many-{at}", 0, 2, _ => 9));
        var wrong = await _api.IngestAsync("readings", Files.Header + string.Concat(rows));

        var taken = await TakeBackAsync(wrong.Text("id"));

        Assert.Equal((12, 12 * 48), (taken.Number("meters"), taken.Number("readings")));
        Assert.Equal(48, (await KwhAsync("neighbour")).Count);
        await _api.RefusedAsync(404, "no-forecast", "GET", "meters/many-11/forecast");
    }

    [Fact]
    public async Task A_lone_row_that_corrected_another_goes_and_its_hour_is_named()
    {
        await SendAsync("hourly", 0, 1, kwh: 1);
        string Row(int hour, double kwh) =>
            $"{Files.Header}hourly,{UnixTime.Format(Files.Day(1) + (hour * 3600))},{kwh}\n";
        await _api.IngestAsync("readings", Row(0, 2));
        await _api.IngestAsync("readings", Row(1, 3));
        var wrong = await _api.IngestAsync("readings", Row(0, 9));

        var taken = await TakeBackAsync(wrong.Text("id"));

        Assert.Equal([("hourly", Files.Day(1), Files.Day(1) + 3600)], SpansOf(taken));
        Assert.Equal([.. Enumerable.Repeat(1.0, 24), 3], await KwhAsync("hourly"));
    }

    [Fact]
    public async Task A_registers_readings_are_worked_out_again_without_its_totals()
    {
        const string Header = "meter_id,timestamp,register_kwh\n";
        await _api.IngestAsync("readings", Header + Files.Rows("register", 0, 2, hour => 5000 + hour));
        var before = await KwhAsync("register");
        var wrong = await _api.IngestAsync(
            "readings",
            Header + Files.Rows("register", 2, 3, hour => 5000 + (2 * hour))
        );
        Assert.True((await KwhAsync("register")).Count > before.Count);

        await TakeBackAsync(wrong.Text("id"));

        Assert.Equal(Enumerable.Repeat(1.0, 47), before);
        Assert.Equal(before, await KwhAsync("register"));
    }

    [Fact]
    public async Task A_meter_forgets_the_wrong_zone_with_the_only_file_that_gave_it()
    {
        var file = Files.Header + Files.Rows("moved", 0, 2, _ => 1).Replace("Z,", ",");
        await TakeBackAsync((await _api.IngestAsync("readings", file, "timeZone=Asia/Tokyo")).Text("id"));

        await _api.IngestAsync("readings", file, "timeZone=Europe/Berlin");

        var meter = await _api.GetAsync("meters/moved");
        Assert.Equal(
            ("Europe/Berlin", 48, Files.Start - 3600),
            (meter.Text("timeZone"), meter.Number("readings"), meter.Time("firstStart"))
        );
    }

    [Fact]
    public async Task It_needs_an_admin_and_an_ingested_file_of_readings()
    {
        var readings = await SendAsync("guarded", 0, 1, kwh: 1);
        var meters = await _api.IngestAsync("meters", "meter_id\nguarded\n");
        var rejected = await _api.IngestAsync("readings", Files.Header + "guarded,soon,1\n");
        var operatorApi = await _api.WithNewKeyAsync(["read", "upload", "operate"]);

        await operatorApi.RefusedAsync(403, "scope-missing", "DELETE", $"uploads/{readings}/readings");
        await _api.RefusedAsync(422, "upload-not-readings", "DELETE", $"uploads/{meters.Text("id")}/readings");
        await _api.RefusedAsync(409, "upload-rejected", "DELETE", $"uploads/{rejected.Text("id")}/readings");
        await _api.RefusedAsync(404, "upload-not-found", "DELETE", "uploads/abc/readings");
        Assert.Equal(24, (await KwhAsync("guarded")).Count);
    }

    [Fact]
    public async Task A_preview_counts_the_readings_that_would_be_replaced_but_only_for_a_caller_who_may_read()
    {
        await SendAsync("previewed", 0, 3, kwh: 1);
        var file =
            Files.Header
            + Files.Rows("previewed", 1, 5, hour => hour < 48 ? 1 : 2)
            + Files.Rows("unborn", 1, 5, _ => 1);

        var replaces = (await _api.PostAsync("previews", new StringContent(file))).At("replaces");

        Assert.Equal((1, 48, 24), (replaces.Number("meters"), replaces.Number("readings"), replaces.Number("changed")));
        Assert.Equal((Files.Day(1), Files.Day(3)), (replaces.Time("start"), replaces.Time("end")));
        var sender = await _api.WithNewKeyAsync(["ingest"]);
        Assert.Equal(
            JsonValueKind.Null,
            (await sender.PostAsync("previews", new StringContent(file))).At("replaces").ValueKind
        );
    }

    [Fact]
    public async Task A_preview_refuses_a_file_without_an_id_whose_name_is_taken_as_its_upload_would_be()
    {
        const string File = "timestamp,kwh\n2024-01-01T00:00:00Z,1\n2024-01-01T01:00:00Z,1\n";
        await _api.IngestAsync("readings", File, "name=export.csv");

        await _api.RefusedAsync(422, "meter-id-needed", "POST", "previews?name=export.csv", new StringContent(File));
    }

    [Theory]
    [InlineData("Europe/Prague", "Europe/Prague")]
    [InlineData("UTC", null)]
    public async Task A_new_meter_takes_the_zone_of_its_mapping_unless_that_is_UTC(string zone, string? taken)
    {
        var id = $"mapped-{zone.Length}";
        var mapping =
            $$"""{"meterColumn": "meter_id", "time": {"columns": ["timestamp"], "zone": "{{zone}}"}, "values": [{"column": "kwh", "unit": "kWh"}]}""";
        await _api.OkAsync("PUT", $"mappings/{id}", new StringContent(mapping));

        await _api.IngestAsync(
            "readings",
            Files.Header + Files.Rows(id, 0, 1, _ => 1).Replace("Z,", ","),
            $"mapping={id}"
        );

        Assert.Equal(taken, (await _api.GetAsync($"meters/{id}")).Text("timeZone"));
    }

    [Fact]
    public async Task Uploads_are_listed_by_state_and_from_a_time()
    {
        await _api.IngestAsync("readings", Files.Header + "old,soon,1\n");
        var from = DateTime.UtcNow;
        var recent = await _api.IngestAsync("readings", Files.Header + "new,soon,1\n");
        await SendAsync("sound", 0, 1, kwh: 1);

        var listed = await _api.ListAsync($"uploads?state=rejected&from={from:O}");

        Assert.Equal([recent.Text("id")], listed.Select(upload => upload.Text("id")));
    }

    private static IEnumerable<(string, long, long)> SpansOf(JsonElement taken) =>
        taken.Items("replaced").Select(span => (span.Text("meterId"), span.Time("start"), span.Time("end")));

    private async Task<string> SendAsync(string id, int fromDay, int toDay, double kwh) =>
        (await _api.IngestAsync("readings", Files.Header + Files.Rows(id, fromDay, toDay, _ => kwh), "unit=kWh")).Text(
            "id"
        );

    private async Task<JsonElement> TakeBackAsync(string upload)
    {
        var taken = await _api.OkAsync("DELETE", $"uploads/{upload}/readings");
        await _api.SettleAsync();
        return taken;
    }

    private async Task<List<double>> KwhAsync(string id) =>
        (await _api.GetAsync($"meters/{id}/readings")).Items("points").ConvertAll(point => point.Number("kwh"));
}
