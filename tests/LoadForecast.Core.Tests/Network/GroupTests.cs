using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Network;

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
        Assert.Equal(1, all.LastWeek.Kwh[^24..].Sum() / whole.LastWeek.Kwh[^24..].Sum(), 0.05);
        Assert.Equal(Homes.Sum(home => home.Kwh.Span[^1]), whole.LastWeek.Kwh[^1], 1e-4);
    }

    [Fact]
    public void A_rise_that_all_members_shared_on_the_last_day_lifts_the_next_day_above_their_sum_and_then_fades()
    {
        static double[] Factors(double rise)
        {
            var risen = Homes.Select(home =>
                History([.. home.Kwh.ToArray().Select((kwh, hour) => hour < 41 * 24 ? kwh : rise * kwh)], home.Meter)
            );
            return ReconciledGroup.Of("even", SumsOf(risen), Weather.None).Factors.Factors;
        }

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
    public void Stored_sums_give_the_same_result_however_the_members_are_split_ordered_added_and_taken_away()
    {
        var pieces = new GroupSums();
        var passing = SumsOf([History(Home(300, 77), new MeterInfo("passing", ActiveTo: Day(303)))]);
        pieces.Add(passing);
        foreach (var some in Homes.Reverse().Chunk(3))
        {
            using var bytes = new MemoryStream();
            SumsOf(some).Write(new BinaryWriter(bytes));
            bytes.Position = 0;
            pieces.AddFrom(new BinaryReader(bytes));
        }

        pieces.Add(passing, sign: -1);

        var (whole, added) = (
            ReconciledGroup.Of("g", SumsOf(Homes), Weather.None),
            ReconciledGroup.Of("g", pieces, Weather.None)
        );
        Assert.Equal(StoredBytes.Write(whole.Group), StoredBytes.Write(added.Group));
        Assert.Equal(whole.Factors.ToBytes(), added.Factors.ToBytes());
    }

    [Fact]
    public void Hourly_sums_of_any_size_and_sign_come_back_from_their_bytes()
    {
        var random = new Random(3);
        for (var round = 0; round < 200; round++)
        {
            var (first, bits, isConstant) = (random.Next(-400, 400), random.Next(64), random.Next(4) == 0);
            var values = Enumerable
                .Range(0, random.Next(500))
                .Select(_ => isConstant ? 7 : random.NextInt64(long.MinValue, long.MaxValue) >> bits)
                .ToArray();
            var (written, read) = (new HourlySums(), new HourlySums());
            written.Add(first, values);

            using var bytes = new MemoryStream();
            written.Write(new BinaryWriter(bytes));
            bytes.Position = 0;
            read.AddFrom(new BinaryReader(bytes));

            Assert.Equal([0, .. values, 0], Enumerable.Range(first - 1, values.Length + 2).Select(hour => read[hour]));
        }
    }

    [Fact]
    public void A_fleet_without_readings_has_counts_and_no_forecast()
    {
        Assert.Null(Assert.Single(Run([]).Groups).Forecast);
        Assert.Equal(new MemberCounts(1, 0, 1, 0), Run([History([])]).Groups[0].Members);
    }

    [Theory]
    [InlineData(29, 0)]
    [InlineData(30, 5)]
    [InlineData(730, 5)]
    public void Members_leave_the_total_once_they_are_thirty_days_behind(int daysBehind, int silent)
    {
        var reporting = Homes[..10]
            .Select(home => home with { Meter = home.Meter with { Group = "feeder" } })
            .ToArray();
        var behind = Enumerable
            .Range(0, 5)
            .Select(number =>
                MeterHistory.FromHours(
                    new MeterInfo($"gone-{number}", "feeder"),
                    Day(-daysBehind),
                    Home(42, 60 + number)
                )
            );

        var feeder = Run([.. reporting, .. behind]).Groups[1];

        Assert.Equal((Day(42), 15, silent), (feeder.Forecast.Origin, feeder.Members.Total, feeder.Members.Silent));
        var share = DayTotal(feeder) / DayTotal(Run(reporting).Groups[1]);
        Assert.InRange(share, silent > 0 ? 1 : 1.2, silent > 0 ? 1 : 1.9);
    }

    [Fact]
    public void A_silent_group_is_forecast_from_its_own_end_and_leaves_the_fleets_total()
    {
        var old = MeterHistory.FromHours(new MeterInfo("old", "closed"), Day(-700), Home(42, 60));

        var groups = Run([.. Homes, old]).Groups;

        Assert.Equal((Day(-658), 0), (groups[1].Forecast.Origin, groups[1].Members.Silent));
        Assert.Equal((Day(42), 1), (groups[0].Forecast.Origin, groups[0].Members.Silent));
        Assert.Equal(DayTotal(Whole.Value.Groups[0]), DayTotal(groups[0]), 1e-6);
    }

    [Theory]
    [InlineData(9, 41.0)]
    [InlineData(10, 42.0)]
    public void The_origin_is_the_latest_hour_that_half_of_the_members_have_reached(int ahead, double day)
    {
        var fleet = Homes.Select((home, number) => number < ahead ? home : home.Before(Day(41)));

        Assert.Equal(Day(day), Run([.. fleet]).Groups[0].Forecast.Origin);
    }

    [Theory]
    [InlineData(42.5)]
    [InlineData(39.0)]
    [InlineData(20.0)]
    public void A_replaced_meter_is_counted_once_in_every_hour(double replacedOnDay)
    {
        var at = Day(replacedOnDay);
        var old = Homes[0].Before(at) with { Meter = new MeterInfo("old", "even", Model: "profile", ActiveTo: at) };
        var replacement = Homes[0] with { Meter = new MeterInfo("new", "even", Model: "profile", ActiveFrom: at) };
        MeterHistory[] fleet = [old, replacement, Homes[2]];

        var made = Run(fleet);

        var expected = Enumerable
            .Range(0, 24)
            .Select(hour => made.Meters[1].Hours[hour].Mean + made.Meters[2].Hours[hour].Mean);
        Oracles.Oracle.AssertClose(expected, made.Groups[1].Forecast.Hours.Select(hour => hour.Mean), 1e-4);
        var read = Enumerable
            .Range(-168, 168)
            .Select(hour => Day(42) + (3600L * hour))
            .Select(time => Homes[0].At(time) + Homes[2].At(time));
        Oracles.Oracle.AssertClose(read, made.Groups[1].LastWeek.Kwh, 1e-4);
        Assert.Equal((3, 1), (made.Groups[1].Members.Total, made.Groups[1].Members.Inactive));
    }

    private static double DayTotal(GroupForecast group) => group.Forecast.Hours.Take(24).Sum(hour => hour.Mean);

    private static GroupSums SumsOf(IEnumerable<MeterHistory> homes) =>
        GroupSums.Of(homes.Select(home => (home, Forecast(home, hours: 168))), SilenceRule.Default);

    private static FleetForecast Run(MeterHistory[] fleet, int hours = 24) =>
        new FleetForecaster(new FitOptions(), Weather.None, 2).Forecast(
            fleet,
            PooledModels.None,
            hours,
            withGroups: true
        );
}
