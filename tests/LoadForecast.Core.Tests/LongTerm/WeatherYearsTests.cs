using LoadForecast.Core.LongTerm;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.LongTerm;

/// <summary>Six generated years end on 1 April, when the normal temperature rises fastest.</summary>
public class WeatherYearsTests
{
    private const int PastHours = 24 * 2192;

    [Fact]
    public void The_normal_is_the_planted_season_without_its_noise()
    {
        double[] read = [.. Noise(PastHours, seed: 1).Select((noise, hour) => Season(hour) + noise)];

        var normal = ClimateNormal.Of(read, years: 6);

        Assert.InRange(normal.Select((celsius, hour) => Math.Abs(celsius - Season(hour))).Max(), 0, 0.3);
    }

    [Fact]
    public void A_shift_moves_no_season()
    {
        var years = YearsOf(Season);

        Assert.All([0, WeatherYears.Paths - 1], path =>
            Assert.Equal(Season((24 * 20) + 15), years.CelsiusOn(path, 24 * 21)[(24 * 20) + 15], 0.1)
        );
    }

    [Fact]
    public void A_warm_season_goes_on_in_part_and_fades()
    {
        var years = YearsOf(hour => Season(hour) + (hour >= -24 * 60 ? 4 : 0));
        double WarmerOn(int day) =>
            Enumerable.Range(0, WeatherYears.Paths).Average(path => years.CelsiusOn(path, (24 * day) + 1)[^1])
            - Season(24 * day);

        Assert.Equal(4, WarmerOn(0), 0.3);
        Assert.InRange(WarmerOn(20), 0.4, 1.2);
        Assert.Equal(0, WarmerOn(150), 0.15);
    }

    private static double Season(int hour) =>
        10 + (9 * Math.Sin(2 * Math.PI * hour / (24 * 365.2425))) - (3 * Math.Cos(2 * Math.PI * hour / 24));

    private static WeatherYears YearsOf(Func<int, double> celsiusAt)
    {
        var readings = Enumerable
            .Range(-PastHours, PastHours)
            .Select(hour => new WeatherReading(Start + (3600L * hour), celsiusAt(hour)));
        return new WeatherYears(new Weather(readings).For(new MeterInfo("m")), Start);
    }
}
