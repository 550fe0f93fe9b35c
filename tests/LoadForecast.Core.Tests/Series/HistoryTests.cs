using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Series;

public class HistoryTests
{
    [Fact]
    public void A_series_of_any_name_reaches_a_model_and_falls_back_as_the_weather_does()
    {
        var ofFleet = new WeatherReading(Day(0), temperature: 5).With("price", 0.2).With(SeriesNames.Humidity, 60);
        var ofGroup = new WeatherReading(Day(0)) { Group = "g" }.With("price", 0.3);
        var weather = new Weather([ofFleet, ofGroup]);

        var window = new LoadWindow(MeterHistory.FromHours(new MeterInfo("m", "g"), Day(0), [1], weather), days: 1);

        string[] names = ["price", SeriesNames.Temperature, SeriesNames.Humidity, "closed"];
        Assert.Equal([0.3, 5, 60, double.NaN], names.Select(name => window[name][0]));
    }

    [Fact]
    public void Mixed_intervals_sum_to_hours_and_a_partly_read_hour_is_missing()
    {
        Reading[] readings =
        [
            new(Start, 1800, 1),
            new(Start + 1800, 900, 2),
            new(Start + 2700, 900, 3),
            new(Start + 3600, 1800, 9),
            new(Start + 7200, 3600, 4),
            new(Start + 10_800, 900, 5),
        ];

        var history = MeterHistory.From(new MeterInfo("m"), readings);

        Assert.Equal([6, double.NaN, 4], history.Kwh.ToArray());
        Assert.Equal(Start + 10_800, history.Origin);
    }

    [Theory]
    [InlineData(1800, 0, 1800)]
    [InlineData(3600, 0, 0)]
    [InlineData(3600, 1800, 1800)]
    public void Hours_in_India_follow_the_local_clock_unless_that_would_split_readings(
        int seconds,
        int offset,
        int phase
    )
    {
        var history = MeterHistory.From(
            new MeterInfo("m", TimeZone: "Asia/Kolkata"),
            [.. Enumerable.Range(0, 12).Select(i => new Reading(Start + offset + (i * seconds), seconds, 1))]
        );

        Assert.Equal(Start + phase, history.Start);
        Assert.All(history.Kwh.ToArray(), kwh => Assert.Equal(3600 / seconds, kwh));
    }

    [Fact]
    public void Weather_is_interpolated_across_short_gaps_and_a_groups_own_overrides_the_shared()
    {
        var weather = new Weather([
            new(Day(1), 20),
            new(Day(0), 99),
            new(Day(0), 10),
            new(Day(9), 0),
            new(Day(0), 30) { Group = "g" },
        ]);

        Assert.Equal(
            [10, 15, 20, double.NaN],
            weather.For(new MeterInfo("meter", null))[SeriesNames.Temperature].At([Day(0), Day(0.5), Day(1.1), Day(5)])
        );
        Assert.Equal(
            [30, 15],
            weather.For(new MeterInfo("meter", "g"))[SeriesNames.Temperature].At([Day(0), Day(0.5)])
        );
        Assert.Equal(double.NaN, weather.For(new MeterInfo("meter", "g"))[SeriesNames.Humidity].At(Day(0)));
    }

    [Fact]
    public void Every_listed_country_has_holidays_in_recent_decades_and_no_other_code_is_accepted()
    {
        foreach (var country in LocalCalendar.HolidayCountries)
        {
            var calendar = LocalCalendar.For(new MeterInfo("m", Holidays: country));
            Assert.All(new[] { -50, -24, 0, 45 }, years =>
                Assert.Contains(calendar.Hours(Day(365 * years), 366 * 24), hour => hour.IsHoliday)
            );
            Assert.All(new[] { -900, 60, 7000 }, years =>
                Assert.DoesNotContain(calendar.Hours(Day(365 * years), 366 * 24), hour => hour.IsHoliday)
            );
        }

        Assert.Equal([true, true, false, false], new[] { "gb", "UK", "XX", "12" }.Select(LocalCalendar.HasHolidaysFor));
    }

    [Fact]
    public void Without_weekends_Monday_follows_Friday()
    {
        var window = new LoadWindow(
            History([.. Enumerable.Range(0, 8 * 24).Select(hour => (double)hour)]) with
            {
                WeekdaysOnly = true,
            },
            91
        );

        Assert.Equal([119, 168], window.Kwh[119..121]);
        Assert.DoesNotContain(window.Hours, hour => hour.IsWeekend);
    }
}
