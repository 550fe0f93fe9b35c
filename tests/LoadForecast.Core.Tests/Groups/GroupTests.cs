using LoadForecast.Core.Groups;
using LoadForecast.Core.Models;
using LoadForecast.Core.Pooled;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Groups;

public class GroupTests
{
    private static readonly MeterHistory[] Homes = Fleet(20, 42);
    private static readonly Lazy<FleetForecast> Whole = new(() => Run(Homes));

    [Fact]
    public void Reconciled_members_sum_to_their_groups_and_to_all_with_late_pinned_and_ungrouped_members()
    {
        MeterHistory[] fleet =
        [
            Homes[0].Before(Day(40.5)),
            Homes[1] with
            {
                Meter = Homes[1].Meter with { Model = "lasso" },
            },
            History(Home(42, 50)),
            .. Homes[2..],
        ];

        var made = Run(fleet, 168);

        Assert.Equal(["all", "even", "odd"], made.Groups.Select(group => group.Id));
        foreach (var group in made.Groups)
        {
            var members = fleet
                .Zip(made.Meters)
                .Where(member => member.First.Meter.IsIn(group.Id))
                .Select(member => member.Second)
                .ToArray();
            var sums = Enumerable
                .Range(0, 120)
                .Select(hour => members.Sum(member => member.Hours[hour + ((Day(42) - member.Origin) / 3600)].Mean));
            Oracles.Oracle.AssertClose(sums, group.Forecast.Hours.Take(120).Select(hour => hour.Mean), 1e-4);
        }

        Assert.Equal(Forecast(fleet[1], hours: 168).Hours, made.Meters[1].Hours);
        Assert.NotEqual(Forecast(fleet[3]).Hours[5].Mean, made.Meters[3].Hours[5].Mean);
    }

    [Fact]
    public void A_constant_meter_and_a_stuck_one_keep_their_level_while_their_group_is_reconciled()
    {
        MeterHistory[] fleet =
        [
            History([.. Enumerable.Repeat(1.0, 42 * 24)], new MeterInfo("constant", "even")),
            History([.. Home(39, 50), .. Enumerable.Repeat(0.42, 72)], new MeterInfo("stuck", "even")),
            .. Homes,
        ];

        var made = Run(fleet);

        Assert.All(made.Meters[0].Hours, hour => Assert.Equal(1, hour.Mean, 1e-6));
        Assert.All(made.Meters[1].Hours, hour => Assert.Equal(0.42, hour.Mean, 1e-6));
        Assert.Equal(made.Groups[0].Forecast.Hours[18].Mean, made.Meters.Sum(meter => meter.Hours[18].Mean), 1e-4);
    }

    [Fact]
    public void A_groups_interval_is_far_narrower_than_its_members_summed()
    {
        var total = Whole.Value.Groups[0].Forecast.Hours[18];

        AssertSound(Whole.Value.Groups[0].Forecast);
        Assert.InRange(
            (total.P90 - total.P10) / Whole.Value.Meters.Sum(meter => meter.Hours[18].P90 - meter.Hours[18].P10),
            0.15,
            0.4
        );
    }

    [Fact]
    public void Late_missing_and_new_members_are_counted_and_the_total_does_not_dip()
    {
        MeterHistory[] fleet =
        [
            .. Homes[..6].Select(home => home.Before(Day(40))),
            .. Homes[6..9].Select(home => home.Before(Day(20))),
            .. Homes[9..11].Select(home => home.Since(Day(39))),
            .. Homes[11..],
            History([], new MeterInfo("silent", "even")),
        ];

        var (all, whole) = (Run(fleet).Groups[0], Whole.Value.Groups[0]);

        Assert.Equal((new MemberCounts(21, 6, 4, 2), Day(42)), (all.Members, all.Forecast.Origin));
        Assert.Equal(1, all.Forecast.Hours.Sum(hour => hour.Mean) / whole.Forecast.Hours.Sum(hour => hour.Mean), 0.03);
        Assert.Equal(1, all.RecentKwh[^24..].Sum() / whole.RecentKwh[^24..].Sum(), 0.05);
        Assert.Equal(Homes.Sum(home => home.Kwh.Span[^1]), whole.RecentKwh[^1], 1e-4);
    }

    [Fact]
    public void A_rise_that_all_members_shared_on_the_last_day_lifts_the_next_day_above_their_sum_and_then_fades()
    {
        static double[] Factors(double rise) =>
            Reconciliation
                .Of(
                    GroupPart.Of(
                        Homes
                            .Select(home =>
                                History(
                                    [.. home.Kwh.ToArray().Select((kwh, hour) => hour < 41 * 24 ? kwh : rise * kwh)],
                                    home.Meter
                                )
                            )
                            .Select(home => (home, Forecast(home, hours: 168)))
                    ),
                    Weather.None
                )
                .Factors[0]
                .Factors;

        double[] lift = [.. Factors(1.15).Zip(Factors(1), (risen, plain) => risen - plain)];

        Assert.InRange(lift[6..24].Average(), 0.01, 0.04);
        Assert.InRange(lift[144..].Average(), -0.005, 0.005);
    }

    [Fact]
    public void One_member_with_a_mistyped_year_does_not_move_the_origin() =>
        Assert.Equal(
            Day(42),
            Run([.. Homes, MeterHistory.FromHours(new MeterInfo("typo"), Day(3000), [1])]).Groups[0].Forecast.Origin
        );

    [Fact]
    public void Stored_parts_give_the_same_result_however_the_members_are_split_and_ordered()
    {
        var members = Homes.Select(home => (home, Forecast(home, hours: 168))).ToArray();
        static byte[][] Bytes(Reconciliation made) =>
            [.. made.Groups.Select(group => group.ToBytes()), .. made.Factors.Select(factors => factors.ToBytes())];

        var stored = members
            .Reverse()
            .Chunk(3)
            .SelectMany(GroupPart.Of)
            .Select(part => GroupPart.FromBytes(part.ToBytes()));

        Assert.Equal(
            Bytes(Reconciliation.Of(GroupPart.Of(members), Weather.None)),
            Bytes(Reconciliation.Of(stored, Weather.None))
        );
    }

    [Fact]
    public void A_fleet_without_readings_has_counts_and_no_forecast()
    {
        Assert.Null(Assert.Single(Reconciliation.Of([], Weather.None).Groups).Forecast);
        Assert.Equal(
            new MemberCounts(1, 0, 1, 0),
            Reconciliation.Of(GroupPart.Of([(History([]), null)]), Weather.None).Groups[0].Members
        );
    }

    private static FleetForecast Run(MeterHistory[] fleet, int hours = 24) =>
        new FleetForecaster(new FitOptions(), Weather.None, 2).Forecast(
            fleet,
            PooledModels.None,
            hours,
            withGroups: true
        );
}
