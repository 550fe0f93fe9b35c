using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Tests.Planned;

public class OverrideTests
{
    [Fact]
    public void An_override_is_a_step_and_leaves_the_half_hours_beside_it_alone()
    {
        var flat = new MeterForecast(0, ModelNames.Profile, [.. Enumerable.Repeat(new Estimate(2, 1, 2, 3), 3)], []);
        var served = flat.Overridden([new Override(3600, 7200, Factor: 0, AddKw: 10)], _ => 0)
            .AsServed(withEvents: false);

        var periods = ForecastPeriods.Of(served, Resolution.ThirtyMinutes, LocalCalendar.For(new MeterInfo("m")));

        Assert.Equal([1, 1, 5, 5, 1, 1], periods.Select(period => Math.Round(period.Kwh.Mean, 9)));
    }
}
