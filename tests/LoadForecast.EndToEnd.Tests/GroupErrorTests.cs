using System.Text.Json;
using LoadForecast.Core.Series;

namespace LoadForecast.EndToEnd.Tests;

/// <summary>
/// A group's chart and its errors, where the homes use a steady 1 kWh and so no true error is possible.
/// </summary>
public sealed class GroupErrorTests : IAsyncLifetime
{
    private static readonly string[] Homes = ["a", "b", "c", "d"];

    private TestService _service;

    private ApiClient Api => _service.Api;

    public async ValueTask InitializeAsync()
    {
        _service = await TestService.StartAsync();
        await Api.IngestAsync("meters", "meter_id,group\na,g\nb,g\nc,g\nd,other\n");
        await SendAsync(0, 21, _ => 1);
    }

    [Fact]
    public async Task After_a_meter_joins_the_chart_and_the_errors_show_only_forecasts_that_counted_it()
    {
        await SendAsync(21, 22, _ => 1);
        Assert.Equal(24, (await ChartedAsync()).Count);

        await Api.IngestAsync("meters", "meter_id,group\nd,g\n");
        await SendAsync(22, 23, _ => 1);

        var charted = await ChartedAsync();
        var scored = (await Api.GetAsync("groups/g/errors")).Items("points");
        Assert.Equal(scored.Select(hour => hour.Time("start")), charted.Select(hour => hour.Time("start")));
        Assert.Equal(24, charted.Count);
        Assert.All(charted, hour => Assert.Equal(hour.Number("kwh"), hour.Number("meanKwh"), 0.05));
    }

    [Fact]
    public async Task What_a_group_sheds_in_an_event_is_charted_but_is_no_error()
    {
        var (start, end) = (UnixTime.Format(Files.Day(21.5)), UnixTime.Format(Files.Day(21.625)));
        await Api.IngestAsync("events", $"start,end,strategy,group\n{start},{end},shed,g\n");

        await SendAsync(21, 22, hour => hour % 24 is >= 12 and < 15 ? 0.2 : 1);

        var day = Assert.Single((await Api.GetAsync("groups/g/errors")).Items("byDay"));
        Assert.Equal(0, day.Number("errors.maeKwh"), 0.02);
        Assert.Equal(21, day.Number("errors.hours"));
        Assert.Equal(0.6, (await ChartedAsync())[12].Number("kwh"), 1e-4);
    }

    [Theory]
    [InlineData("import")]
    [InlineData("net")]
    public async Task A_child_groups_errors_score_the_very_forecasts_that_its_chart_shows(string quantity)
    {
        var (start, end) = (UnixTime.Format(Files.Day(21.25)), UnixTime.Format(Files.Day(21.75)));
        await Api.PostAsync(
            "overrides",
            new
            {
                group = "g",
                start,
                end,
                addKw = 5,
                reason = "A fair",
            }
        );
        await Api.SettleAsync();

        // Three forecasts have their origin on one day, and the load rises so that they differ.
        foreach (var from in (double[])[21, 21.25, 21.5])
        {
            await SendAsync(from, from + 0.25, hour => 1 + (0.05 * (hour % 24)));
        }

        var charted = await ChartedAsync(quantity);
        var scored = (await Api.GetAsync($"groups/g/errors?quantity={quantity}")).Items("points");
        static (long, double, double) Essence(JsonElement hour) =>
            (hour.Time("start"), hour.Number("meanKwh"), hour.Number("p90Kwh"));
        Assert.Equal(charted.Select(Essence), scored.Select(Essence));
        Assert.Equal(
            Enumerable.Range(0, 18).Select(hour => hour % 6.0),
            scored.Select(hour => hour.Number("leadHours"))
        );
        Assert.Equal(5, scored[6].Number("meanKwh") - scored[6].Number("meanWithoutOverridesKwh"), 1e-3);
    }

    public ValueTask DisposeAsync() => _service.DisposeAsync();

    private Task<JsonElement> SendAsync(double fromDay, double toDay, Func<int, double> kwhOfHour) =>
        Api.IngestAsync(
            "readings",
            Files.Header + string.Concat(Homes.Select(id => Files.Rows(id, fromDay, toDay, kwhOfHour)))
        );

    private async Task<List<JsonElement>> ChartedAsync(string quantity = "import") =>
        (await Api.GetAsync($"groups/g/forecast?quantity={quantity}"))
            .Items("recent")
            .FindAll(hour => hour.TryGetProperty("meanKwh", out var mean) && mean.ValueKind == JsonValueKind.Number);
}
