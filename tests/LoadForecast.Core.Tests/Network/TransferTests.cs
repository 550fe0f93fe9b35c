using LoadForecast.Core.Evaluation;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Core.Tests.Oracles;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Network;

/// <summary>Two feeders of six homes each, and a transformer of six more that is usually on the first.</summary>
public class TransferTests
{
    private const int Days = 35;

    private static readonly string[] Groups = ["a", "b", "tx"];
    private static readonly MeterHistory[] Homes =
    [
        .. Enumerable
            .Range(0, 18)
            .Select(home => History(Home(Days, home), new MeterInfo($"home-{home:D2}", Groups[home / 6]))),
    ];

    [Theory]
    [InlineData("b")]
    [InlineData("deep")]
    public void A_planned_transfer_shows_in_both_feeders_for_its_hours_and_the_tree_adds_up(string parent)
    {
        var made = Run(TreeWith(parent, Days + 0.25, Days + 0.75), Homes);

        IEnumerable<double> Expected(Range own, bool isFedDuring) =>
            Enumerable
                .Range(0, 24)
                .Select(lead =>
                    made.Meters[own]
                        .Concat(lead is >= 6 and < 18 == isFedDuring ? made.Meters[12..] : [])
                        .Sum(home => home.Hours[lead].Mean)
                );
        Oracle.AssertClose(Expected(..6, false), Means(made, "a"), 1e-4);
        Oracle.AssertClose(Expected(6..12, true), Means(made, "b"), 1e-4);
        Oracle.AssertClose(Means(made, "a").Zip(Means(made, "b"), (a, b) => a + b), Means(made, "all"), 1e-4);
    }

    [Fact]
    public void A_head_meter_does_not_learn_a_past_transfer_and_its_group_follows_a_coming_one()
    {
        double KwhAt(int hour) => Homes[6..(hour >= 24 * (Days - 7) ? 18 : 12)].Sum(home => home.Kwh.Span[hour]);
        var head = History(
            [.. Enumerable.Range(0, 24 * Days).Select(KwhAt)],
            new MeterInfo("head", "b") { IsHead = true }
        );
        double DayKwh(double lastDay)
        {
            var tree = TreeWith("b", Days - 7, lastDay);
            return Means(Run(tree, [head with { Switched = tree.SwitchingsOf(head.Meter) }, .. Homes[12..]]), "b")
                .Sum();
        }

        static double UsualKwh(Range homes) => Homes[homes].Sum(home => home.Kwh.ToArray().Sum()) / Days;
        Assert.InRange(DayKwh(Days) / UsualKwh(6..12), 0.9, 1.1);
        Assert.InRange(DayKwh(Days + 1) / UsualKwh(6..18), 0.9, 1.1);
    }

    [Fact]
    public void A_transfer_from_under_a_head_meter_leaves_the_whole_as_it_was()
    {
        double KwhAt(int hour) => Homes[..6].Concat(Homes[12..]).Sum(home => home.Kwh.Span[hour]);
        var head = History(
            [.. Enumerable.Range(0, 24 * Days).Select(KwhAt)],
            new MeterInfo("head", "a") { IsHead = true }
        );
        double DayKwh(int fromDay) => Means(Run(TreeWith("b", fromDay, fromDay + 1), [head, .. Homes]), "all").Sum();

        Assert.Equal(1, DayKwh(Days) / DayKwh(Days + 5), 0.01);
    }

    [Fact]
    public void Members_that_carry_a_silent_head_meter_take_on_a_transfer_at_its_own_size()
    {
        double KwhAt(int hour) => 2 * Homes[6..12].Sum(home => home.Kwh.Span[hour]);
        var head = History(
            [.. Enumerable.Range(0, 24 * (Days - 3)).Select(KwhAt)],
            new MeterInfo("head", "b") { IsHead = true }
        );
        FleetForecast From(int day) => Run(TreeWith("b", day, day + 1), [head, .. Homes[6..]]);

        var during = From(Days);

        // What reconciliation added to the transformer's own members is still scaled, which the tolerance allows for.
        Oracle.AssertClose(
            Means(From(Days + 5), "b").Zip(Means(during, "tx"), (own, fed) => own + fed),
            Means(during, "b"),
            0.02
        );
    }

    [Fact]
    public void A_backtest_holds_a_feeder_against_what_it_fed_in_each_hour()
    {
        var options = new BacktestOptions(Day(Days - 1))
        {
            Tree = TreeWith("b", Days - 0.5, Days),
            Models = ["profile"],
            Groups = true,
        };

        var result = Backtest.Run(Homes, Weather.None, options);

        var fed = Enumerable
            .Range(0, 24)
            .Select(lead => Homes[6..(lead < 12 ? 12 : 18)].Sum(home => home.Kwh.Span[^(24 - lead)]));
        Oracle.AssertClose(fed, ScoredPoint.OfGroup(result, result.Runs[0], "b").Select(point => point.Actual), 1e-6);
    }

    private static GroupTree TreeWith(string parent, double fromDay, double toDay) =>
        new([new("deep", "b"), new("tx", "a") { Transfers = [new(parent, Day(fromDay), Day(toDay))] }]);

    private static IEnumerable<double> Means(FleetForecast made, string id) =>
        made.Groups.Single(group => group.Id == id).Forecast.Hours.Select(hour => hour.Mean);

    private static FleetForecast Run(GroupTree tree, MeterHistory[] fleet) =>
        new FleetForecaster(new FitOptions(), Weather.None, 2) { Tree = tree }.Forecast(
            fleet,
            PooledModels.None,
            24,
            withGroups: true
        );
}
