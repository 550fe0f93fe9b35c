using System.Text.Json;
using LoadForecast.Cli.Demo;
using LoadForecast.Core.Models;
using LoadForecast.EndToEnd.Tests.Faults;
using LoadForecast.Storage;
using LoadForecast.Storage.Training;
using LoadForecast.Storage.Work;

namespace LoadForecast.EndToEnd.Tests;

public class TrainingTests
{
    private static readonly (string Kind, string Text)[] Fleet = Files.Of(new GeneratedFleet(8, 3600), 42);
    private static readonly (string, string)[] Training =
    [
        ("Training", "true"),
        ("TrainingDelaySeconds", "1"),
        ("LeaseSeconds", "5"),
    ];

    [Fact]
    public async Task Pooled_models_train_through_the_queue_resume_after_a_kill_and_forecast_meters_that_they_never_saw()
    {
        await using var clean = await TestService.StartAsync(Training);
        await clean.Api.UploadAsync(Fleet);
        var serving = (await TrainedAsync(clean.Api)).Items("training.serving");
        Assert.Equal(
            [("boosted", 1, 8), ("lstm", 1, 8)],
            serving.Select(model => (model.Text("name"), model.Number("version"), model.Number("meters"))).Order()
        );
        Assert.Contains(
            "boosted",
            (await clean.Api.GetAsync("meters/home-001/model")).Items("validation").Select(error => error.Text("model"))
        );

        using var data = new TempFolder();
        await using (
            var doomed = await ServeProcess.StartAsync(
                ["--data", data.Path],
                [.. Training, ("TrainingStepSeconds", "1")]
            )
        )
        {
            var account = new StorageAccount(await doomed.LineAfterAsync("Azurite:"));
            await doomed.Api.UploadAsync(Fleet);
            await Eventually.GetAsync(
                () => doomed.Api.GetAsync("status"),
                status =>
                    status.At("training.progress") is { ValueKind: JsonValueKind.Number } part && part.GetDouble() > 0,
                "a checkpoint",
                everyMilliseconds: 150
            );
            await Ledger.UntilRunningAsync(account, WorkKind.Train);
            await doomed.KillAsync();
        }

        await using (var restarted = await ServeProcess.StartAsync(["--data", data.Path], Training))
        {
            await TrainedAsync(restarted.Api);
            Assert.Equal(await Outcome.OfAsync(clean.Api), await Outcome.OfAsync(restarted.Api));
        }

        await AssertNewMetersAreForecastAsync(clean.Api);
    }

    [Theory]
    [InlineData(0.9, 2)]
    [InlineData(1.0, 2)]
    [InlineData(1.1, 1)]
    [InlineData(double.NaN, 1)]
    public void A_new_version_serves_only_if_it_validates_no_worse(double score, int version)
    {
        var state = new TrainingState
        {
            Serving = [new("boosted", null, 1)],
            Trained = [new("boosted", null, 2) { Score = score, ScoreToBeat = 1 }],
        }.Promoted();

        Assert.Equal(
            (version, 3 - version, version == 2),
            (Assert.Single(state.Serving).Version, Assert.Single(state.Retired).Version, state.NeedsRefits)
        );
    }

    private static async Task AssertNewMetersAreForecastAsync(ApiClient api)
    {
        static double Sum(JsonElement forecast, string of) => forecast.Items("points").Sum(point => point.Number(of));
        var before = await api.GetAsync("groups/north/forecast");

        await api.UploadAsync(
            "meters",
            "meter_id,group,segment,time_zone\nunseen,north,family,Europe/London\nunread,south,couple,Europe/London\n"
        );
        await api.IngestAsync("readings", Files.Header + Files.Rows("unseen", 41, 42, Files.Home(20)));

        var unseen = await api.GetAsync("meters/unseen/forecast");
        Outcome.AssertSound(unseen, 24);
        Assert.InRange(Sum(unseen, "meanKwh") / Enumerable.Range(42 * 24, 24).Sum(Files.Home(20)), 0.6, 1.6);
        Assert.Contains(unseen.Text("model"), ModelCatalogue.PooledNames);
        var unread = await api.GetAsync("meters/unread/forecast");
        Outcome.AssertSound(unread, 24);
        Assert.Equal(("segment-profile", Files.Day(42)), (unread.Text("model"), unread.Time("origin")));

        var after = await api.GetAsync("groups/north/forecast");
        Assert.Equal((4, 1), (after.Number("members.total"), after.Number("members.new")));
        Assert.InRange((Sum(after, "meanKwh") - Sum(before, "meanKwh")) / Sum(unseen, "meanKwh"), 0.6, 1.4);
        Assert.All((await api.GetAsync("status")).Items("training.serving"), model =>
            Assert.Equal(1, model.Number("version"))
        );
    }

    private static Task<JsonElement> TrainedAsync(ApiClient api) =>
        Eventually.GetAsync(
            () => api.GetAsync("status"),
            status =>
                status.Number("pending") == 0
                && status.Text("training.state") == "idle"
                && status.Items("training.serving").Count > 0,
            "training to end",
            seconds: 600,
            everyMilliseconds: 500
        );
}
