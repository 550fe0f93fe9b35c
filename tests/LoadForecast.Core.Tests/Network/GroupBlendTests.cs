using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Network;

/// <summary>Members' forecasts are planted here, so that their errors are known.</summary>
public class GroupBlendTests
{
    private const int Members = 40;
    private const int HotDay = GeneratedFeeder.FirstHotDay;

    private static readonly Weather Weather = new(GeneratedFeeder.Weather(Start, HotDay + 9));
    private static readonly MeterHistory[] Homes = [.. Enumerable.Range(0, Members).Select(NoisyHome)];

    [Fact]
    public void A_bias_that_the_members_share_is_measured_and_mostly_taken_out()
    {
        var days = Days(460, 16, hour => 1.15 * GeneratedFeeder.ExpectedKwh(hour)).ToList();

        Assert.InRange(Error(days[0], 460), 0.1, 0.15);
        Assert.InRange(Error(days[^1], 475), 0, 0.06);
    }

    [Fact]
    public void A_direct_forecast_that_does_worse_than_the_members_loses_weight()
    {
        // The profile does not foresee the heat, so the error on a hot day shows its weight.
        double ErrorInHeat(GroupForecast earlier) =>
            Error(Reconcile(HotDay, GeneratedFeeder.ExpectedKwh, earlier), HotDay);

        var measured = Days(HotDay - 16, 16, GeneratedFeeder.ExpectedKwh).Last();
        Assert.InRange(ErrorInHeat(measured) / ErrorInHeat(null), 0, 0.9);
    }

    [Fact]
    public void The_regression_of_the_total_foresees_a_heat_wave_that_the_members_do_not()
    {
        var totals = TotalRegression.Of(new PooledSample(Homes.Select(home => home.Before(Day(HotDay - 25)))));
        var trained = new PooledModel("lstm", null, Members, 0, []) { Totals = totals };
        static double LastWeek(int hour) => GeneratedFeeder.ExpectedKwh(hour - 168);

        var with = Reconcile(HotDay, LastWeek, earlier: null, new PooledModels([trained]));
        var without = Reconcile(HotDay, LastWeek, earlier: null);

        Assert.InRange(Error(with, HotDay) / Error(without, HotDay), 0, 0.85);
    }

    [Fact]
    public void A_record_is_unchanged_by_running_again_and_ignored_once_the_members_are_others()
    {
        static double High(int hour) => 1.15 * GeneratedFeeder.ExpectedKwh(hour);
        var last = Days(460, 6, High).Last();
        static PastForecast OfOthers(PastForecast past) =>
            past with
            {
                Day = past.Day with { WeekKwh = 2 * past.Day.WeekKwh },
            };
        var ofOthers = last with { Past = new(Array.ConvertAll(last.Past.All, OfOthers)) };

        Assert.Equal(StoredBytes.Write(last), StoredBytes.Write(Reconcile(465, High, last)));
        Assert.Equal(Reconcile(465, High, null).Forecast.Hours, Reconcile(465, High, ofOthers).Forecast.Hours);
    }

    [Fact]
    public void A_group_of_one_meter_has_that_meters_forecast()
    {
        var home = History(Home(42, 1));
        var own = Forecast(home);

        var sums = GroupSums.Of([(home, own)], SilenceRule.Default);
        var group = ReconciledGroup.Of("g", sums, Weather.None, hours: 24).Group;

        static double[] Numbers(Estimate hour) => [hour.Mean, hour.Lower, hour.Median, hour.Upper];
        Oracles.Oracle.AssertClose(own.Hours.SelectMany(Numbers), group.Forecast.Hours.SelectMany(Numbers), 1e-5);
    }

    private static MeterHistory NoisyHome(int seed)
    {
        var kwh = Enumerable
            .Range(0, 24 * HotDay)
            .Select(hour => GeneratedFeeder.Kwh(hour, seed, noise: 0.2) / Members);
        return History([.. kwh], new MeterInfo($"m{seed}"), Weather);
    }

    private static double Error(GroupForecast group, int day) =>
        GeneratedFeeder.Error(group.Forecast.Hours.Select(hour => hour.Mean), day);

    private static IEnumerable<GroupForecast> Days(int first, int count, Func<int, double> summedKwh)
    {
        GroupForecast latest = null;
        for (var day = first; day < first + count; day++)
        {
            latest = Reconcile(day, summedKwh, latest);
            yield return latest;
        }
    }

    private static GroupForecast Reconcile(
        int day,
        Func<int, double> summedKwh,
        GroupForecast earlier,
        PooledModels pooled = null
    )
    {
        var means = Enumerable.Range(24 * day, 24).Select(hour => summedKwh(hour) / Members);
        var hours = means.Select(mean => Estimate.FromInterval(mean, 0.5 * mean, mean, 1.5 * mean));
        var forecast = new MeterForecast(Day(day), ModelNames.Auto, [.. hours], []);
        var sums = GroupSums.Of(Homes.Select(home => (home.Before(Day(day)), forecast)), SilenceRule.Default);
        return ReconciledGroup.Of("g", sums, Weather, pooled, earlier, hours: 24).Group;
    }
}
