using System.Text.Json;
using LoadForecast.Core.Series;

namespace LoadForecast.EndToEnd.Tests;

public class SubHourTests(SharedService shared) : IClassFixture<SharedService>
{
    private readonly ApiClient _api = shared.Api;

    [Fact]
    public async Task Quarter_hours_are_served_for_a_meter_its_group_the_record_and_the_export()
    {
        static string Kwh(int quarter) => quarter % 96 is >= 2 and < 8 ? "0.8" : "0.1";
        var rows = Enumerable
            .Range(0, 21 * 96)
            .Select(quarter => $"timer,{UnixTime.Format(Files.Start + (900L * quarter))},{Kwh(quarter)}\n");
        await _api.IngestAsync("readings", Files.Header + string.Concat(rows));
        const string Query = "forecast?hours=1&resolution=15min";
        const string OnRecord = Query + "&asOf=2100-01-01T00:00:00Z";

        foreach (var route in (string[])["meters/timer/" + Query, "groups/all/" + Query, "groups/all/" + OnRecord])
        {
            var forecast = await _api.GetAsync(route);
            Assert.Equal("15min", forecast.Text("resolution"));
            Assert.Equal(
                [0.1, 0.1, 0.8, 0.8],
                forecast.Items("points").Select(point => Math.Round(point.Number("meanKwh"), 2))
            );
            Assert.All(forecast.Items("points"), point => Assert.Equal(900, point.Time("end") - point.Time("start")));
            Assert.Empty(Codes(forecast));
        }

        Assert.Equal(["coarse-readings"], Codes(await _api.GetAsync("meters/timer/forecast?resolution=5min")));
        var exported = await _api.TextAsync("forecasts?hours=2&resolution=30min");
        Assert.Equal(1 + 4, exported.Split('\n', StringSplitOptions.RemoveEmptyEntries).Length);
    }

    private static IEnumerable<string> Codes(JsonElement forecast) =>
        forecast.Items("notes").Select(note => note.Text("code"));
}
