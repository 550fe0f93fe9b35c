using System.Text.Json;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Programs;
using static LoadForecast.EndToEnd.Tests.DemandResponse.Programme;
using static LoadForecast.EndToEnd.Tests.Programs.ProgramCalls;

namespace LoadForecast.EndToEnd.Tests.Programs;

public class ProgramTests(ProgramService shared) : IClassFixture<ProgramService>
{
    private static readonly object Deep = new { strategy = "deep", ratePerKwh = 1 };

    private readonly ApiClient _api = shared.Api;

    [Fact]
    public async Task Seven_daily_plans_share_the_calls_out_and_keep_to_the_weeks_limit()
    {
        await _api.CreateProgramAsync(
            "fair",
            new { strategy = "deep", maxEventsPerWeek = 1 },
            "n1",
            "n2",
            "n3",
            "s1",
            "s2",
            "s3"
        );

        var plans = new List<JsonElement>();
        foreach (var day in Enumerable.Range(42, 7))
        {
            plans.Add(
                await _api.PostAsync(
                    "dispatch-plans",
                    new
                    {
                        start = Start(day),
                        end = End(day),
                        targetKw = 1.5,
                        program = "fair",
                        createEvent = true,
                    }
                )
            );
        }

        Assert.Equal(
            ["n1", "n2", "n3", "s1", "s2", "s3"],
            plans.SelectMany(plan => plan.Items("meters")).Texts("meterId").Order()
        );
        Assert.Equal(["limit-reached"], plans[^1].Items("unestimated").Texts("code").Distinct());
        Assert.Equal(["no-meters"], plans[^1].Items("notes").Texts("code"));
    }

    [Fact]
    public async Task An_event_outside_the_rules_or_for_a_meter_that_is_not_enrolled_is_refused()
    {
        await _api.CreateProgramAsync("short", new { maxEventHours = 1 }, "n1");
        await _api.CreateProgramAsync("once", new { maxEventsPerSeason = 1 }, "n1");
        await _api.CallProgramAsync("once", 100);

        await _api.RefusedAsync(422, "outside-program", "POST", "events", On(101, "short"));
        await _api.RefusedAsync(422, "not-enrolled", "POST", "events", On(101, "once", ["n2"]));
        await _api.RefusedAsync(422, "limit-reached", "POST", "events", On(120, "once"));
        await _api.RefusedAsync(404, "program-not-found", "POST", "events", On(101, "none"));
        await _api.RefusedAsync(409, "program-in-use", "DELETE", "programs/once");
    }

    [Theory]
    [InlineData("""{"floor": "day"}""", "period, event, none")]
    [InlineData("""{"ratePerKwh": -1}""", "'ratePerKwh'")]
    [InlineData("""{"baseline": "guess"}""", "10-of-10")]
    [InlineData("""{"amountPerSeason": 5}""", "'seasonStart'")]
    [InlineData("""{"timeZone": "Mars"}""", "IANA")]
    public async Task Bad_rules_are_refused_with_what_is_wrong(string body, string detail) =>
        Assert.Contains(
            detail,
            await _api.RefusedAsync(400, "body-invalid", "PUT", "programs/bad", new StringContent(body))
        );

    [Fact]
    public async Task A_coming_event_follows_the_enrolments_and_a_later_end_keeps_the_start()
    {
        await _api.OkAsync("PUT", "programs/moving", Deep);
        await _api.IngestAsync("enrolments", $"program,meter_id,start\nmoving,n1,{Start(3)}\nmoving,n2,\n");
        var route = await _api.CallProgramAsync("moving", 130);

        await _api.IngestAsync("enrolments", $"program,meter_id,end\nmoving,n1,{Start(129)}\nmoving,s1,\n");

        await Eventually.GetAsync(() => _api.CalledAsync(route), ids => ids is ["n2", "s1"], "the event to follow");
        var span = Assert.Single((await _api.ListAsync("programs/moving/enrolments"))[0].Items("spans"));
        Assert.Equal((Start(3), Start(129)), (span.Text("start"), span.Text("end")));
    }

    [Fact]
    public async Task An_aggregator_sees_and_calls_only_its_own_programme_and_meters()
    {
        await _api.CreateProgramAsync("own", Deep, "n1", "s1");
        await _api.CreateProgramAsync("rival", Deep, "n2");
        var rivals = await _api.CallProgramAsync("rival", 61);
        var aggregator = await _api.WithKeyForAsync(["read", "operate"], programs: ["own"]);

        var plan = await aggregator.PostAsync(
            "dispatch-plans",
            new
            {
                start = Start(60),
                end = End(60),
                targetKw = 99,
                createEvent = true,
            }
        );

        Assert.Equal(["n1", "s1"], (await aggregator.ListAsync("meters")).Texts("id"));
        Assert.Equal(["own"], (await aggregator.ListAsync("programs")).Texts("id"));
        Assert.Equal([plan.Text("eventId")], (await aggregator.ListAsync("events")).Texts("id"));
        Assert.Equal(
            ["n1", "s1"],
            (await aggregator.GetAsync($"events/{plan.Text("eventId")}/prediction")).Items("meters").Texts("meterId")
        );
        Assert.Equal(
            ["own"],
            (await aggregator.ListAsync("notifications"))
                .SelectMany(told => told.Items("data.items"))
                .Texts("program")
                .Distinct()
        );
        await aggregator.RefusedAsync(404, "event-not-found", "GET", rivals);
        await aggregator.RefusedAsync(404, "meter-not-found", "GET", "meters/n2/readings");
        await aggregator.RefusedAsync(404, "program-not-found", "GET", "programs/rival/statements");
        await aggregator.RefusedAsync(404, "program-not-found", "POST", "events", On(62, "rival"));
        await aggregator.RefusedAsync(403, "key-limited", "PUT", "programs/own", Deep);
        await aggregator.RefusedAsync(403, "key-limited", "POST", "programs/own/statements", Days(0, 1));
        await aggregator.RefusedAsync(403, "key-limited", "GET", "groups");
    }

    [Fact]
    public async Task An_aggregator_cannot_call_change_or_delete_an_event_in_hindsight()
    {
        await _api.CreateProgramAsync("honest", Deep, "n1");
        var past = await _api.CallProgramAsync("honest", 5);
        var aggregator = await _api.WithKeyForAsync(["operate"], programs: ["honest"]);

        await aggregator.RefusedAsync(403, "key-limited", "POST", "events", On(6, "honest"));
        await aggregator.RefusedAsync(
            403,
            "key-limited",
            "PATCH",
            past,
            new { end = UnixTime.Format(Files.Day(5.75)) }
        );
        await aggregator.RefusedAsync(403, "key-limited", "DELETE", past);
    }

    [Fact]
    public async Task A_statement_reaches_little_into_the_future_and_pays_no_season_early_and_fixes_the_currency()
    {
        var season = new
        {
            amountPerSeason = 100,
            currency = "GBP",
            seasonStart = Start(0),
            seasonEnd = Start(39),
        };
        await _api.CreateProgramAsync("early", season, "n1");

        await _api.RefusedAsync(400, "body-invalid", "POST", "programs/early/statements", Days(0, 400));
        Assert.Equal(0, (await _api.PostAsync("programs/early/statements", Days(0, 40))).Number("total"));
        await _api.RefusedAsync(409, "program-in-use", "PUT", "programs/early", new { currency = "JPY" });
    }

    [Fact]
    public async Task A_true_up_that_rests_on_a_missing_reading_is_provisional()
    {
        await _api.CreateProgramAsync("gapped", Deep, "s1");
        await _api.CallProgramAsync("gapped", 14);
        await _api.PostAsync("programs/gapped/statements", Days(10, 15));

        await _api.OkAsync("DELETE", $"meters/s1/readings?from={Start(14)}&to={End(14)}");

        var line = Assert.Single((await _api.PostAsync("programs/gapped/statements", Days(15, 16))).Items("lines"));
        Assert.Equal(-7, line.Number("adjustment"), 0.6);
        Assert.True(line.At("provisional").GetBoolean());
    }

    [Fact]
    public async Task Statements_that_are_asked_for_together_pay_a_period_once()
    {
        await _api.CreateProgramAsync("racing", Deep, "s3");
        await _api.CallProgramAsync("racing", 18);

        var issued = await Task.WhenAll(
            Enumerable.Range(0, 5).Select(_ => _api.PostAsync("programs/racing/statements", Days(10, 20)))
        );

        Assert.Equal(5, Assert.Single(issued.DistinctBy(statement => statement.Text("id"))).Number("total"), 0.5);
        Assert.Single(await _api.ListAsync("programs/racing/statements"));
        await _api.RefusedAsync(409, "period-paid", "POST", "programs/racing/statements", Days(19, 30));
    }

    [Fact]
    public async Task An_hour_that_two_programmes_call_is_paid_by_the_first()
    {
        await _api.CreateProgramAsync("first", Deep, "s2");
        await _api.CreateProgramAsync("second", new { ratePerKwh = 1, amountPerEvent = 1 }, "s2");
        await _api.CallProgramAsync("first", 24);
        await _api.CallProgramAsync("second", 24);

        Assert.Equal(0, (await _api.PostAsync("programs/second/statements", Days(20, 30))).Number("total"));
        Assert.Equal(6, (await _api.PostAsync("programs/first/statements", Days(20, 30))).Number("total"), 0.5);
    }

    [Fact]
    public async Task The_evidence_goes_with_its_retention_and_the_statement_stays()
    {
        await _api.CreateProgramAsync("aging", Deep, "n3");
        await _api.CallProgramAsync("aging", 30);
        var issued = await _api.PostAsync("programs/aging/statements", Days(30, 31));
        async Task<JsonValueKind> EvidenceAfterAsync(TimeSpan age)
        {
            await shared
                .Service.Get<StatementStore>()
                .DeleteEvidenceIssuedBeforeAsync(shared.Clock.GetUtcNow() - age, default);
            return (await _api.ListAsync("meters/n3/payments"))[0].At("evidence").ValueKind;
        }

        Assert.Equal(JsonValueKind.Array, await EvidenceAfterAsync(TimeSpan.FromDays(1)));
        Assert.Equal(JsonValueKind.Null, await EvidenceAfterAsync(TimeSpan.FromDays(-1)));
        Assert.Equal(
            issued.ToString(),
            (await _api.GetAsync($"programs/aging/statements/{issued.Text("id")}")).ToString()
        );
    }
}
