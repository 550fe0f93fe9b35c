using System.Globalization;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Series;

public class HeadFaultTests
{
    private const int Days = 35;

    private static readonly MeterInfo Head = new("head", "feeder") { IsHead = true };
    private static readonly double[] Feeder = [.. Home(Days, 1, noise: 0.03).Select(kwh => 100 + (50 * kwh))];

    [Theory]
    [InlineData(0, 30, "drop-out")]
    [InlineData(0.4, 1, "unlisted-transfer")]
    [InlineData(0.6, 50, "unlisted-transfer")]
    [InlineData(1.5, 7 * 24, "unlisted-transfer")]
    public void A_fault_is_noted_and_leaves_the_forecast_as_it_would_have_been(double factor, int hours, string code)
    {
        var end = Feeder.Length - 10;
        double[] faulty = [.. Feeder.Select((kwh, hour) => hour >= end - hours && hour < end ? factor * kwh : kwh)];

        var fault = Assert.Single(new LoadWindow(History(faulty, Head), Days).HeadFaults);
        var forecast = Forecast(History(faulty, Head));

        Assert.InRange(fault.First, end - hours - 1, end - hours);
        Assert.InRange(fault.End, end, end + 1);
        Assert.Contains(forecast.Notes, note => note.Code == code);
        Assert.Equal(
            1,
            forecast.Hours.Sum(hour => hour.Mean) / Forecast(History(Feeder, Head)).Hours.Sum(hour => hour.Mean),
            0.01
        );
        Assert.Empty(new LoadWindow(History(faulty), Days).HeadFaults);
    }

    [Fact]
    public void A_step_that_lasts_and_hours_of_export_are_no_faults()
    {
        double[] stepped = [.. Feeder.Select((kwh, hour) => hour > 24 * 30 ? 1.5 * kwh : kwh)];
        Reading[] sunny =
        [
            .. Feeder.Select(
                (kwh, hour) =>
                    hour % 72 == 12
                        ? new Reading(Start + (3600L * hour), 3600, 0, 20)
                        : new Reading(Start + (3600L * hour), 3600, kwh, 0)
            ),
        ];

        Assert.Empty(new LoadWindow(History(stepped, Head), Days).HeadFaults);
        Assert.Empty(new LoadWindow(MeterHistory.From(Head, sunny), Days).HeadFaults);
    }

    [Fact]
    public void The_known_faults_of_a_real_substation_are_found_and_little_else()
    {
        var readings = File.ReadLines(Repository.Shared("data/devon/readings.csv"))
            .Skip(1)
            .Select(line => line.Split(','))
            .Select(cells => new Reading(
                DateTimeOffset.Parse(cells[0], CultureInfo.InvariantCulture).ToUnixTimeSeconds(),
                1800,
                double.Parse(cells[1], CultureInfo.InvariantCulture),
                double.NaN
            ));
        var window = new LoadWindow(
            MeterHistory.From(Head with { TimeZone = "Europe/London", Holidays = "GB" }, [.. readings]),
            1000
        );

        var found = window.HeadFaults.Select(fault =>
            $"{UnixTime.Format(window.Times[fault.First])[..10]} {fault.IsDropOut}"
        );

        Assert.Equal(
            [
                "2018-05-08 True",
                "2018-05-10 False",
                "2018-05-14 False",
                "2018-11-04 False",
                "2020-02-28 False",
                "2020-03-17 True",
            ],
            found
        );
        Assert.Equal(121, window.Length - window.Observed);
    }
}
