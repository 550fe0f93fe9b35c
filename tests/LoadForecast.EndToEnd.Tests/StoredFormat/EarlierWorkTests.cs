using LoadForecast.EndToEnd.Tests.Programs;
using LoadForecast.Storage.Work;

namespace LoadForecast.EndToEnd.Tests.StoredFormat;

public class EarlierWorkTests
{
    [Fact]
    public async Task A_watch_that_format_version_2_left_under_its_number_is_still_kept()
    {
        await using var service = await TestService.StartAsync();
        await service.Api.IngestAsync("readings", Files.Header + Files.Rows("home", 0, 3, Files.Home(1)));
        async Task<bool> HasToldAsync() =>
            (await service.Api.ListAsync("notifications")).Exists(told =>
                told.Text("type") == "loadforecast.readings.stopped"
            );
        Assert.False(await HasToldAsync());

        await service.Get<WorkLedger>().EnqueueAsync(new WorkKey(WorkKind.Notify, "1"), default);

        await Eventually.GetAsync(HasToldAsync, hasTold => hasTold, "the old readings to be told of");
    }

    [Fact]
    public async Task The_programmes_work_that_format_version_3_left_takes_in_a_meter_that_came_after_its_enrolment()
    {
        await using var service = await TestService.StartAsync();
        var api = service.Api;
        await api.IngestAsync("meters", "meter_id\nearly\n");
        await api.CreateProgramAsync("winter", new { strategy = "thermostat" }, "early", "late");
        await service.RunTimerAsync();
        var start = DateTimeOffset.UtcNow.AddDays(1);
        var called = await api.PostAsync(
            "events",
            new
            {
                start,
                end = start.AddHours(1),
                program = "winter",
            }
        );
        var route = $"events/{called.Text("id")}";
        await api.IngestAsync("meters", "meter_id\nlate\n");
        Assert.Equal(["early"], await api.CalledAsync(route));

        await service.Get<WorkLedger>().EnqueueAsync(new WorkKey(WorkKind.Notify, "programs"), default);

        await Eventually.GetAsync(() => api.CalledAsync(route), ids => ids is ["early", "late"], "the meter to join");
    }
}
