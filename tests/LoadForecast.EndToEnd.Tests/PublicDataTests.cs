using System.Text.Json;
using Azure.Storage.Blobs;
using LoadForecast.Storage;

namespace LoadForecast.EndToEnd.Tests;

/// <summary>Real readings through <c>serve</c>.</summary>
public sealed class PublicDataTests : IDisposable
{
    private static readonly string[] Kinds = ["readings", "weather", "events", "meters"];

    private readonly TempFolder _data = new();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public Task Every_London_home_gets_a_sound_forecast_and_both_pairing_tests(bool asBlobs) =>
        CheckAsync("london", asBlobs, async api =>
        {
            var meters = await api.ListAsync("meters");
            Assert.Equal(70, meters.Count);
            foreach (var id in meters.Select(meter => meter.Text("id")))
            {
                var forecast = await api.GetAsync($"meters/{id}/forecast?hours=168");
                Outcome.AssertSound(forecast, 168);
                Assert.True(forecast.At("stale").GetBoolean());

                var recent = (await api.GetAsync($"meters/{id}/readings?from=2013-12-04T00:00:00Z"))
                    .Items("points")
                    .Average(point => point.Number("kwh"));
                Assert.InRange(
                    forecast.Items("points").Average(point => point.Number("meanKwh")),
                    (recent / 4) - 0.02,
                    (3 * recent) + 0.02
                );
                var pairings = (await api.GetAsync($"meters/{id}/model")).Items("pairings");
                Assert.Equal(["covariance", "granger"], pairings.Select(pairing => pairing.Text("test")));
                Assert.All(pairings, pairing =>
                    Assert.True(pairing.Text("partnerId") != id && pairing.Number("pValue") is >= 0 and <= 1)
                );
            }
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public Task Every_campus_building_gets_a_16_point_reduction_for_a_future_afternoon(bool asBlobs) =>
        CheckAsync("campus", asBlobs, async api =>
        {
            var buildings = await api.ListAsync("meters");
            Assert.Equal(23, buildings.Count);
            foreach (var id in buildings.Select(building => building.Text("id")))
            {
                var recent = (await api.GetAsync($"meters/{id}/readings"))
                    .Items("points")
                    .Average(point => point.Number("kwh"));
                foreach (var method in (string[])["historical-average", "auto"])
                {
                    var made = await api.GetAsync(
                        $"meters/{id}/reduction?start=2030-07-02T13:00:00-07:00&end=2030-07-02T17:00:00-07:00&strategy=GTR&method={method}"
                    );
                    var points = made.Items("points");
                    Assert.Equal(
                        (16, "2030-07-02T23:45:00Z", false),
                        (points.Count, points[^1].Text("start"), made.At("adjusted").GetBoolean())
                    );
                    Assert.True(made.Number("pastEvents") >= 3);
                    Assert.InRange(points.Average(point => point.Number("reducedKwh")), recent / 2, recent * 3);
                    Assert.All(points, point => Assert.Equal(JsonValueKind.Null, point.At("baselineKwh").ValueKind));
                }
            }
        });

    public void Dispose() => _data.Dispose();

    /// <summary>Sends a data set's four files, and runs the check before and after a restart.</summary>
    private async Task CheckAsync(string set, bool asBlobs, Func<ApiClient, Task> check)
    {
        var folder = Repository.Shared($"data/{set}");
        await using (var serve = await ServeProcess.StartAsync(["--data", _data.Path]))
        {
            var inbox = new BlobContainerClient(await serve.LineAfterAsync("Azurite:"), StorageNames.Inbox);
            foreach (var kind in Kinds)
            {
                var file = await File.ReadAllBytesAsync(Path.Combine(folder, $"{kind}.csv"));
                await (
                    asBlobs
                        ? inbox.UploadBlobAsync($"{kind}/{set}.csv", new BinaryData(file))
                        : (Task)serve.Api.UploadAsync(kind, file)
                );
            }

            var uploads = await Eventually.GetAsync(
                () => serve.Api.ListAsync("uploads"),
                all => all.Count == Kinds.Length && !all.Exists(IsPending),
                "the four files"
            );
            Assert.All(uploads, upload => Assert.Equal("ingested", upload.Text("state")));
            await serve.Api.SettleAsync();
            await check(serve.Api);
        }

        await using var restarted = await ServeProcess.StartAsync(["--data", _data.Path]);
        await check(restarted.Api);

        static bool IsPending(JsonElement upload) => upload.Text("state") == "pending";
    }
}
