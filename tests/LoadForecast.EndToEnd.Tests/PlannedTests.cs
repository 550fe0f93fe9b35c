using System.Globalization;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using LoadForecast.Storage;

namespace LoadForecast.EndToEnd.Tests;

/// <summary>Each test has a feeder of its own, whose meters are read up to day 35.</summary>
public class PlannedTests(SharedService shared) : IClassFixture<SharedService>
{
    private const int Days = 35;

    private ApiClient Api => shared.Api;

    [Fact]
    public async Task An_event_reaches_meters_totals_exports_and_risks_and_its_prediction_agrees()
    {
        int[] days = [8, 15, 22, 29];
        double Response(int hour) =>
            days.Contains(hour / 24)
                ? (hour % 24) switch
                {
                    16 => 1.5,
                    17 or 18 => 0.4,
                    19 => 2,
                    _ => 1,
                }
                : 1;
        await Api.IngestAsync("network", "group,capacity_kw\nheat,45\n");
        await Api.IngestAsync(
            "events",
            "start,end,strategy,meter_id\n"
                + string.Concat(
                    from day in days
                    from id in (string[])["h1", "h2"]
                    select $"{At(day, 17)},{At(day, 19)},thermostat,{id}\n"
                )
        );
        await SendAsync("heat", ["h1", "h2", "h3"], (id, hour) => id == "h3" ? 10 : 10 * Response(hour));

        var called = await Api.PostAsync(
            "events",
            new
            {
                start = At(Days, 17),
                end = At(Days, 19),
                strategy = "thermostat",
                group = "heat",
            }
        );
        await Api.SettleAsync();

        var total = await MeansAsync("groups/heat/forecast?withEvents=true");
        var members = await Task.WhenAll(
            ((string[])["h1", "h2", "h3"]).Select(id => MeansAsync($"meters/{id}/forecast?withEvents=true"))
        );
        Assert.Equal(30, (await MeansAsync("groups/heat/forecast"))[19], 1.5);
        Assert.All([(16, 45.0), (17, 12.0), (19, 60.0)], hour => Assert.Equal(hour.Item2, total[hour.Item1], 3.0));
        Assert.All(total.Index(), hour => Assert.Equal(hour.Item, members.Sum(member => member[hour.Index]), 1e-3));

        var predicted = await Api.GetAsync($"events/{called.Text("id")}/prediction?meterId=h1");
        Assert.Equal(members[0][17], predicted.Items("points")[0].Number("reducedKwh"), 1e-3);
        Assert.Equal(0, (await Api.GetAsync("groups/heat/risk")).Items("days")[0].Number("probability"), 0.02);
        Assert.InRange(
            (await Api.GetAsync("risks?withEvents=true"))
                .Items("items")
                .First(day => day.Text("groupId") == "heat")
                .Number("probability"),
            0.7,
            1
        );
        var told = (await Api.ListAsync("notifications?type=loadforecast.risk.raised"))
            .SelectMany(raised => raised.Items("data.items"))
            .Single(day => day.Text("groupId") == "heat");
        Assert.Equal(0, told.Number("probability"), 0.02);
        Assert.InRange(told.Number("probabilityWithEvents"), 0.7, 1);
        var exported = (await Api.TextAsync("forecasts?group=heat&hours=24&withEvents=true"))
            .Split('\n')[1 + 19]
            .Split(',');
        Assert.Equal(members[0][19], double.Parse(exported[4], CultureInfo.InvariantCulture), 1e-3);
        Assert.Equal(
            30,
            (await Api.GetAsync("groups/heat/explanation?withEvents=true"))
                .Items("points")[19]
                .Number("partsKwh.events"),
            3.0
        );
        await Api.RefusedAsync(400, "parameter-invalid", "GET", "groups/heat/forecast?withEvents=yes");

        // The third home has borrowed from two neighbours, which a limited key must not see.
        using var limited = await Api.WithNewKeyAsync(["read"], ["heat"]);
        var shown = await limited.GetAsync("meters/h3/forecast?withEvents=true");
        Assert.Equal(10, shown.Items("points")[17].Number("meanKwh"), 1.0);
        Assert.Contains("event-withheld", shown.ToString());
        Assert.DoesNotContain(
            "event-withheld",
            (await limited.GetAsync("meters/h1/forecast?withEvents=true")).ToString()
        );
    }

    [Fact]
    public async Task An_input_is_learnt_reported_explained_and_erased_with_its_meter()
    {
        static int Plan(int hour) => new SeededRandom(5, hour / 8).Next(5);
        static string Plans(int from, int to, Func<int, int> planOf) =>
            "timestamp,meter_id,plan\n"
            + string.Concat(
                Enumerable.Range(24 * from, 24 * (to - from)).Select(hour => $"{At(0, hour)},kiln,{planOf(hour)}\n")
            );
        await SendAsync("works", ["kiln"], (_, hour) => 10 + (3 * Plan(hour)));
        await Api.IngestAsync("inputs", Plans(0, Days + 7, Plan));

        var input = Assert.Single((await Api.GetAsync("meters/kiln/model")).Items("inputs"));
        Assert.Equal(("plan", true), (input.Text("name"), input.At("used").GetBoolean()));
        Assert.Equal(3, input.Number("kwhPerUnitAbove"), 0.3);

        await Api.IngestAsync("inputs", Plans(Days, Days + 1, _ => 4));
        Assert.All(await MeansAsync("groups/works/forecast"), kwh => Assert.Equal(22, kwh, 1.5));
        var day = (await Api.GetAsync("meters/kiln/explanation?resolution=day")).Items("points")[0];
        Assert.Equal(24 * 3 * (4 - input.Number("reference")), day.Number("partsKwh.input:plan"), 15.0);
        Assert.Equal(
            day.Number("meanKwh"),
            day.At("partsKwh").EnumerateObject().Sum(part => part.Value.GetDouble()),
            1e-6
        );

        await Api.PostAsync(
            "overrides",
            new
            {
                meterId = "kiln",
                start = At(Days, 0),
                end = At(Days, 1),
                kw = 0,
                reason = "Repair",
            }
        );
        await Api.OkAsync("DELETE", "meters/kiln");
        Assert.DoesNotContain(await Api.ListAsync("overrides"), each => each.Text("meterId") == "kiln");
        Assert.DoesNotContain(
            await shared.Service.Account.Table(StorageNames.PlannedTable).PartitionsAsync(default),
            name => name.StartsWith("inputs-", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task Overrides_flow_up_stay_on_record_are_scored_apart_and_can_be_withdrawn()
    {
        string[] ids = ["o1", "o2", "o3", "o4", "o5", "o6"];
        await Api.IngestAsync("network", "group,parent,capacity_kw\ntown,,100\nstreet,town,\n");
        await SendAsync("street", ids, (_, _) => 10);
        var before = await MeansAsync("groups/town/forecast");
        var own = await MeansAsync("meters/o1/forecast");

        await Api.PostAsync(
            "overrides",
            new
            {
                meterId = "o1",
                start = At(Days, 2),
                end = At(Days, 3),
                kw = 25,
                reason = "Test run",
            }
        );
        var doubled = await Api.PostAsync(
            "overrides",
            new
            {
                group = "street",
                start = At(Days, 4),
                end = At(Days, 5),
                factor = 2,
                reason = "Fair",
            }
        );
        await Api.SettleAsync();

        var after = await MeansAsync("groups/town/forecast");
        Assert.Equal(25, (await MeansAsync("meters/o1/forecast"))[2], 1e-3);
        Assert.Equal(before[2] + 25 - own[2], after[2], 1e-2);
        Assert.Equal(2 * before[4], after[4], 1e-2);
        Assert.Equal(before[6], after[6], 1e-2);
        Assert.Equal(1, (await Api.GetAsync("groups/town/risk")).Items("days")[0].Number("probability"), 0.02);
        Assert.Equal(
            before[4],
            (await Api.GetAsync("groups/town/explanation")).Items("points")[4].Number("partsKwh.overrides"),
            1e-2
        );
        Assert.Contains(await Api.ListAsync("audit"), entry => entry.Text("created") == doubled.Text("id"));

        var asOf = Uri.EscapeDataString($"{DateTimeOffset.UtcNow:O}");
        await Api.OkAsync("DELETE", $"overrides/{doubled.Text("id")}");
        await Api.SettleAsync();
        Assert.Equal(before[4], (await MeansAsync("groups/town/forecast"))[4], 1e-2);
        Assert.Equal(after[4], (await MeansAsync($"groups/town/forecast?asOf={asOf}"))[4], 1e-2);

        await Api.IngestAsync(
            "readings",
            Files.Header + Files.Rows("o1", Days, Days + 1, hour => hour % 24 == 2 ? 25 : 10)
        );
        var errors = Assert.Single((await Api.GetAsync("meters/o1/errors")).Items("byDay"));
        Assert.Equal(15.0 / 24, errors.Number("errors.maeWithoutOverridesKwh") - errors.Number("errors.maeKwh"), 0.05);
        Assert.StartsWith(
            $"o1,{At(Days, 2)},2,25,25,",
            (await Api.TextAsync("meters/o1/errors")).Split('\n')[3],
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task A_limited_key_overrides_and_reads_only_its_own_and_a_bad_override_is_refused()
    {
        await Api.IngestAsync("meters", "meter_id,group\nmine,own\nmine-too,own\ntheirs,foreign\n");
        await Api.IngestAsync(
            "readings",
            Files.Header
                + Files.Rows("mine", 0, 2, _ => 1)
                + Files.Rows("mine-too", 1, 2, _ => 2)
                + Files.Rows("theirs", 0, 2, _ => 5)
        );
        using var limited = await Api.WithNewKeyAsync(["read", "operate", "upload"], ["own"]);
        var (start, end) = (At(2, 0), At(2, 1));
        var foreign = await Api.PostAsync(
            "overrides",
            new
            {
                meterId = "theirs",
                start,
                end,
                addKw = 1,
                reason = "Theirs",
            }
        );
        await limited.PostAsync(
            "overrides",
            new
            {
                group = "own",
                start,
                end,
                addKw = 1,
                reason = "Mine",
            }
        );

        Assert.Equal("Mine", Assert.Single(await limited.ListAsync("overrides")).Text("reason"));
        await limited.RefusedAsync(404, "override-not-found", "DELETE", $"overrides/{foreign.Text("id")}");
        await limited.RefusedAsync(
            404,
            "meter-not-found",
            "POST",
            "overrides",
            new
            {
                meterId = "theirs",
                start,
                end,
                kw = 1,
                reason = "No",
            }
        );
        await limited.RefusedAsync(404, "group-not-found", "GET", "groups/foreign/readings");
        await Api.RefusedAsync(
            400,
            "body-invalid",
            "POST",
            "overrides",
            new
            {
                group = "own",
                start,
                end,
                kw = 1,
                factor = 2,
                reason = "Both",
            }
        );
        var upload = await limited.UploadAsync("inputs", $"timestamp,price\n{start},1\n");
        await Api.SettleAsync();
        Assert.Equal("group-not-allowed", (await Api.GetAsync($"uploads/{upload}")).Text("reason.code"));

        var hours = (await limited.GetAsync($"groups/own/readings?from={At(0, 23)}&to={At(1, 1)}")).Items("points");
        Assert.Equal([(1, 1), (3, 2)], hours.Select(hour => (hour.Number("kwh"), hour.Number("meters"))));
        Assert.Equal(
            $"own,{At(1, 0)},3,,{At(1, 1)},false",
            (await limited.TextAsync("groups/own/readings")).Split('\n')[25]
        );
        Assert.StartsWith(
            "meter_id,timestamp,kwh,",
            await limited.TextAsync("meters/mine/readings"),
            StringComparison.Ordinal
        );
        Assert.StartsWith(
            $"own,{At(2, 0)},{At(3, 0)},,,",
            (await limited.TextAsync("groups/own/risk")).Split('\n')[1],
            StringComparison.Ordinal
        );
    }

    private static string At(int day, int hour) => UnixTime.Format(Files.Day(day) + (3600L * hour));

    private async Task SendAsync(string group, string[] ids, Func<string, int, double> kwhOf)
    {
        string RowsOf(string id, int seed) =>
            Files.Rows(id, 0, Days, hour => kwhOf(id, hour) * (1 + (0.03 * new SeededRandom(seed, hour).NextNormal())));
        await Api.UploadAsync("meters", "meter_id,group\n" + string.Concat(ids.Select(id => $"{id},{group}\n")));
        await Api.IngestAsync("readings", Files.Header + string.Concat(ids.Select(RowsOf)));
    }

    private async Task<List<double>> MeansAsync(string path) =>
        (await Api.GetAsync(path)).Items("points").ConvertAll(point => point.Number("meanKwh"));
}
