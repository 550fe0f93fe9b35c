using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using static LoadForecast.EndToEnd.Tests.DemandResponse.Programme;

namespace LoadForecast.EndToEnd.Tests.DemandResponse;

public class JourneyTests
{
    private static readonly (string Id, double Kw)[] Meters =
    [
        ("a", 20),
        ("b", 16),
        ("c", 10),
        ("d", 4),
        ("spared", 40),
    ];
    private static readonly (string Id, double Kw)[] Quiet = [("x", 18), ("y", 15)];

    [Fact]
    public async Task From_history_to_plan_event_readings_and_settlement_the_planted_reduction_is_recovered()
    {
        await using var service = await TestService.StartStorageAsync();
        var clock = new MovedClock { Now = Files.Day(35) };
        await service.StartHostAsync([], services => services.AddSingleton<TimeProvider>(clock));
        var api = service.Api;
        await api.EnrolAsync("called", Meters);
        await api.EnrolAsync("quiet", Quiet, isCalled: false);

        var plan = await api.PostAsync(
            "dispatch-plans",
            new
            {
                start = Start(35),
                end = End(35),
                targetKw = 15,
                exclude = new[] { "spared" },
                createEvent = true,
            }
        );

        Assert.Equal(
            ["a deep", "b deep"],
            plan.Items("meters").Select(meter => $"{meter.Text("meterId")} {meter.Text("strategy")}")
        );
        Assert.Equal(
            ["x no-past-events", "y no-past-events"],
            plan.Items("unestimated").Select(meter => $"{meter.Text("meterId")} {meter.Text("code")}")
        );
        Assert.All(plan.Items("points"), point =>
            Assert.True(point.Number("p10Kw") is > 15 and < 18 && point.Number("p90Kw") is > 18 and < 21)
        );
        var route = $"events/{plan.Text("eventId")}";
        Assert.Equal("upcoming", (await api.GetAsync(route)).Text("state"));

        var dayBefore = await api.GetAsync($"{route}/prediction");
        await SendAsync(api, 35, 35.625);
        var kept = await api.GetAsync($"{route}/prediction");

        Assert.Equal((false, true), (IsAdjusted(dayBefore), IsAdjusted(kept)));
        Assert.Equal(36, kept.Number("total.reductionKwh"), 1.5);

        clock.Now = Files.Day(36);
        await api.IngestAsync("readings", Files.Header + Files.Rows("b", 35.5, 35.625, _ => 16.5));
        Assert.Equal(kept.ToString(), (await api.GetAsync($"{route}/prediction")).ToString());

        await SendAsync(api, 35.5, 35.75);
        var half = await api.GetAsync($"{route}/settlement");
        Assert.True(half.At("provisional").GetBoolean());
        Assert.Equal(18, half.Number("total.reductionKwh"), 1.0);

        await SendAsync(api, 35.75, 36);
        foreach (
            var baseline in (string[])
                ["adaptive", "10-of-10", "high-5-of-10", "high-4-of-5", "forecaster", "control-group"]
        )
        {
            var settled = await api.GetAsync($"{route}/settlement?baseline={baseline}");
            Assert.False(settled.At("provisional").GetBoolean());
            Assert.Equal(36, settled.Number("total.reductionKwh"), 2.0);
            Assert.All(settled.Items("meters"), meter =>
                Assert.NotEmpty(meter.Items(baseline == "control-group" ? "controlMeters" : "baselineDays"))
            );
        }

        // A correction of the whole day, in which meter a used a quarter more in the event than before it.
        await api.IngestAsync(
            "readings",
            Files.Header + Files.Rows("a", 35, 36, hour => hour % 24 is 17 or 18 ? 30 : 24)
        );

        Assert.Equal(-12, (await api.GetAsync($"{route}/settlement?meterId=a")).Number("total.reductionKwh"), 1.0);
        Assert.Equal(kept.ToString(), (await api.GetAsync($"{route}/prediction")).ToString());
        Assert.True(kept.At("madeBeforeStart").GetBoolean());

        static bool IsAdjusted(JsonElement prediction) =>
            prediction.Items("meters").TrueForAll(meter => meter.At("adjusted").GetBoolean());
    }

    private static Task<JsonElement> SendAsync(ApiClient api, double fromDay, double toDay) =>
        api.IngestAsync(
            "readings",
            Files.Header
                + string.Concat(
                    Meters
                        .Concat(Quiet)
                        .Select(meter =>
                            Rows(meter.Id, meter.Kw, fromDay, toDay, _ => meter.Id is "a" or "b" ? "deep" : null)
                        )
                )
        );

    /// <summary>Runs on from the time that it is set to, in Unix seconds.</summary>
    private sealed class MovedClock : TimeProvider
    {
        private TimeSpan _shift;

        public long Now
        {
            get => GetUtcNow().ToUnixTimeSeconds();
            set => _shift = DateTimeOffset.FromUnixTimeSeconds(value) - base.GetUtcNow();
        }

        public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + _shift;
    }
}
