using System.Text.Json;

namespace LoadForecast.EndToEnd.Tests.Harness;

/// <summary>What a service has made of its uploads.</summary>
internal static class Outcome
{
    /// <summary>
    /// Every meter's readings, model and forecast, and every group's forecast, as the API gives them.
    /// </summary>
    public static async Task<List<string>> OfAsync(ApiClient api)
    {
        var meters = (await api.ListAsync("meters"))
            .Select(meter => $"meters/{Uri.EscapeDataString(meter.Text("id"))}")
            .ToList();
        var groups = (await api.ListAsync("groups")).Select(group => $"groups/{group.Text("id")}/forecast?hours=168");
        string[] paths =
        [
            .. meters.SelectMany(meter =>
                (string[])[$"{meter}/readings", $"{meter}/model", $"{meter}/forecast?hours=168"]
            ),
            .. groups,
        ];
        var answers = new string[paths.Length];
        await Parallel.ForAsync(0, paths.Length, async (at, _) =>
            answers[at] = $"{paths[at]} {await api.TextAsync(paths[at], "application/json")}"
        );
        return [.. answers];
    }

    /// <summary>
    /// Asserts that a forecast has its hours in a row from its origin, none negative and no quantile crossing another.
    /// </summary>
    public static void AssertSound(JsonElement forecast, int hours)
    {
        var points = forecast.Items("points");
        Assert.Equal(
            Enumerable.Range(0, hours).Select(hour => forecast.Time("origin") + (3600L * hour)),
            points.Select(point => point.Time("start"))
        );
        Assert.All(points, point =>
        {
            Assert.InRange(point.Number("meanKwh"), 0, 1e6);
            Assert.InRange(point.Number("p10Kwh"), 0, point.Number("p50Kwh"));
            Assert.InRange(point.Number("p90Kwh"), point.Number("p50Kwh"), 1e6);
        });
    }
}
