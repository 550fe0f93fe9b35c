namespace LoadForecast.EndToEnd.Tests.Uploads;

public class EstimateTests(SharedService shared) : IClassFixture<SharedService>
{
    private readonly ApiClient _api = shared.Api;

    [Theory]
    [InlineData(3)]
    [InlineData(20)]
    public async Task An_estimate_is_marked_until_an_actual_reading_of_the_same_value_comes(int hours)
    {
        var id = $"guessed-{hours}";
        string Rows(string status) =>
            "meter_id,timestamp,kwh,status\n"
            + string.Concat(
                Enumerable
                    .Range(0, hours)
                    .Select(hour =>
                        $"{id},2024-01-15T{hour:D2}:00Z,{2 - (hour % 2)},{(hour == 1 ? status : "Actual")}\n"
                    )
            );

        await _api.IngestAsync("readings", Rows("Estimated"));
        var before = await MarkedAsync(id);
        await _api.IngestAsync("readings", Rows("Actual"));

        Assert.Equal([1], before);
        Assert.Empty(await MarkedAsync(id));
    }

    [Fact]
    public async Task A_rise_between_two_uploads_is_estimated_until_the_gap_is_filled()
    {
        static string Totals(int first, int count) =>
            "meter_id,timestamp,Register (kWh)\n"
            + string.Concat(
                Enumerable
                    .Range(first, count)
                    .Select(hour => $"gapped,2024-01-15T{hour:D2}:00Z,{9000 + (hour * hour)}\n")
            );

        await _api.IngestAsync("readings", Totals(0, 6));
        await _api.IngestAsync("readings", Totals(8, 6));
        var before = await MarkedAsync("gapped");
        await _api.IngestAsync("readings", Totals(6, 2));

        Assert.Equal([5, 6, 7], before);
        Assert.Empty(await MarkedAsync("gapped"));
    }

    private async Task<int[]> MarkedAsync(string id)
    {
        var points = (await _api.GetAsync($"meters/{id}/readings")).Items("points");
        Assert.NotEmpty(points);
        return
        [
            .. points
                .Index()
                .Where(point => point.Item.GetProperty("estimated").GetBoolean())
                .Select(point => point.Index),
        ];
    }
}
