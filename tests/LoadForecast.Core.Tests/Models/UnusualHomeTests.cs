using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Forecasting.Quality;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Models;

/// <summary>
/// Timers, holidays and false zeros. Each is tried alone, and with models pooled from ordinary homes.
/// </summary>
public class UnusualHomeTests
{
    private static readonly double[] UsualDay = Home(1, 0, 0);

    private static PooledModels[] WithAndWithoutPooled => [PooledModels.None, TrainedModels.OnEightHomes];

    [Theory]
    [InlineData(3, "recent-zeros")]
    [InlineData(30, "recent-zeros")]
    [InlineData(48, "stuck")]
    [InlineData(240, "stuck")]
    public void After_zeros_at_the_end_the_upper_quantile_covers_an_ordinary_day(int hours, string note)
    {
        var kwh = Home(60, 1, 0.1);
        kwh.AsSpan(^hours..).Clear();

        Assert.All(WithAndWithoutPooled, pooled =>
        {
            var forecast = DayAhead(History(kwh), pooled);

            Assert.Equal(note, Assert.Single(forecast.Notes).Code);
            Assert.All(forecast.Hours.Zip(UsualDay), hour => Assert.InRange(hour.First.Upper / hour.Second, 1, 1.6));
        });
    }

    [Fact]
    public void A_meter_that_reads_zero_every_night_has_no_false_zeros()
    {
        double[] kwh = [.. Home(60, 1).Select((value, hour) => hour % 24 >= 20 ? 0 : value)];

        Assert.Empty(Forecast(History(kwh)).Notes);
    }

    [Theory]
    [InlineData(4, 0, 4, 0.3)]
    [InlineData(4, 0, 4, 3)]
    [InlineData(7, 1, 6, 0.3)]
    [InlineData(1.5, 2, 10, 0.3)]
    public void A_load_on_a_timer_is_not_scaled_by_the_evening_before(double kw, int from, int to, double evening)
    {
        var kwh = Home(60, 2);
        for (var hour = 0; hour < kwh.Length; hour++)
        {
            kwh[hour] *= hour >= kwh.Length - 6 ? evening : 1;
            kwh[hour] += hour % 24 >= from && hour % 24 < to ? kw : 0;
        }

        Assert.All(WithAndWithoutPooled, pooled => Assert.All(DayAhead(History(kwh), pooled).Hours[from..to], hour =>
            {
                Assert.Equal(kw + 0.3, hour.Median, 0.1);
                Assert.Equal(kw + 0.3, hour.Mean, 0.1);
                Assert.True(hour.Covers(kw + 0.3) && hour.Width < 0.5, hour.ToString());
            }));
    }

    [Theory]
    [InlineData(0.35)]
    [InlineData(0.5)]
    [InlineData(0.7)]
    public void The_median_of_a_car_that_charges_on_some_nights_is_on_or_off_and_never_between(double share)
    {
        var random = new SeededRandom(5);
        bool[] charges = [.. Enumerable.Range(0, 70).Select(_ => random.NextDouble() < share)];
        var history = History([
            .. Home(70, 3).Select((kwh, hour) => charges[hour / 24] && hour % 24 is >= 1 and < 4 ? kwh + 7 : kwh),
        ]);

        var nights =
            from pooled in WithAndWithoutPooled
            from day in Enumerable.Range(60, 10)
            from hour in DayAhead(history.Before(Day(day)), pooled).Hours[1..4]
            select hour;

        Assert.All(nights, hour => Assert.True(hour.Median is < 0.8 or (> 7.1 and < 7.6), hour.ToString()));
    }

    [Fact]
    public void A_timer_that_has_been_off_for_a_week_is_not_forecast()
    {
        double[] kwh = [.. Home(60, 2).Select((value, hour) => hour < 50 * 24 && hour % 24 < 4 ? value + 4 : value)];

        Assert.InRange(DayAhead(History(kwh), TrainedModels.OnEightHomes).Hours[1].Median, 0.1, 0.8);
    }

    [Theory]
    [InlineData(3, 1, 0)]
    [InlineData(7, 1, 0)]
    [InlineData(12, 1, 0)]
    [InlineData(12, 4, 0)]
    [InlineData(21, 2, 0)]
    [InlineData(45, 1, 0)]
    [InlineData(12, 1, 2)]
    public void After_a_holiday_the_usual_peak_is_back_with_or_without_a_refit(int away, int back, double heaterKw)
    {
        var returned = 85 - back;
        var kwh = Home(85, 4, 0.12);
        for (var hour = 0; hour < kwh.Length; hour++)
        {
            var isAway = hour / 24 >= returned - away && hour / 24 < returned;
            kwh[hour] = isAway ? 0.06 + (0.02 * (hour % 5)) : kwh[hour];
            kwh[hour] += hour % 24 < 2 ? heaterKw : 0;
        }

        var history = History(kwh);
        foreach (var pooled in WithAndWithoutPooled)
        {
            foreach (var fitted in new[] { history, history.Before(Day(returned - 1)) })
            {
                var forecast = Forecaster.Forecast(MeterFitter.Fit(fitted, pooled), history, pooled, hours: 24);

                Assert.Equal("back-from-absence", Assert.Single(forecast.Notes).Code);
                Assert.Equal(UsualDay[18], forecast.Hours[18].Median, 0.3);
                Assert.InRange(forecast.Hours[18].Upper, UsualDay[18], 1.7 * UsualDay[18]);
            }
        }
    }

    [Fact]
    public void Steady_homes_a_home_that_is_still_empty_and_an_offices_weekends_are_no_return()
    {
        static Absences Find(IEnumerable<double> kwh) => Absences.Find(new LoadWindow(History([.. kwh]), 91));

        Assert.All(Enumerable.Range(0, 100), seed => Assert.Null(Find(Home(60, seed))));
        Assert.Null(Find(Home(60, 1).Select((kwh, hour) => hour < 50 * 24 ? kwh : 0.1)));
        Assert.Null(Find(Home(23, 1).Select((kwh, hour) => hour / 24 % 7 < 5 ? kwh : 0.1)));
    }

    private static MeterForecast DayAhead(MeterHistory history, PooledModels pooled) =>
        Forecaster.Forecast(MeterFitter.Fit(history, pooled), history, pooled, hours: 24);
}
