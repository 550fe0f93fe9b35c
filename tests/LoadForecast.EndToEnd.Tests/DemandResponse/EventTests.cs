using System.Text.Json;
using Azure.Data.Tables;
using LoadForecast.Core.Numerics;
using LoadForecast.Storage;
using LoadForecast.Storage.Context;
using static LoadForecast.EndToEnd.Tests.DemandResponse.Programme;

namespace LoadForecast.EndToEnd.Tests.DemandResponse;

/// <summary>
/// Two groups with trial events, and a key that is limited to one. Each test calls its events on days of its own.
/// </summary>
public sealed class ProgrammeService : SharedService
{
    internal ApiClient South { get; private set; }

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await Api.EnrolAsync("north", [("n1", 20), ("n2", 10), ("=1+1", 2)]);
        await Api.EnrolAsync("south", [("s1", 8), ("s2", 4)]);
        South = await Api.WithNewKeyAsync(["read", "operate"], ["south"]);
    }
}

public class EventTests(ProgrammeService shared) : IClassFixture<ProgrammeService>
{
    private const string Window = """ "start": "2024-02-20T17:00:00Z", "end": "2024-02-20T19:00:00Z" """;

    private readonly ApiClient _api = shared.Api;
    private readonly ApiClient _south = shared.South;

    [Theory]
    [InlineData("historical-average")]
    [InlineData("recency")]
    [InlineData("similarity")]
    [InlineData("auto")]
    public async Task Each_method_predicts_a_meters_load_and_says_that_the_morning_is_unread(string method)
    {
        var made = await _api.GetAsync(
            $"meters/n1/reduction?start={Start(36)}&end={End(36)}&strategy=mild&method={method}"
        );

        Assert.Equal(
            ("n1", method, Start(36)),
            (made.Text("meterId"), made.Text("method"), made.Items("points")[0].Text("start"))
        );
        Assert.Equal(
            [16, 20, 16, 20],
            made.Items("points")
                .SelectMany(point => (double[])[point.Number("reducedKwh"), point.Number("baselineKwh")]),
            (left, right) => Math.Abs(left - right) < 0.7
        );
        Assert.Contains("unadjusted", made.Items("notes").Select(note => note.Text("code")));
    }

    [Fact]
    public async Task Events_are_listed_latest_first_page_by_page_stored_once_and_deleted()
    {
        string[] routes =
        [
            await _api.CallAsync(102, ["n1", "n2"]),
            await _api.CallAsync(101, group: "north"),
            await _api.CallAsync(100, ["n1"]),
        ];
        async Task<string[]> ListedAsync() =>
            [
                .. (await _api.ListAsync($"events?from={Start(100)}&to={End(102)}&limit=2")).Select(each =>
                    $"events/{each.Text("id")}"
                ),
            ];

        Assert.Equal(routes[0], await _api.CallAsync(102, ["n2", "n1"], strategy: "mild"));
        Assert.Equal(routes, await ListedAsync());
        Assert.Equal("mild", Assert.Single((await _api.GetAsync(routes[0])).Items("strategies")).GetString());

        await _api.OkAsync("DELETE", routes[1]);

        Assert.Equal([routes[0], routes[2]], await ListedAsync());
        await _api.RefusedAsync(404, "event-not-found", "GET", $"{routes[1]}/settlement");
    }

    [Fact]
    public async Task A_plan_out_of_reach_gives_its_shortfall_and_an_event_that_can_be_sent_as_it_is()
    {
        var plan = await _api.PostAsync(
            "dispatch-plans",
            new
            {
                start = Start(37),
                end = End(37),
                targetKw = 100,
                meterIds = new[] { "n1", "n2", "nobody" },
                strategies = new[] { "mild" },
            }
        );

        Assert.False(plan.At("meetsTarget").GetBoolean());
        Assert.InRange(plan.Number("shortfallKw"), 94, 96);
        Assert.Equal("meter-not-found", Assert.Single(plan.Items("unestimated")).Text("code"));
        Assert.Equal(2, (await _api.PostAsync("events", plan.At("event"))).Number("targetCount"));
    }

    [Fact]
    public async Task A_prediction_stands_once_its_event_has_been_read_even_if_the_clock_has_not_reached_it()
    {
        // The event is at the next 17:00, since readings that are more than a day ahead are left out.
        var eve = (int)((DateTimeOffset.UtcNow.AddHours(-17).ToUnixTimeSeconds() - Files.Start) / 86_400);
        await _api.IngestAsync(
            "readings",
            Files.Header + Rows("ahead", 4, eve - 20, eve, day => day == eve - 7 ? "deep" : null)
        );
        await _api.CallAsync(eve - 7, ["ahead"]);
        var route = $"{await _api.CallAsync(eve + 1, ["ahead"])}/prediction";
        var before = await _api.GetAsync(route);

        await _api.IngestAsync("readings", Files.Header + Rows("ahead", 6, eve, eve + 2, _ => null));

        Assert.Equal(4, before.Number("total.reductionKwh"), 0.5);
        Assert.Equal(before.ToString(), (await _api.GetAsync(route)).ToString());
    }

    [Fact]
    public async Task Every_number_of_a_preset_is_an_option()
    {
        var route =
            $"events/{(await _api.ListAsync($"events?from={Start(32)}&to={End(32)}"))[0].Text("id")}/settlement";
        Dictionary<string, string> asked = new()
        {
            ["days"] = "3",
            ["keep"] = "2",
            ["otherDays"] = "6",
            ["otherKeep"] = "5",
            ["lookbackDays"] = "20",
            ["lowShare"] = "0.1",
            ["adjustment"] = "additive",
            ["adjustHours"] = "1.5",
            ["adjustGapHours"] = "0",
            ["adjustAfterHours"] = "1",
            ["adjustMin"] = "0.9",
            ["adjustMax"] = "3",
        };

        var settled = await _api.GetAsync(
            $"{route}?baseline=10-of-10&{string.Join('&', asked.Select(option => $"{option.Key}={option.Value}"))}"
        );

        Assert.Equal(
            asked,
            settled.At("rule").EnumerateObject().ToDictionary(number => number.Name, number => number.Value.ToString())
        );
        Assert.All(settled.Items("meters"), meter => Assert.Equal(2, meter.Items("baselineDays").Count));
        await _api.RefusedAsync(400, "parameter-invalid", "GET", $"{route}?days=3&keep=4");
    }

    [Fact]
    public async Task The_settlements_CSV_has_the_same_figures_and_keeps_text_from_being_run()
    {
        var route = await _api.CallAsync(32, ["=1+1"], strategy: "@SUM(A1)");
        var total = (await _api.GetAsync($"{route}/settlement")).Number("total.reductionKwh");

        var rows = (await _api.TextAsync($"{route}/settlement"))
            .Trim()
            .Split('\n')
            .Select(line => line.Split(','))
            .ToList();

        Assert.Equal(["meter", "'=1+1", "'@SUM(A1)"], rows[1][..3]);
        Assert.Equal(
            ("reduction_kwh", "total", FormattableString.Invariant($"{total}")),
            (rows[0][7], rows[2][0], rows[2][7])
        );
    }

    [Theory]
    [InlineData("events", """{"group": "north"}""", 400, "body-invalid", "'start' and 'end'")]
    [InlineData(
        "events",
        """{"start": "2024-02-20T17:00:00", "end": "2024-02-20T19:00:00Z", "group": "north"}""",
        400,
        "body-invalid",
        "$.start"
    )]
    [InlineData(
        "events",
        """{"start": "2024-02-20T17:00:00Z", "end": "2024-02-23T17:00:00Z", "group": "north"}""",
        400,
        "body-invalid",
        "48 hours"
    )]
    [InlineData("events", $"{{{Window}}}", 400, "body-invalid", "whom to call")]
    [InlineData("events", $$"""{{{Window}}, "meterIds": [null]}""", 400, "body-invalid", "'meterIds'")]
    [InlineData(
        "events",
        $$"""{{{Window}}, "meterId": "n1", "targets": [{"meterId": "n1", "strategy": "b"}]}""",
        400,
        "body-invalid",
        "two strategies"
    )]
    [InlineData("events", $$"""{{{Window}}, "meterId": "nobody"}""", 404, "meter-not-found", "'nobody'")]
    [InlineData("events", $$"""{{{Window}}, "group": "x' or 1 eq 1"}""", 404, "group-not-found", "'x' or 1 eq 1'")]
    [InlineData("dispatch-plans", $$"""{{{Window}}, "targetKw": 0}""", 400, "body-invalid", "'targetKw'")]
    [InlineData(
        "dispatch-plans",
        $$"""{{{Window}}, "targetKw": 1, "confidence": 90}""",
        400,
        "body-invalid",
        "such as 0.9"
    )]
    [InlineData(
        "dispatch-plans",
        $$"""{{{Window}}, "targetKw": 1, "baseline": "high-5-of-10"}""",
        400,
        "body-invalid",
        "settlement only"
    )]
    [InlineData(
        "dispatch-plans",
        $$"""{{{Window}}, "targetKw": 1, "meterIds": []}""",
        400,
        "body-invalid",
        "name nobody"
    )]
    [InlineData(
        "dispatch-plans",
        $$"""{{{Window}}, "targetKw": 1, "exclude": ["south"]}""",
        400,
        "body-invalid",
        "'south' is a group"
    )]
    [InlineData(
        "dispatch-plans",
        $$"""{{{Window}}, "targetKw": 1, "candidates": ["n1"]}""",
        400,
        "body-invalid",
        "meterId, meterIds, program, quantity, start"
    )]
    public async Task A_bad_body_is_refused_with_what_is_wrong(
        string route,
        string body,
        int status,
        string code,
        string detail
    ) => Assert.Contains(detail, await _api.RefusedAsync(status, code, "POST", route, new StringContent(body)));

    [Theory]
    [InlineData("start=2024-02-20T17:00:00Z", 400, "parameter-invalid")]
    [InlineData("start=2024-02-20T17:00:00Z&end=2024-02-20T17:00:00Z", 400, "parameter-invalid")]
    [InlineData("start=2024-02-20T17:00:00Z&end=2024-02-20T19:00:00Z&method=guess", 400, "parameter-invalid")]
    [InlineData("start=2024-01-10T17:00:00Z&end=2024-01-10T19:00:00Z", 422, "no-past-events")]
    [InlineData("start=2023-01-10T17:00:00Z&end=2023-01-10T19:00:00Z", 422, "no-readings")]
    public Task A_reduction_that_cannot_be_given_is_refused(string query, int status, string code) =>
        _api.RefusedAsync(status, code, "GET", $"meters/n1/reduction?{query}");

    [Fact]
    public async Task The_largest_event_is_stored_within_Azures_limits_and_a_larger_one_does_not_fit()
    {
        var random = new SeededRandom(1);
        EventRecord Of(int idWords) =>
            EventRecord.Create(
                Files.Day(200),
                Files.Day(201),
                [
                    .. Enumerable
                        .Range(0, 10_000)
                        .Select(_ => new EventTarget(
                            "deep",
                            string.Concat(Enumerable.Range(0, idWords).Select(_ => $"{random.Next():x16}"))
                        )),
                ],
                1
            );
        var (large, events) = (Of(2), shared.Service.Get<EventStore>());

        await events.MergeAsync([large], default);

        Assert.Equal(large.Targets, (await events.FindAsync(large.Id, default)).Targets);
        Assert.Equal((true, false), (large.FitsInRow(), Of(12).FitsInRow()));
        await _api.OkAsync("DELETE", $"events/{large.Id}");
        await _api.RefusedAsync(
            400,
            "body-invalid",
            "POST",
            "events",
            new
            {
                start = Start(200),
                end = End(200),
                meterIds = Enumerable.Range(0, 10_001).Select(n => $"m{n}"),
            }
        );
    }

    [Fact]
    public async Task Erasing_a_meter_takes_it_out_of_events_and_kept_predictions_and_deleting_the_event_leaves_none()
    {
        await _api.EnrolAsync("west", [("leaving", 5), ("staying", 5)]);
        var (both, alone) = (await _api.CallAsync(38, ["leaving", "staying"]), await _api.CallAsync(39, ["leaving"]));
        var table = new TableClient(shared.Service.ConnectionString, StorageNames.EventsTable);
        Task<int> RowsAsync() =>
            table
                .QueryAsync<TableEntity>()
                .CountAsync(row =>
                    $"{row.PartitionKey}{row.RowKey}".Contains(both.Split('/')[1], StringComparison.Ordinal)
                )
                .AsTask();
        await _api.GetAsync($"{both}/prediction");

        // A prediction and a pointer to it for each meter, and the seal.
        Assert.Equal(5, await RowsAsync());

        await _api.OkAsync("DELETE", "meters/leaving");

        Assert.Equal(3, await RowsAsync());
        Assert.DoesNotContain("leaving", await AllOfAsync(_api, both));
        await _api.RefusedAsync(404, "event-not-found", "GET", alone);
        await _api.OkAsync("DELETE", both);
        Assert.Equal(0, await RowsAsync());
        await _api.RefusedAsync(404, "event-not-found", "GET", both);
    }

    [Fact]
    public async Task Only_a_key_that_may_operate_changes_events_and_each_change_is_audited()
    {
        var (reader, body) = (
            await _api.WithNewKeyAsync(["read"]),
            new
            {
                start = Start(42),
                end = End(42),
                group = "north",
                targetKw = 1,
                createEvent = true,
            }
        );
        var id = (await _api.PostAsync("dispatch-plans", body)).Text("eventId");
        await reader.RefusedAsync(403, "scope-missing", "POST", "dispatch-plans", body);
        await reader.RefusedAsync(403, "scope-missing", "POST", "events", body);
        await reader.RefusedAsync(403, "scope-missing", "DELETE", $"events/{id}");
        await _api.OkAsync("DELETE", $"events/{id}");

        var entries = (await _api.GetAsync("audit?limit=5")).Items("items");

        Assert.Equal([204, 403, 403, 403, 200], entries.Select(entry => entry.Number("status")));
        Assert.Equal(($"/api/v1/events/{id}", id), (entries[0].Text("path"), entries[4].Text("created")));
    }

    [Fact]
    public async Task A_limited_key_sees_and_deletes_only_its_own_part_of_an_event()
    {
        var route =
            $"events/{(await _api.PostAsync("events", new { start = Start(43), end = End(43), strategy = "secret", meterId = "n1", targets = new[] { new { meterId = "s1", strategy = "deep" } } })).Text("id")}";
        await _api.GetAsync($"{route}/prediction");

        Assert.DoesNotMatch("n1|n2|north|secret", await AllOfAsync(_south, route) + await _south.GetAsync("events"));
        Assert.Equal(1, (await _south.GetAsync(route)).Number("targetCount"));
        Assert.Equal(8, (await _south.GetAsync($"{route}/prediction")).Number("total.reductionKwh"), 0.6);

        await _south.OkAsync("DELETE", route);

        Assert.Equal("n1", Assert.Single((await _api.GetAsync(route)).Items("targets")).Text("meterId"));
        foreach (
            var (method, rest) in ((string, string)[])
                [("GET", ""), ("GET", "/prediction"), ("GET", "/settlement"), ("DELETE", "")]
        )
        {
            Assert.Equal(
                await _south.RefusedAsync(404, "event-not-found", method, $"events/00{rest}"),
                await _south.RefusedAsync(404, "event-not-found", method, route + rest)
            );
        }
    }

    [Fact]
    public async Task A_limited_key_plans_calls_and_takes_controls_among_its_own_meters_alone()
    {
        var plan = await _south.PostAsync(
            "dispatch-plans",
            new
            {
                start = Start(44),
                end = End(44),
                targetKw = 100,
                group = "all",
                meterIds = new[] { "n1", "nobody" },
            }
        );
        var settled = await _south.GetAsync($"{await _south.CallAsync(31, ["s2"])}/settlement?baseline=control-group");
        var (own, everyones) = (await _south.CallAsync(110, group: "all"), await _api.CallAsync(111, group: "all"));

        Assert.Equal(["s1", "s2"], plan.Items("meters").Select(meter => meter.Text("meterId")));
        Assert.Equal(
            plan.Items("unestimated")[1].ToString().Replace("nobody", "n1"),
            plan.Items("unestimated")[0].ToString()
        );
        Assert.Equal("s1", Assert.Single(settled.Items("meters")[0].Items("controlMeters")).GetString());
        Assert.Equal("south", Assert.Single((await _api.GetAsync(own)).Items("targets")).Text("group"));
        Assert.DoesNotMatch("n1|n2|north", await AllOfAsync(_south, everyones));
        await _south.RefusedAsync(403, "key-limited", "DELETE", everyones);
        await _south.RefusedAsync(404, "meter-not-found", "GET", $"{everyones}/settlement?meterId=n1");
        await _south.RefusedAsync(
            404,
            "group-not-found",
            "GET",
            $"{everyones}/settlement?baseline=control-group&controlGroup=north"
        );
        await _south.RefusedAsync(
            404,
            "meter-not-found",
            "POST",
            "events",
            new
            {
                start = Start(44),
                end = End(44),
                meterId = "n1",
            }
        );
        await _south.RefusedAsync(
            404,
            "group-not-found",
            "POST",
            "events",
            new
            {
                start = Start(44),
                end = End(44),
                group = "north",
            }
        );
    }

    private static async Task<string> AllOfAsync(ApiClient api, string route)
    {
        JsonElement[] answers =
        [
            await api.GetAsync(route),
            await api.GetAsync($"{route}/prediction"),
            await api.GetAsync($"{route}/settlement"),
        ];
        return string.Concat(answers) + await api.TextAsync($"{route}/settlement");
    }
}
