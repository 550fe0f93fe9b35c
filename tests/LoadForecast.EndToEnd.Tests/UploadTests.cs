using System.IO.Compression;
using System.Text;

namespace LoadForecast.EndToEnd.Tests;

public class UploadTests(SharedService shared) : IClassFixture<SharedService>
{
    private readonly ApiClient _api = shared.Api;

    [Fact]
    public async Task A_bad_file_is_rejected_with_where_and_why_and_changes_nothing()
    {
        var upload = await _api.IngestAsync(
            "readings",
            Files.Header + Files.Rows("untouched", 0, 2, _ => 1) + "untouched,2024-01-03T00:00:00Z,lots\n"
        );

        Assert.Equal("rejected", upload.Text("state"));
        Assert.Equal((50, "lots"), (upload.Number("reason.line"), upload.Text("reason.found")));
        Assert.Contains("kwh", upload.Text("reason.column"));
        Assert.Contains("number", upload.Text("reason.expected"));
        await _api.RefusedAsync(404, "meter-not-found", "GET", "meters/untouched");
    }

    [Fact]
    public async Task Days_one_and_three_then_day_two_then_its_correction_give_three_days_with_the_correction()
    {
        await _api.UploadAsync(
            "readings",
            Files.Header + Files.Rows("days", 0, 1, _ => 1) + Files.Rows("days", 2, 3, _ => 3),
            "name=days.csv"
        );
        var wrong = await _api.UploadAsync(
            "readings",
            Files.Header + Files.Rows("days", 1, 2, _ => 9),
            "name=days.csv"
        );
        var corrected = await _api.IngestAsync(
            "readings",
            Files.Header + Files.Rows("days", 1, 2, _ => 2),
            "name=days.csv"
        );

        Assert.NotEqual(wrong, corrected.Text("id"));
        Assert.Equal(Enumerable.Range(0, 72).Select(hour => 1.0 + (hour / 24)), await KwhAsync("days"));
        Assert.Equal(
            Enumerable.Repeat(2.0, 24),
            await KwhAsync("days", "from=2024-01-02T01:00:00+01:00&to=2024-01-03T00:00:00Z")
        );
        Assert.Equal(Files.Day(3), (await _api.GetAsync("meters/days/forecast")).Time("origin"));
    }

    [Fact]
    public async Task A_blob_is_an_upload_each_time_it_is_written_and_takes_its_options_from_metadata()
    {
        var metadata = new Dictionary<string, string>
        {
            ["meterId"] = "dropped",
            ["timezone"] = "America/New_York",
            ["unit"] = "Wh",
        };
        foreach (var (day, count) in new[] { (1, 1), (2, 2) })
        {
            await shared.Service.DropAsync(
                "readings/a folder/Ünï #1.csv",
                new BinaryData($"timestamp,value\n2024-01-0{day} 00:00,500\n2024-01-0{day} 01:00,250\n"),
                metadata
            );
            await Eventually.GetAsync(
                () => _api.ListAsync("uploads"),
                all =>
                    all.Count(each => each.Text("name") == "Ünï #1.csv" && each.Text("state") == "ingested") == count,
                "the blob"
            );
        }

        Assert.Equal([0.5, 0.25, 0.5, 0.25], await KwhAsync("dropped"));
        var meter = await _api.GetAsync("meters/dropped");
        Assert.Equal(
            (Files.Start + (5 * 3600), "America/New_York"),
            (meter.Time("firstStart"), meter.Text("timeZone"))
        );
    }

    [Fact]
    public async Task No_blob_is_missed_when_they_keep_coming_while_the_listener_polls()
    {
        const int Blobs = 40;
        for (var at = 0; at < Blobs; at++, await Task.Delay(130))
        {
            await shared.Service.DropAsync(
                $"weather/steady-{at}.csv",
                new BinaryData($"timestamp,temperature_c,group\n2024-01-01T00:00:00Z,{at},nowhere\n")
            );
        }

        // Sooner than the timer's next look at the inbox, which is five minutes after its first.
        var uploads = await Eventually.GetAsync(
            () => _api.ListAsync("uploads"),
            all => all.Count(IsSteady) >= Blobs,
            "every blob"
        );

        Assert.Equal(Blobs, uploads.Count(IsSteady));
        static bool IsSteady(System.Text.Json.JsonElement upload) =>
            upload.Text("name").StartsWith("steady-", StringComparison.Ordinal) && upload.Text("state") == "ingested";
    }

    [Fact]
    public async Task A_blob_outside_the_four_folders_is_rejected_saying_where_it_belongs()
    {
        await shared.Service.DropAsync("astray.csv", new BinaryData(Files.Header));

        var uploads = await Eventually.GetAsync(
            () => _api.ListAsync("uploads"),
            all => all.Any(each => each.Text("name") == "astray.csv"),
            "the blob"
        );

        Assert.Equal("unknown-folder", uploads.Single(each => each.Text("name") == "astray.csv").Text("reason.code"));
    }

    [Fact]
    public async Task Two_files_without_an_id_and_of_one_name_are_never_merged_unless_the_sender_says_so()
    {
        static string File(int day) => $"timestamp,kwh\n2024-01-0{day}T00:00:00Z,1\n2024-01-0{day}T01:00:00Z,1\n";
        var ids = await Task.WhenAll(
            _api.UploadAsync("readings", File(1), "name=usage.csv"),
            _api.UploadAsync("readings", File(2), "name=usage.csv")
        );
        await _api.SettleAsync();

        var uploads = await Task.WhenAll(ids.Select(id => _api.GetAsync($"uploads/{id}")));
        Assert.Contains(
            "meterId",
            Assert.Single(uploads, upload => upload.Text("state") == "rejected").Text("reason.message")
        );
        Assert.Equal(2, (await KwhAsync("usage")).Count);

        await _api.IngestAsync("readings", File(3), "name=usage.csv&meterId=usage");
        Assert.Equal(4, (await KwhAsync("usage")).Count);
    }

    [Fact]
    public async Task Ids_stay_text_through_storage_routes_lists_and_spreadsheets()
    {
        string[] ids =
        [
            "007",
            "7",
            "a/b#c?",
            "a%2Fb#c?",
            "Ünï",
            "ünï",
            "6,43007E+17",
            "x' or PartitionKey ne '",
            "<img src=x>",
            "=1+1",
            "a\\b",
            new string('é', 120),
            "..",
            "-",
        ];
        await _api.IngestAsync(
            "readings",
            Files.Header + string.Concat(ids.Select((id, at) => Files.Rows(id, 0, 2, _ => at + 1)))
        );

        foreach (var (at, id) in ids.Index())
        {
            var byParameter = $"meters/-/forecast?id={Uri.EscapeDataString(id)}";
            var forecast = await _api.GetAsync(
                id == ".." ? byParameter : $"meters/{Uri.EscapeDataString(id)}/forecast"
            );
            Assert.Equal(
                (id, at + 1),
                (forecast.Text("meterId"), Math.Round(forecast.Items("points")[0].Number("p50Kwh"), 3))
            );
            Assert.Equal(id, (await _api.GetAsync(byParameter)).Text("meterId"));
        }

        Assert.Subset(
            (await _api.ListAsync("meters?limit=3")).Select(meter => meter.Text("id")).ToHashSet(),
            ids.ToHashSet()
        );
        Assert.Equal(
            ["a%2Fb#c?", "a/b#c?", "a\\b"],
            (await _api.ListAsync("meters?prefix=a")).Select(meter => meter.Text("id"))
        );
        Assert.DoesNotContain("\n=1+1", await _api.TextAsync("meters/%3D1%2B1/forecast"));
    }

    [Fact]
    public async Task Import_and_export_are_kept_apart_and_a_compressed_file_is_read_by_its_content()
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(
                Encoding.UTF8.GetBytes(
                    Files.Header + "solar,2024-01-01T00:00:00Z,-0.5\nsolar,2024-01-01T01:00:00Z,0.25\n"
                )
            );
        }

        await _api.UploadAsync("readings", packed.ToArray(), "name=solar.txt");
        await _api.SettleAsync();

        var points = (await _api.GetAsync("meters/solar/readings")).Items("points");
        Assert.Equal([0, 0.25], points.Select(point => point.Number("kwh")));
        Assert.Equal(0.5, points[0].Number("exportKwh"));
    }

    [Fact]
    public async Task Times_without_an_offset_take_the_zone_of_a_meters_file_that_was_sent_just_before()
    {
        await _api.UploadAsync(
            "meters",
            "meter_id,time_zone\n" + string.Concat(Enumerable.Range(0, 300).Select(at => $"tokyo-{at},Asia/Tokyo\n"))
        );
        await _api.IngestAsync("readings", Files.Header + "tokyo-99,2024-01-01 09:00,1\ntokyo-99,2024-01-01 10:00,1\n");

        Assert.Equal(Files.Start, (await _api.GetAsync("meters/tokyo-99")).Time("firstStart"));
    }

    [Fact]
    public async Task Seconds_are_stored_as_minutes_with_a_warning()
    {
        var upload = await _api.IngestAsync(
            "readings",
            Files.Header
                + string.Concat(
                    Enumerable.Range(0, 12).Select(at => $"quick,2024-01-01T00:0{at / 6}:{at % 6}0Z,0.25\n")
                )
        );

        Assert.Contains(upload.Items("warnings"), warning => warning.Text("code") == "summed-to-minutes");
        Assert.Equal([1.5, 1.5], await KwhAsync("quick"));
    }

    [Fact]
    public async Task The_upload_verb_waits_and_exits_with_1_when_a_file_is_refused()
    {
        using var folder = new TempFolder();
        string[] service = ["--url", _api.Url, "--api-key", ApiClient.AdminKey, "--wait"];

        var good = await Tool.RunAsync([
            "upload",
            folder.Write("good.csv", Files.Header + Files.Rows("by-verb", 0, 2, _ => 1)),
            .. service,
        ]);
        Assert.True(good.ExitCode == 0, good.Error);
        Outcome.AssertSound(await _api.GetAsync("meters/by-verb/forecast"), 24);

        var bad = await Tool.RunAsync([
            "upload",
            folder.Write("bad.csv", Files.Header + Files.Rows("by-verb", 0, 1, _ => 1) + "by-verb,soon,1\n"),
            .. service,
        ]);
        Assert.Equal(1, bad.ExitCode);
        Assert.Contains("soon", bad.Error);
        Assert.Equal(2, (await Tool.RunAsync("upload", "--kind", "gas", "x")).ExitCode);
    }

    private async Task<List<double>> KwhAsync(string id, string query = "") =>
        (await _api.GetAsync($"meters/{id}/readings?{query}")).Items("points").ConvertAll(point => point.Number("kwh"));
}
