using LoadForecast.Core.Series;

namespace LoadForecast.EndToEnd.Tests;

public class SolarTests(SharedService shared) : IClassFixture<SharedService>
{
    private const int Days = 30;

    private readonly ApiClient _api = shared.Api;

    [Fact]
    public async Task Net_load_and_export_are_served_for_meters_and_groups_from_uploaded_irradiance()
    {
        var sunshine = GeneratedSolarHome
            .Weather(Files.Start, Days + 8)
            .Select(hour =>
                FormattableString.Invariant($"{UnixTime.Format(hour.Time)},{hour[SeriesNames.Irradiance]:F1}\n")
            );
        await _api.IngestAsync("weather", "timestamp,ghi_wm2\n" + string.Concat(sunshine));
        await _api.IngestAsync(
            "readings",
            Files.Header + Files.Rows("home", 0, Days, hour => GeneratedSolarHome.NetKwh(hour))
        );
        await _api.IngestAsync(
            "readings",
            "meter_id,timestamp,export_kwh\n" + Files.Rows("farm", 0, Days, GeneratedSolarHome.GeneratedKwh)
        );

        var home = await NoonMeansAsync("meters/home/forecast?quantity=net");
        var farm = await NoonMeansAsync("meters/farm/forecast?quantity=export");
        var total = await NoonMeansAsync("groups/all/forecast?quantity=net");
        var onRecord = await NoonMeansAsync("groups/all/forecast?quantity=net&asOf=2100-01-01T00:00:00Z");

        Assert.All(Enumerable.Range(0, 7), day =>
        {
            var generated = GeneratedSolarHome.GeneratedKwh((24 * (Days + day)) + 12);
            Assert.Equal(0.7 - generated, home[day], 0.15);
            Assert.Equal(generated, farm[day], 0.05);
            Assert.Equal(home[day] - farm[day], total[day], 1e-3);
            Assert.Equal(total[day], onRecord[day], 0.02);
        });
        Assert.All(await NoonMeansAsync("meters/home/forecast?quantity=import"), kwh => Assert.InRange(kwh, 0, 0.4));
        Assert.True((await _api.GetAsync("meters/home/model")).At("solar").GetBoolean());
        Assert.Empty((await _api.GetAsync("meters/farm")).At("quality").Items("flags"));

        await _api.IngestAsync(
            "readings",
            Files.Header + Files.Rows("home", Days, Days + 1, hour => GeneratedSolarHome.NetKwh(hour))
        );
        var scored = (await _api.GetAsync("meters/home/errors?quantity=net")).Items("points");
        var recent = (await _api.GetAsync("groups/all/forecast?quantity=net")).Items("recent");
        Assert.Equal(GeneratedSolarHome.NetKwh((24 * Days) + 12), scored[12].Number("kwh"), 0.001);
        Assert.InRange((await _api.GetAsync("meters/home")).At("liveNet").Number("maeKwh"), 0.01, 0.25);
        Assert.InRange(recent.Min(hour => hour.Number("kwh")), -5.5, -4);
    }

    [Fact]
    public async Task A_batterys_export_is_predicted_planned_and_settled_as_a_reduction_of_net_load()
    {
        int[] eventDays = [16, 18, 22, 24];
        string Time(int day, int hour) => UnixTime.Format(Files.Start + (((24L * day) + hour) * UnixTime.Hour));
        double NetKwh(int hour) =>
            (hour % 24 is >= 8 and < 16 ? -1 : 0.5) - (hour % 24 == 12 && eventDays.Contains(hour / 24) ? 2 : 0);
        await using var service = await TestService.StartAsync();
        var api = service.Api;
        await api.IngestAsync("readings", Files.Header + Files.Rows("battery", 0, 25, NetKwh));
        await api.IngestAsync(
            "events",
            "start,end,strategy,meter_id\n"
                + string.Concat(eventDays.Select(day => $"{Time(day, 12)},{Time(day, 13)},discharge,battery\n"))
        );
        var id = (await api.GetAsync("events")).Items("items")[^1].Text("id");

        var settled = (await api.GetAsync($"events/{id}/settlement?quantity=net")).At("total");
        var ofImport = (await api.GetAsync($"events/{id}/settlement")).At("total");
        var predicted = await api.GetAsync(
            $"meters/battery/reduction?quantity=net&start={Time(25, 12)}&end={Time(25, 13)}"
        );
        var plan = await api.PostAsync(
            "dispatch-plans",
            new
            {
                start = Time(25, 12),
                end = Time(25, 13),
                targetKw = 1,
                quantity = "net",
            }
        );

        Assert.Equal(-1, settled.Number("baselineKwh"), 0.001);
        Assert.Equal(2, settled.Number("reductionKwh"), 0.001);
        Assert.Equal(0, ofImport.Number("reductionKwh"));
        Assert.Equal(-3, predicted.Items("points")[0].Number("reducedKwh"), 0.05);
        Assert.Equal(2, plan.Number("expectedKw"), 0.05);
        Assert.Equal(-1, plan.Items("points")[0].Number("baselineKwh"), 0.001);
    }

    private async Task<List<double>> NoonMeansAsync(string route)
    {
        var points = (await _api.GetAsync(route + "&hours=168")).Items("points");
        return [.. points.Chunk(24).Select(day => day[12].Number("meanKwh"))];
    }
}
