using LoadForecast.Core.Evaluation;
using LoadForecast.Core.LongTerm;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.LongTerm;

/// <summary>The generated feeder uses 100 kW, and 4 kW more for each degree below 14 °C. Day 0 is 1 April 2024.</summary>
public class LongTermTests
{
    /// <summary>1 December 2025.</summary>
    internal const int December = 609;

    internal static readonly Weather SixYears = WeatherUntil(December + 120);

    /// <summary>Each week of each year is up to 5 °C off the season.</summary>
    internal static double Celsius(int hour) =>
        9
        - (9 * Math.Cos(2 * Math.PI * ((hour / 24.0) + 71) / 365.2425))
        + (10 * (new SeededRandom(7, (hour + 100_000) / 168).NextDouble() - 0.5));

    internal static double Kw(int hour) => 100 + (4 * Math.Max(0, 14 - Celsius(hour)));

    internal static MeterHistory Feeder(int days, int firstDay = 0, string id = "m", Weather weather = null) =>
        History(
                [.. Noise(24 * days, seed: id[^1]).Select((noise, hour) => Kw(hour) + (3 * noise))],
                new MeterInfo(id, "g"),
                weather ?? SixYears
            )
            .Since(Day(firstDay));

    [Fact]
    public void A_winter_month_has_the_energy_and_the_peaks_that_earlier_winters_weather_gives()
    {
        var january = OutlookOf(Feeder(December), months: 2).Months[1];

        // The mean of January is near 0.1 °C, and the coldest of its five weeks is some 3.3 °C colder.
        Assert.Equal(744 * 155.6, january.MeanKwh, 744 * 5.0);
        Assert.InRange(january.P90Kwh - january.P10Kwh, 744 * 8, 744 * 25);
        Assert.InRange(january.PeakKw.P50, 170, 190);
        Assert.True(january.PeakKw.P10 < january.PeakKw.P50 && january.PeakKw.P50 < january.PeakKw.P90);
    }

    [Fact]
    public void No_weather_and_no_reading_after_the_origin_is_read()
    {
        var wild = new Weather(
            WeatherReadings(December)
                .Concat(
                    WeatherReadings(December + 40)
                        .TakeLast(40 * 24)
                        .Select(reading => reading.With(SeriesNames.Temperature, 25))
                )
        );
        var later = Feeder(December + 40, weather: wild);
        var altered = later.WithKwh([.. later.Kwh.ToArray().Select((kwh, hour) => hour < 24 * December ? kwh : 1)]);
        var backtest = new LongTermBacktest([altered], GroupTree.Flat, months: 1, Quantity.Import);

        var tested = backtest.Run([Day(December)]).Single();

        var known = Feeder(December, weather: WeatherUntil(December));
        Assert.Equal(Simulator.Of(known, Day(December + 31)).Run().NetKw, tested.NetKw);
        Assert.Equal(0, backtest.Scores.Single().Coverage);
    }

    [Fact]
    public void The_present_month_is_its_readings_so_far_and_the_forecast_of_the_rest()
    {
        var history = Feeder(December + 30);
        var readKwh = history.Since(Day(December)).Kwh.ToArray().Sum();

        var month = OutlookOf(history, months: 1).Months[0];

        Assert.Equal(
            (Day(December), Day(December + 31)),
            (month.Start.ToUnixTimeSeconds(), month.End.ToUnixTimeSeconds())
        );
        Assert.Equal(readKwh, month.ReadKwh.Value, 0.01);
        Assert.InRange(month.MeanKwh - readKwh, 24 * 130, 24 * 180);
        Assert.True(month.PeakKw.P10 >= Math.Round(history.Since(Day(December)).Kwh.ToArray().Max(), 3));
    }

    [Fact]
    public void A_seasons_risk_and_headroom_follow_each_months_own_capacity()
    {
        var tight = new Rating(CapacityKw: 120);
        var rated = new GroupInfo("g", CapacityKw: 500)
        {
            RatingsByMonth = [.. Enumerable.Range(1, 12).Select(month => month == 2 ? tight : default)],
        };

        var outlook = OutlookOf(Feeder(December), months: 5, rated);

        var winter = Assert.Single(outlook.Seasons);
        Assert.Equal([0, 0, 1, 0, 0], outlook.Months.Select(month => month.Probability.Value));
        Assert.Equal(("winter", 1), (winter.Name, winter.Probability));
        Assert.Equal(120 - outlook.Months[2].PeakKw.P90, winter.HeadroomKw.Value, 0.01);
        Assert.True(winter.OneInTenPeakKw >= outlook.Months.Take(4).Max(month => month.PeakKw.P90));
    }

    [Fact]
    public void A_summers_readings_borrow_the_winter_from_their_group_and_say_so()
    {
        const int September = December - 91;
        var young = Feeder(September, firstDay: September - 60, weather: Weather.None);
        MeterHistory[] peers = [.. Enumerable.Range(0, 3).Select(peer => Feeder(September, id: $"p{peer}"))];
        Outlook With(MeterHistory[] others) =>
            Outlooks.Of(
                new LongTermFleet(others, GroupTree.Flat).SimulatorOf(young, "g", LocalMonth.EndOf(young, 5)).Run(),
                5,
                Quantity.Import,
                null
            );

        var alone = With([]);
        var borrowed = With(peers);

        Assert.Equal(["without-weather", "seasons-unseen"], alone.Notes.Select(note => note.Code));
        Assert.Contains(borrowed.Notes, note => note.Code == "seasons-borrowed");
        Assert.InRange(alone.Months[4].MeanKwh / 744, 90, 115);
        Assert.InRange(borrowed.Months[4].MeanKwh / 744, 125, 160);
        Assert.InRange(744 * 155.6, borrowed.Months[4].P10Kwh, borrowed.Months[4].P90Kwh);
    }

    [Fact]
    public void One_year_of_weather_still_gives_a_band_and_a_note()
    {
        var year = new Weather(WeatherReadings(December).TakeLast(366 * 24));

        var outlook = OutlookOf(Feeder(December, firstDay: December - 366, weather: year), months: 2);

        Assert.Equal("few-weather-years", Assert.Single(outlook.Notes).Code);
        Assert.InRange(outlook.Months[1].P90Kwh - outlook.Months[1].P10Kwh, 744 * 8, 744 * 40);
    }

    [Fact]
    public void A_groups_past_has_no_step_where_a_member_joined()
    {
        MeterHistory Steady(string id, double kw, int firstDay) =>
            History([.. Enumerable.Repeat(kw, 24 * 40)], new MeterInfo(id, "g")).Since(Day(firstDay));

        var total = new LongTermFleet([Steady("a", 3, 0), Steady("b", 1, 30)], GroupTree.Flat).Total("g");

        Assert.Equal((Day(0), Day(40)), (total.Start, total.Origin));
        Assert.All(total.Kwh.ToArray(), kwh => Assert.Equal(4, kwh, 1e-9));
    }

    [Fact]
    public void A_solar_home_exports_more_in_june_than_in_december()
    {
        var sun = new Sun(51.5, 0);
        Reading At(int hour)
        {
            var start = Start + (3600L * hour);
            var net = 0.4 - (sun.ClearSkyWm2(start) / 300);
            return new Reading(start, 3600, Math.Max(0, net), Math.Max(0, -net));
        }

        var home = MeterHistory.From(
            new MeterInfo("m", TimeZone: "Europe/London"),
            [.. Enumerable.Range(0, 24 * 60).Select(At)]
        );
        var months = Outlooks.Of(Simulator.Of(home, LocalMonth.EndOf(home, 8)).Run(), 8, Quantity.Export, null).Months;

        double Exported(OutlookMonth month) =>
            Enumerable
                .Range(
                    (int)((month.Start.ToUnixTimeSeconds() - Start) / 3600),
                    (int)(month.End - month.Start).TotalHours
                )
                .Sum(hour => At(hour).ExportKwh);
        Assert.All([months[1], months[7]], month =>
            Assert.Equal(Exported(month), month.MeanKwh, 0.2 * Exported(month))
        );
    }

    [Fact]
    public void Days_add_up_to_their_hours_and_have_quantiles_of_their_own()
    {
        var simulation = Simulator.Of(History(Home(40, seed: 1)), Day(42)).Run();

        var hours = simulation.Periods(Quantity.Import, Resolution.Hour);
        var day = simulation.Periods(Quantity.Import, Resolution.Day)[0];

        Assert.Equal(hours.Take(24).Sum(hour => hour.Kwh.Mean), day.Kwh.Mean, 1e-3);
        Assert.True(day.Quantile(0.9) < hours.Take(24).Sum(hour => hour.Quantile(0.9)));
        Assert.Null(Simulator.Of(History([1, 2, 3]), Day(31)));
    }

    private static Outlook OutlookOf(MeterHistory history, int months, GroupInfo rated = null) =>
        Outlooks.Of(Simulator.Of(history, LocalMonth.EndOf(history, months)).Run(), months, Quantity.Import, rated);

    private static IEnumerable<WeatherReading> WeatherReadings(int untilDay) =>
        Enumerable
            .Range(-24 * 1700, 24 * (1700 + untilDay))
            .Select(hour => new WeatherReading(Start + (3600L * hour), Celsius(hour)));

    private static Weather WeatherUntil(int day) => new(WeatherReadings(day));
}
