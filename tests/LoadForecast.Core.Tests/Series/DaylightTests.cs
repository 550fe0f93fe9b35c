using System.Globalization;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Tests.Series;

public class DaylightTests
{
    // The length of the day is 24/π · acos(−tan(latitude) · tan(declination)); noon is four minutes later for each
    // degree west.
    [Theory]
    [InlineData("Europe/London", "2013-06-21", 16.4, 12.0)]
    [InlineData("Europe/London", "2013-12-21", 7.6, 12.0)]
    [InlineData("Australia/Sydney", "2024-12-21", 14.3, 1.9)]
    [InlineData("US/Pacific", "2024-06-21", 14.3, 19.9)]
    public void The_sun_is_up_for_as_long_and_highest_when_the_zones_city_has_it(
        string zone,
        string date,
        double dayHours,
        double noonUtc
    )
    {
        var midnight = DateTimeOffset.Parse($"{date}T00:00:00Z", CultureInfo.InvariantCulture).ToUnixTimeSeconds();
        var atHorizon = 1 / (1 + Math.Exp(-1.2));

        float[] minutes =
        [
            .. Enumerable.Range(-30, 24 * 60).Select(minute => Daylight.In(zone).Darkness(midnight + (60 * minute))),
        ];

        Assert.Equal(dayHours, minutes.Count(darkness => darkness < atHorizon) / 60.0, 0.1);
        Assert.Equal(noonUtc, Array.IndexOf(minutes, minutes.Min()) / 60.0, 0.1);
    }

    [Theory]
    [InlineData("UTC")]
    [InlineData("Etc/GMT+5")]
    public void A_zone_that_is_no_place_has_no_daylight(string zone) => Assert.Null(Daylight.In(zone));
}
