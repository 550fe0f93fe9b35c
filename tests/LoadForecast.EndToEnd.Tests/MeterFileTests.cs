using System.Text.Json;

namespace LoadForecast.EndToEnd.Tests;

public class MeterFileTests
{
    [Fact]
    public async Task Each_public_export_is_stored_by_the_blob_trigger_just_as_inspect_reads_it_and_is_forecast()
    {
        var folder = Repository.Shared("meter-files");
        var files = File.ReadLines(Path.Combine(folder, "expected.tsv"))
            .Skip(1)
            .Select(line => line.Split('\t'))
            .ToList();
        await using var service = await TestService.StartAsync();

        Assert.InRange(files.Count, 51, 500);
        foreach (var (at, row) in files.Index())
        {
            // Its name says nothing of its format. Several files share meters' ids, so each is deleted again before the
            // next.
            var (path, name) = (Path.Combine(folder, row[0]), $"file-{at}.dat");
            string[] options = ["--time-zone", row[1], .. row[2].Split(' ', StringSplitOptions.RemoveEmptyEntries)];
            await service.DropAsync(
                $"readings/{name}",
                new BinaryData(File.ReadAllBytes(path)),
                options.Chunk(2).ToDictionary(option => option[0].Replace("-", ""), option => option[1])
            );
            var inspected = await Tool.RunAsync(["inspect", path, "--json", .. options]);
            var uploads = await Eventually.GetAsync(
                () => service.Api.ListAsync("uploads"),
                all => all.Count > at && all.TrueForAll(each => each.Text("state") != "pending"),
                row[0]
            );
            var upload = uploads.Single(each => each.Text("name") == name);

            Assert.True(
                upload.Text("state") == (inspected.ExitCode == 0 ? "ingested" : "rejected"),
                $"{row[0]}: {upload}"
            );
            if (inspected.ExitCode == 0)
            {
                await AssertStoredAsync(service.Api, JsonElement.Parse(inspected.Output).Items("meters"), row[0]);
            }
            else
            {
                Assert.Contains(upload.Text("reason.message"), inspected.Error);
            }
        }
    }

    private static async Task AssertStoredAsync(ApiClient api, List<JsonElement> inspected, string file)
    {
        await api.SettleAsync();
        var meters = await api.ListAsync("meters?limit=1000");
        var points = new List<JsonElement>();
        foreach (var meter in meters)
        {
            var path = $"meters/{Uri.EscapeDataString(meter.Text("id"))}";
            points.AddRange((await api.GetAsync($"{path}/readings")).Items("points"));
            if (meter.Number("quality.hours") > 0)
            {
                Outcome.AssertSound(await api.GetAsync($"{path}/forecast"), 24);
            }
        }

        await Parallel.ForEachAsync(meters, async (meter, _) =>
            await api.OkAsync("DELETE", $"meters/{Uri.EscapeDataString(meter.Text("id"))}")
        );

        List<double> Stored(string of) =>
            [
                .. points
                    .Where(point => point.At(of).ValueKind == JsonValueKind.Number)
                    .Select(point => point.Number(of)),
            ];
        double Read(string of) => inspected.Sum(meter => meter.Number(of));
        Assert.Equal((file, inspected.Count, Read("readings")), (file, meters.Count, Stored("kwh").Count));
        Assert.Equal(Read("importKwh"), Stored("kwh").Sum(), 1e-3);
        Assert.Equal(Read("exportKwh"), Stored("exportKwh").Sum(), 1e-3);
        Assert.Equal(inspected.Min(meter => meter.Time("firstStart")), points.Min(point => point.Time("start")));
    }
}
