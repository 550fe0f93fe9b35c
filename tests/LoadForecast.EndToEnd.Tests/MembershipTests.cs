using System.Text.Json;
using LoadForecast.Core.Series;
using LoadForecast.EndToEnd.Tests.DemandResponse;

namespace LoadForecast.EndToEnd.Tests;

/// <summary>Meters that fall silent, are replaced, join and move. Each test has groups of its own.</summary>
public class MembershipTests(SharedService shared) : IClassFixture<SharedService>
{
    private readonly ApiClient _api = shared.Api;

    [Fact]
    public async Task Meters_that_are_long_silent_leave_the_total_and_return_when_they_report()
    {
        var (reporting, silent) = (Ids("reporting", 10), Ids("silent", 5));
        await JoinAsync("quiet", [.. reporting, .. silent]);
        await _api.IngestAsync("readings", Steady(silent, -730, -700));
        await _api.IngestAsync("readings", Steady(reporting, 0, 30));
        var without = await _api.GetAsync("groups/quiet/forecast");

        await _api.IngestAsync("readings", Steady(silent, 16, 30));
        var with = await _api.GetAsync("groups/quiet/forecast");

        Assert.Equal((15, 5), (without.Number("members.total"), without.Number("members.silent")));
        Assert.Equal(10, MeanKw(without), 0.3);
        Assert.Equal(0, with.Number("members.silent"));
        Assert.Equal(15, MeanKw(with), 0.4);
    }

    [Fact]
    public async Task A_few_members_that_are_ahead_do_not_move_their_group()
    {
        var members = Ids("early", 6);
        await JoinAsync("ahead", members);
        await _api.IngestAsync("readings", Steady(members, 0, 30));

        await _api.IngestAsync("readings", Steady(members[..2], 30, 30.75));
        var afterTwo = await _api.GetAsync("groups/ahead/forecast");
        await _api.IngestAsync("readings", Steady(members[2..3], 30, 30.5));
        var afterHalf = await _api.GetAsync("groups/ahead/forecast");

        Assert.Equal((Files.Day(30), Files.Day(30.5)), (afterTwo.Time("origin"), afterHalf.Time("origin")));
    }

    [Fact]
    public async Task A_replaced_meter_counts_once_in_each_hour_and_keeps_its_readings()
    {
        var swap = UnixTime.Format(Files.Day(30.5));
        await _api.UploadAsync("meters", $"meter_id,group,active_from,active_to\nold,swap,,{swap}\nnew,swap,{swap},\n");
        await _api.IngestAsync("readings", Steady(["old"], 0, 30) + Programme.Rows("new", 3, 0, 30, _ => null));

        var total = await _api.GetAsync("groups/swap/forecast");
        var old = await _api.GetAsync("meters/old");

        Assert.Equal(
            [.. Enumerable.Repeat(1.0, 12), .. Enumerable.Repeat(3.0, 12)],
            total.Items("points").Select(point => Math.Round(point.Number("meanKwh")))
        );
        Assert.Equal(1, total.Number("members.inactive"));
        Assert.Equal((720, swap), (old.Number("readings"), old.Text("activeTo")));
    }

    [Fact]
    public async Task A_later_move_changes_neither_the_prediction_nor_the_settlement_of_a_past_event()
    {
        await _api.EnrolAsync("called", [("stays", 10), ("leaves", 4)]);
        await _api.EnrolAsync("uncalled", [("arrives", 7)], isCalled: false);
        var events = await _api.ListAsync($"events?from={Programme.Start(32)}&to={Programme.End(32)}");
        var route = $"events/{events.Single().Text("id")}";
        async Task<string[]> AnswersAsync() =>
            [
                await _api.TextAsync($"{route}/settlement"),
                (await _api.GetAsync($"{route}/prediction")).At("total").ToString(),
            ];
        var before = await AnswersAsync();

        await _api.IngestAsync("meters", "meter_id,group\nleaves,uncalled\narrives,called\n");

        Assert.Contains("leaves", before[0]);
        Assert.Equal(before, await AnswersAsync());
        Assert.Equal(17, MeanKw(await _api.GetAsync("groups/called/forecast?hours=12")), 0.5);
    }

    [Fact]
    public async Task A_groups_past_forecasts_outlast_a_joining_meter_but_are_not_shown_against_its_load()
    {
        var members = Ids("founder", 3);
        await JoinAsync("growing", members);
        await _api.IngestAsync("readings", Steady(members, 0, 29));
        await _api.IngestAsync("readings", Steady(members, 29, 30));

        await JoinAsync("growing", ["joiner"]);
        await _api.IngestAsync("readings", Steady(["joiner"], 0, 30));

        var withJoiner = (await _api.GetAsync("groups/growing/forecast")).Items("recent");
        await JoinAsync("elsewhere", ["joiner"]);
        await _api.SettleAsync();
        var without = (await _api.GetAsync("groups/growing/forecast")).Items("recent");

        Assert.All(withJoiner, hour => Assert.Equal(JsonValueKind.Null, hour.At("meanKwh").ValueKind));
        Assert.All(without.TakeLast(24), hour => Assert.Equal(3, hour.Number("meanKwh"), 0.2));
    }

    [Fact]
    public async Task A_stream_of_uploads_that_never_pauses_still_moves_the_forecasts_and_the_total()
    {
        await JoinAsync("busy", ["streaming"]);
        await _api.IngestAsync("readings", Steady(["streaming"], 0, 14));
        var hour = 14 * 24;

        // Several uploads go out before each look, so that the pipeline is never at rest.
        async Task<JsonElement> SendMoreAndLookAsync()
        {
            foreach (var _ in Enumerable.Range(0, 3))
            {
                var row = $"streaming,{UnixTime.Format(Files.Start + (hour++ * UnixTime.Hour))},1\n";
                await _api.UploadAsync("readings", Files.Header + row);
            }

            return await _api.GetAsync("groups/busy/forecast");
        }

        await Eventually.GetAsync(
            SendMoreAndLookAsync,
            total => total.Time("origin") > Files.Day(14),
            "the total to move"
        );

        Assert.True((await _api.GetAsync("meters/streaming/forecast")).Time("origin") > Files.Day(14));
        await _api.SettleAsync();
    }

    private static string[] Ids(string prefix, int count) =>
        [.. Enumerable.Range(0, count).Select(n => $"{prefix}-{n}")];

    /// <summary>A file in which each meter draws about 1 kW.</summary>
    private static string Steady(string[] ids, double fromDay, double toDay) =>
        Files.Header + string.Concat(ids.Select(id => Programme.Rows(id, 1, fromDay, toDay, _ => null)));

    private static double MeanKw(JsonElement forecast) =>
        forecast.Items("points").Average(point => point.Number("meanKwh"));

    private Task<string> JoinAsync(string group, string[] ids) =>
        _api.UploadAsync("meters", "meter_id,group\n" + string.Concat(ids.Select(id => $"{id},{group}\n")));
}
