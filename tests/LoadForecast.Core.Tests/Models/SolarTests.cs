using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Risk;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;
using Solar = LoadForecast.Testing.GeneratedSolarHome;

namespace LoadForecast.Core.Tests.Models;

public class SolarTests
{
    private const int Days = 40;

    private static readonly Weather Sunshine = new(Solar.Weather(Start, Days + 8));

    /// <summary>
    /// The worked example of NREL's Solar Position Algorithm (Reda and Andreas), whose zenith of 50.112° includes
    /// 0.016° of refraction; and the Tropic of Cancer at noon on the solstice.
    /// </summary>
    [Theory]
    [InlineData(39.742476, -105.1786, "2003-10-17T19:30:30Z", 39.872)]
    [InlineData(23.44, 0, "2024-06-20T12:01:45Z", 90)]
    public void The_suns_height_is_the_published_one(double latitude, double longitude, string time, double degrees)
    {
        Assert.True(UnixTime.TryParse(time, out var seconds));

        var sine = new Sun(latitude, longitude).SineOfElevation(seconds);

        Assert.Equal(degrees, double.RadiansToDegrees(Math.Asin(sine)), 0.03);
    }

    [Fact]
    public void Net_load_follows_the_coming_sunshine_and_the_three_quantities_agree()
    {
        var history = Metered(hour => Solar.NetKwh(hour));

        var import = Forecast(history, hours: 168);
        var net = import.As(Quantity.Net);
        var export = import.As(Quantity.Export);

        Assert.True(MeterFitter.Fit(history).HasSolar);
        Assert.Equal(2, Enumerable.Range(Days, 7).DistinctBy(Solar.IsDull).Count());
        AssertSound(import);
        AssertSound(export);
        Assert.All(Enumerable.Range(0, 7), day =>
        {
            var noon = (24 * day) + 12;
            Assert.Equal(0.7 - Solar.GeneratedKwh((24 * Days) + noon), net.Hours[noon].Median, 0.15);
            Assert.Equal(import.Hours[noon].Mean - export.Hours[noon].Mean, net.Hours[noon].Mean, 1e-9);
            Assert.InRange(net.Hours[noon].Quantile(0.01), net.Hours[noon].Median - 1, net.Hours[noon].Lower);
            Assert.Equal(0, export.Hours[24 * day].Quantile(0.99));
        });
    }

    [Fact]
    public void For_a_meter_that_never_exports_net_load_is_import()
    {
        var history = Metered(hour => Solar.UsedKwh(hour));
        var forecast = Forecast(history);

        Assert.Same(forecast, forecast.As(Quantity.Net));
        Assert.All(forecast.As(Quantity.Export).Hours, hour => Assert.Equal(default, hour));
        Assert.False(MeterFitter.Fit(history).HasSolar);
    }

    [Fact]
    public void New_panels_are_followed_within_a_week_and_are_no_fault()
    {
        var history = Metered(hour => hour < (Days - 6) * 24 ? Solar.UsedKwh(hour) : Solar.NetKwh(hour));

        var net = Forecaster.Forecast(MeterFitter.Fit(history.Before(Day(Days - 6))), history).As(Quantity.Net);

        Assert.Empty(net.Notes);
        Assert.All(Enumerable.Range(0, 7), day =>
            Assert.Equal(0.7 - Solar.GeneratedKwh((24 * (Days + day)) + 12), net.Hours[(24 * day) + 12].Median, 0.25)
        );
    }

    [Fact]
    public void A_battery_that_exports_at_night_is_forecast_to()
    {
        var history = Metered(hour => Solar.UsedKwh(hour) - (hour % 24 == 2 ? 3 : 0));

        Assert.Equal(2.3, Forecast(history).As(Quantity.Export).Hours[2].Mean, 0.2);
        Assert.False(MeterFitter.Fit(history).HasSolar);
    }

    [Fact]
    public void A_meter_that_only_exports_is_forecast()
    {
        var readings = Enumerable
            .Range(0, 24 * Days)
            .Select(hour => new Reading(Start + (3600L * hour), 3600, double.NaN, Solar.GeneratedKwh(hour)));

        var forecast = Forecast(MeterHistory.From(new MeterInfo("farm"), [.. readings], Sunshine));

        Assert.All(forecast.Hours, hour => Assert.Equal(0, hour.Mean));
        Assert.Equal(Solar.GeneratedKwh((24 * Days) + 12), forecast.Export[12].Mean, 0.05);
    }

    [Fact]
    public void Yesterday_as_a_forecast_of_net_load_is_yesterdays_net_load()
    {
        var net = Forecast(Metered(hour => Solar.NetKwh(hour)), "seasonal-naive").As(Quantity.Net);

        var yesterday = Enumerable.Range(24 * (Days - 1), 24).Select(hour => Solar.NetKwh(hour));
        Oracles.Oracle.AssertClose(yesterday, net.Hours.Select(hour => hour.Median), 1e-9);
    }

    [Fact]
    public void A_groups_net_load_is_its_members_sum_and_reverse_flow_is_a_risk()
    {
        var clearDay = Enumerable.Range(30, 10).First(day => !Solar.IsDull(day));
        var fleet = Enumerable
            .Range(0, 6)
            .Select(seed => Metered(hour => Solar.NetKwh(hour, seed), $"m{seed}").Before(Day(clearDay)));

        var made = new FleetForecaster(new FitOptions(), Sunshine, 2).Forecast([.. fleet], PooledModels.None, 24);

        var total = made.Groups[0].Forecast.As(Quantity.Net);
        var members = Array.ConvertAll(made.Meters, meter => meter.As(Quantity.Net));
        Assert.All(Enumerable.Range(0, 24), lead =>
            Assert.Equal(members.Sum(meter => meter.Hours[lead].Mean), total.Hours[lead].Mean, 1e-4)
        );
        var day = ForecastDay.AllOf(made.Groups[0])[0];
        Assert.InRange(day.Risk(new(100, ExportCapacityKw: 8)).Probability.Value, 0.95, 1);
        Assert.InRange(day.Risk(new(100, ExportCapacityKw: 16)).Probability.Value, 0, 0.05);
    }

    [Fact]
    public void Irradiance_that_has_nothing_to_do_with_the_readings_does_no_harm()
    {
        var history = Metered(hour => Solar.NetKwh(hour + (24 * 100)));

        var net = Forecast(history, hours: 168).As(Quantity.Net);

        Assert.All(net.Hours, hour => Assert.InRange(hour.Median, -2.6, 2));
    }

    private static MeterHistory Metered(Func<int, double> netKwh, string id = "m")
    {
        Reading At(int hour) =>
            new(Start + (3600L * hour), 3600, Math.Max(0, netKwh(hour)), Math.Max(0, -netKwh(hour)));

        return MeterHistory.From(new MeterInfo(id), [.. Enumerable.Range(0, 24 * Days).Select(At)], Sunshine);
    }
}
