using System.Globalization;
using System.Text.Json;
using LoadForecast.Cli.Demo;
using Parquet.Serialization;

namespace LoadForecast.EndToEnd.Tests;

/// <summary>A generated fleet of two cohorts, in three groups.</summary>
public sealed class FleetService : SharedService
{
    internal const int Meters = 270;

    internal GeneratedFleet Fleet { get; } = new(Meters, 3600);

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await Api.UploadAsync(Files.Of(Fleet, 42));
        await Api.SettleAsync();
    }
}

public class GroupTests(FleetService shared) : IClassFixture<FleetService>
{
    private static readonly string[] Groups = ["north", "riverside", "south"];

    private readonly ApiClient _api = shared.Api;

    [Fact]
    public async Task A_groups_mean_is_the_sum_of_its_members_and_its_band_is_far_narrower_than_their_sum()
    {
        Assert.Equal(
            [("all", 270), .. Groups.Select(group => (group, 90.0))],
            (await _api.ListAsync("groups?limit=3")).Select(group => (group.Text("id"), group.Number("meters")))
        );
        foreach (var group in Groups.Append("all"))
        {
            var total = await _api.GetAsync($"groups/{group}/forecast?hours=168");
            var members = Rows(await _api.TextAsync($"forecasts?group={group}")).ToLookup(row => row[2]);

            Outcome.AssertSound(total, 168);
            Assert.All(total.Items("points"), point =>
            {
                double Sum(int column) => members[point.Text("start")].Sum(row => Number(row[column]));
                Assert.Equal(1, Sum(4) / point.Number("meanKwh"), 1e-3);
                Assert.InRange((point.Number("p90Kwh") - point.Number("p10Kwh")) / (Sum(7) - Sum(5)), 0.01, 0.6);
            });
        }
    }

    [Fact]
    public async Task The_total_does_not_dip_when_a_file_is_late_and_the_late_members_are_counted()
    {
        await using var service = await TestService.StartAsync();
        var fleet = new GeneratedFleet(12, 3600);
        string NextDay(IEnumerable<int> homes) =>
            Files.Header
            + string.Concat(homes.Select(home => Files.Rows(fleet.Meters[home].Id, 42, 43, Files.Home(home))));
        static double Total(JsonElement forecast) => forecast.Items("points").Sum(point => point.Number("meanKwh"));
        await service.Api.UploadAsync(Files.Of(fleet, 42));
        await service.Api.SettleAsync();
        var issued = await service.Api.GetAsync("groups/all/forecast");

        await service.Api.IngestAsync("readings", NextDay(Enumerable.Range(0, 8)));
        var early = await service.Api.GetAsync("groups/all/forecast");
        await service.Api.IngestAsync("readings", NextDay(Enumerable.Range(8, 4)));
        var whole = await service.Api.GetAsync("groups/all/forecast");

        Assert.Equal(
            (Files.Day(43), 12, 4),
            (early.Time("origin"), early.Number("members.total"), early.Number("members.late"))
        );
        Assert.Equal(
            (Files.Day(43), 12, 0),
            (whole.Time("origin"), whole.Number("members.total"), whole.Number("members.late"))
        );
        Assert.InRange(Total(early) / Total(whole), 0.92, 1.08);
        static IEnumerable<(string, string)> Means(IEnumerable<JsonElement> hours) =>
            hours.Select(hour => (hour.Text("start"), hour.At("meanKwh").ToString())).Where(hour => hour.Item2 != "");
        Assert.Equal(Means(issued.Items("points")), Means(whole.Items("recent")));

        await service.Api.IngestAsync(
            "meters",
            "meter_id,group\n"
                + string.Concat(
                    fleet.Meters.Where(meter => meter.Group == "south").Select(meter => $"{meter.Id},north\n")
                )
        );
        Assert.Equal(8, (await service.Api.GetAsync("groups/north/forecast")).Number("members.total"));
        await service.Api.RefusedAsync(404, "group-not-found", "GET", "groups/south/forecast");
    }

    [Fact]
    public async Task The_export_holds_every_meters_forecast_alike_in_CSV_and_Parquet()
    {
        var csv = Rows(await _api.TextAsync("forecasts?hours=3"));
        using var response = await _api.SendAsync("GET", "forecasts?hours=3&format=parquet");
        var parquet = (
            await ParquetSerializer.DeserializeUntypedAsync(
                new MemoryStream(await response.Content.ReadAsByteArrayAsync())
            )
        ).Data;

        Assert.Equal(
            shared.Fleet.Meters.SelectMany(meter => Enumerable.Repeat(meter.Id, 3)),
            csv.Select(row => row[0])
        );
        Assert.Equal(
            Rows(await _api.TextAsync("meters/home-260/forecast?hours=3")),
            csv.Where(row => row[0] == "home-260")
        );
        Assert.Equal(
            csv.Select(row => (row[0], row[2])),
            parquet.Select(row => ((string)row["meter_id"], $"{row["timestamp"]:s}Z"))
        );
        Assert.Equal(csv.Select(row => Number(row[7])), parquet.Select(row => (double)(float)row["p90_kwh"]), (a, b) =>
            Math.Abs(a - b) < 1e-4
        );
    }

    [Fact]
    public async Task No_read_of_the_status_a_list_or_a_forecast_scans_the_fleet()
    {
        await using var proxy = await StorageProxy.StartAsync(shared.Service.ConnectionString);
        await using var reader = await ServeProcess.StartAsync(["--storage", proxy.ConnectionString]);
        var bytes = 0L;
        proxy.Handle = (context, forward) => StorageProxy.PassAsync(context, async () =>
            {
                var answer = await forward();
                var ofMeters =
                    context.Request.Path.Value.Contains("/cohorts")
                    || context.Request.Path.Value.Contains("/directory");
                Interlocked.Add(ref bytes, ofMeters ? (await answer.Content.ReadAsByteArrayAsync()).Length : 0);
                return answer;
            });

        foreach (
            var path in (string[])
                ["status", "groups", "groups/all/forecast", "meters?limit=5", "meters/home-100/forecast"]
        )
        {
            Interlocked.Exchange(ref bytes, 0);
            await reader.Api.GetAsync(path);

            // The directory alone takes some 250 bytes a meter.
            Assert.True(bytes < 60 * FleetService.Meters, $"{path} read {bytes} bytes about meters.");
        }

        Assert.True(bytes > 0);
    }

    private static List<string[]> Rows(string csv) =>
        [.. csv.Trim().Split('\n').Skip(1).Select(line => line.Split(','))];

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
