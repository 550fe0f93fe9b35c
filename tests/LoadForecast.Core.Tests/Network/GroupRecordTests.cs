using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Scoring;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Network;

/// <summary>How a group's forecasts are kept, scored and summed to days.</summary>
public class GroupRecordTests
{
    [Fact]
    public void Each_hour_of_the_last_week_keeps_the_forecast_that_stood_before_it_was_read()
    {
        var homes = Steady(4, days: 40);
        var stood = new Dictionary<long, Estimate>();
        GroupForecast latest = null;
        for (var day = 20.0; day <= 40; day += 0.5)
        {
            latest = Reconcile(homes, Day(day), latest);
            foreach (var (lead, hour) in latest.Forecast.Hours.Take(day < 40 ? 12 : 0).Index())
            {
                stood[latest.Forecast.StartOf(lead)] = hour;
            }
        }

        Assert.Equal(stood.Where(hour => hour.Key >= Day(33)).ToDictionary(), latest.Past.ServedFor(latest.Members));
        Assert.Equal(15, latest.Past.All.Count(past => past.Day is not null));
    }

    [Fact]
    public void Forecasts_from_before_a_meter_joined_are_not_held_against_the_larger_total()
    {
        var homes = Steady(5, days: 32);
        var first = Reconcile(homes[..4], Day(30), earlier: null);
        var joined = Reconcile(homes, Day(31), first);

        var next = Reconcile(homes, Day(32), joined);

        Assert.Empty(joined.Past.ServedFor(joined.Members));
        Assert.Equal(Day(31), next.Past.ServedFor(next.Members).Keys.Min());
    }

    [Theory]
    [InlineData(2, 24)]
    [InlineData(10, 21)]
    public void What_members_shed_in_an_event_is_no_error(int called, int hoursScored)
    {
        var calls = Enumerable
            .Range(0, called)
            .Select(home => new DemandEvent(Day(30.5), Day(30.625), "x", $"m{home}"));
        double[] Load(int home) =>
            [.. Enumerable.Range(0, 24 * 31).Select(hour => home < called && hour is >= 732 and < 735 ? 0.0 : 1)];
        MeterHistory[] homes =
        [
            .. Enumerable
                .Range(0, 10)
                .Select(home => MeterHistory.FromHours(new($"m{home}"), Start, Load(home), null, calls)),
        ];
        var issued = Reconcile(homes, Day(30), earlier: null);

        var week = Reconcile(homes, Day(31), issued).LastWeek;
        var ordinary = week.Ordinary(Quantity.Import);
        var errors = new PastErrors([issued.Forecast], Quantity.Import, start =>
            ordinary[(start - Day(24)) / UnixTime.Hour]
        );

        Assert.Equal(10 - called, week.Kwh[^12], 1e-6);
        Assert.Equal(hoursScored, errors.Latest.Count);
        Assert.Equal(0, PastErrors.SumsOf(errors.Latest).MaeKwh(), 1e-3);
    }

    [Fact]
    public void A_days_band_holds_as_many_days_as_with_the_true_correlation_where_errors_last_all_day()
    {
        var random = new SeededRandom(5);
        var kwh = Enumerable
            .Range(0, 130)
            .Select(_ => 100 + (10 * random.NextNormal()))
            .SelectMany(level => Enumerable.Range(0, 24).Select(_ => level + random.NextNormal()))
            .ToArray();
        var total = History(kwh);
        bool Holds(int day, HourCorrelation? assumed)
        {
            var forecast = Reconcile([total], Day(day), earlier: null).Forecast;
            forecast = forecast with { Correlation = assumed ?? forecast.Correlation };
            var band = ForecastPeriods.Of(forecast, Resolution.Day, total.Calendar)[0].Kwh;
            return band.Covers(kwh.AsSpan(24 * day, 24).ToArray().Sum());
        }

        int DaysHeld(HourCorrelation? assumed) => Enumerable.Range(30, 100).Count(day => Holds(day, assumed));
        var withTruth = DaysHeld(new HourCorrelation(Lasting: 0.99, Fading: 0));

        Assert.InRange(withTruth - DaysHeld(assumed: null), 0, 6);
        Assert.InRange(withTruth - DaysHeld(HourCorrelation.OfHousehold), 20, 100);
    }

    private static MeterHistory[] Steady(int count, int days) =>
        [.. Enumerable.Range(0, count).Select(home => History(Home(days, home), new MeterInfo($"m{home}")))];

    private static GroupForecast Reconcile(MeterHistory[] homes, long origin, GroupForecast earlier)
    {
        var known = homes.Select(home => home.Before(origin));
        var sums = GroupSums.Of(known.Select(home => (home, Forecast(home, ModelNames.Profile))), SilenceRule.Default);
        return ReconciledGroup.Of("g", sums, Weather.None, earlier: earlier, hours: 24).Group;
    }
}
