using LoadForecast.Core.Evaluation;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Core.Tests.Oracles;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Network;

/// <summary>A feeder with six metered homes, on a transformer below it, and four unmetered ones.</summary>
public class HeadMeterTests
{
    private const int Days = 35;

    private static readonly GroupTree Tree = new([new("tx", "feeder"), new("feeder", "sub", 16), new("other", "sub")]);
    private static readonly double[][] Loads = [.. Enumerable.Range(0, 16).Select(seed => Home(Days, seed))];
    private static readonly MeterHistory[] Homes = [.. Enumerable.Range(0, 6).Select(home => Customer(home, "tx"))];
    private static readonly MeterHistory[] Others =
    [
        .. Enumerable.Range(10, 6).Select(home => Customer(home, "other")),
    ];
    private static readonly MeterHistory Head = HeadOf("head", ..10);

    [Fact]
    public void A_lone_head_meter_is_its_groups_forecast_and_the_tree_adds_up_around_it()
    {
        var made = Run([Head, .. Homes.Select(home => home.Before(Day(Days - 1))), .. Others]);
        var feeder = GroupOf(made, "feeder");

        Oracle.AssertClose(
            made.Meters[0].Hours.Select(hour => hour.P90),
            feeder.Forecast.Hours.Select(hour => hour.P90),
            1e-4
        );
        Oracle.AssertClose(made.Meters[0].Hours.Select(hour => hour.Mean), Means(made, "feeder"), 1e-4);
        Oracle.AssertClose(Means(made, "feeder").Zip(Means(made, "other"), (a, b) => a + b), Means(made, "sub"), 1e-4);
        Oracle.AssertClose(Means(made, "sub"), Means(made, "all"), 1e-4);
        Oracle.AssertClose(Head.Kwh[^168..].ToArray(), feeder.LastWeek.Kwh, 1e-4);
        Oracle.AssertClose(Sum(6..10)[^168..^24], feeder.RemainderKwh[..144], 1e-4);
        Assert.Equal((6, 6, 1), (feeder.Members.Total, feeder.Members.Late, feeder.Members.Heads));
    }

    [Fact]
    public void The_members_and_the_remainder_add_up_to_the_head_meter()
    {
        var made = Run([Head, .. Homes, .. Others]);

        var members = Enumerable.Range(0, 24).Select(lead => made.Meters[1..7].Sum(home => home.Hours[lead].Mean));
        var remainder = GroupOf(made, "feeder").RemainderKwh[168..];
        Oracle.AssertClose(Means(made, "feeder"), members.Zip(remainder, (a, b) => a + b), 1e-4);
    }

    [Fact]
    public void Several_head_meters_add_up_and_one_further_up_replaces_them()
    {
        var top = HeadOf("top", ..16, "sub");
        var made = Run([HeadOf("a", ..5), HeadOf("b", 5..10), top, .. Homes]);

        Oracle.AssertClose(
            made.Meters[0].Hours.Zip(made.Meters[1].Hours, (a, b) => a.Mean + b.Mean),
            Means(made, "feeder"),
            1e-4
        );
        Oracle.AssertClose(made.Meters[2].Hours.Select(hour => hour.Mean), Means(made, "all"), 1e-4);
    }

    [Fact]
    public void The_members_carry_a_silent_head_meter_at_their_ratio()
    {
        var made = Run([Head.Before(Day(Days - 4)), .. Homes]);
        var feeder = GroupOf(made, "feeder");

        Assert.Equal((Day(Days), "head-silent"), (feeder.Forecast.Origin, feeder.Forecast.Notes[0].Code));
        var ratio = Sum(..10)[^(18 * 24)..^(4 * 24)].Sum() / Sum(..6)[^(18 * 24)..^(4 * 24)].Sum();
        Oracle.AssertClose(Means(made, "tx").Select(kwh => ratio * kwh), Means(made, "feeder"), 1e-3);
        Oracle.AssertClose(Sum(..10)[^168..^96], feeder.LastWeek.Kwh[..72], 1e-4);
    }

    [Theory]
    [InlineData(1.0, false)]
    [InlineData(1.6, true)]
    public void A_lasting_rise_in_the_remainder_is_flagged(double factor, bool isFlagged)
    {
        var head = Head.WithKwh([.. Sum(..10).Select((kwh, hour) => hour >= 24 * (Days - 6) ? factor * kwh : kwh)]);

        var notes = GroupOf(Run([head, .. Homes]), "feeder").Forecast.Notes;

        Assert.Equal(isFlagged, notes.Any(note => note.Code == "remainder-risen"));
    }

    [Fact]
    public void A_customer_that_is_the_sum_of_the_others_is_suspected_and_no_other()
    {
        var unmarked = History([.. Sum(..6).Select(kwh => 1.05 * kwh)], new MeterInfo("unmarked", "feeder"));

        var made = Run([unmarked, .. Homes, .. Others]);

        Assert.Equal(
            [("feeder", "unmarked")],
            made.Groups.Where(group => group.SuspectedHead is not null).Select(group => (group.Id, group.SuspectedHead))
        );
    }

    [Fact]
    public void No_event_calls_a_head_meter()
    {
        DemandEvent[] events = [new(0, 3600, "price", Group: "sub"), new(0, 3600, "price", MeterId: "head")];
        var calendar = new EventCalendar(events, Tree);

        Assert.Empty(calendar.For(Head.Meter));
        Assert.Single(calendar.For(Homes[0].Meter));
    }

    [Fact]
    public void A_backtest_holds_groups_against_their_head_meters()
    {
        var options = new BacktestOptions(Day(Days - 1))
        {
            Tree = Tree,
            Models = ["profile"],
            Groups = true,
        };

        var result = Backtest.Run([Head, .. Homes, Others[0]], Weather.None, options);

        var read = ScoredPoint.OfGroup(result, result.Runs[0], "sub").Select(point => point.Actual);
        Oracle.AssertClose(Sum(..11)[^24..], read, 1e-6);
        Assert.Equal(Sum(..10)[^24..].Max() > 16, Assert.Single(ScoredRisk.Of(result, result.Runs[0])).Overloaded);
    }

    [Fact]
    public void A_head_meter_does_not_learn_the_events_that_called_its_group()
    {
        DemandEvent[] events =
        [
            .. Enumerable
                .Range(Days - 10, 10)
                .Select(day => new DemandEvent(Day(day + 0.75), Day(day + 0.8), "price", Group: "sub")),
        ];
        var shed = Head.WithKwh([
            .. Sum(..10).Select((kwh, hour) => hour % 24 == 18 && hour > 24 * (Days - 10) ? 0.7 * kwh : kwh),
        ]);
        var switched = new EventCalendar(events, Tree).SwitchingsOf(Head.Meter);

        Assert.Equal(
            Forecast(Head with { Switched = switched }).Hours,
            Forecast(shed with { Switched = switched }).Hours
        );
        Assert.NotEqual(Forecast(Head).Hours, Forecast(shed).Hours);
    }

    [Fact]
    public void Members_that_foresee_a_change_move_the_head_meter_and_its_group_alike()
    {
        var alone = Forecaster.Forecast(MeterFitter.Fit(Head), Head, hours: 24);
        var members = Homes.Select(home => (History: home, Forecast: Forecast(home))).ToList();
        double HeadKwh(double factor)
        {
            var totals = new FleetTotals(Tree, SilenceRule.Default, Overrides.None, new());
            var foreseen = members.Select(home =>
                (home.History, home.Forecast with { Hours = [.. home.Forecast.Hours.Select(hour => hour * factor)] })
            );
            totals.Reconcile([(Head, alone), .. foreseen], Weather.None, PooledModels.None, 24);
            var head = totals.Apply(Head.Meter, alone);
            var feeder = totals.Groups.Single(group => group.Id == "feeder").Forecast;
            Oracle.AssertClose(head.Hours.Select(hour => hour.P90), feeder.Hours.Select(hour => hour.P90), 1e-4);
            return head.Hours[12..].Sum(hour => hour.Mean);
        }

        Assert.Equal(1 + (0.1 * 0.3), HeadKwh(1.3) / HeadKwh(1), 0.005);
    }

    [Theory]
    [InlineData(1, -0.25)]
    [InlineData(1, 3)]
    [InlineData(1, 6)]
    [InlineData(1, 9)]
    [InlineData(4, 1)]
    [InlineData(4, 3)]
    public void A_meter_that_moves_away_from_under_a_head_meter_is_counted_once(int homes, double daysAgo)
    {
        var since = Day(Days - daysAgo);
        Membership[] stays = [new("tx", long.MinValue), new("other", since) { IsDated = true }];
        var moved = Sum(..homes);
        var mover = History(moved, new MeterInfo("mover", "other") { Memberships = stays });
        var head = Head.WithKwh([
            .. Sum(..10).Select((kwh, hour) => Day(hour / 24.0) >= since ? kwh - moved[hour] : kwh),
        ]);
        var unmoved = Run([Head, History(moved, new MeterInfo("mover", "tx")), .. Homes[4..], .. Others]);

        var made = Run([head, mover, .. Homes[4..], .. Others]);

        var countedTwiceKwh = Means(made, "all").Sum() - Means(unmoved, "all").Sum();
        Assert.InRange(countedTwiceKwh / (moved.Sum() / Days), -0.25, 0.25);
    }

    private static MeterHistory Customer(int home, string group) =>
        History(Loads[home], new MeterInfo($"home-{home}", group));

    private static MeterHistory HeadOf(string id, Range homes, string group = "feeder") =>
        History(Sum(homes), new MeterInfo(id, group) { IsHead = true });

    private static double[] Sum(Range homes) =>
        [.. Enumerable.Range(0, 24 * Days).Select(hour => Loads[homes].Sum(load => load[hour]))];

    private static GroupForecast GroupOf(FleetForecast made, string id) => made.Groups.Single(group => group.Id == id);

    private static IEnumerable<double> Means(FleetForecast made, string group) =>
        GroupOf(made, group).Forecast.Hours.Select(hour => hour.Mean);

    private static FleetForecast Run(MeterHistory[] fleet) =>
        new FleetForecaster(new FitOptions(), Weather.None, 2) { Tree = Tree }.Forecast(
            fleet,
            PooledModels.None,
            24,
            withGroups: true
        );
}
