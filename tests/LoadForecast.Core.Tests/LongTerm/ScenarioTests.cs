using LoadForecast.Core.LongTerm;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;
using static LoadForecast.Core.Tests.LongTerm.LongTermTests;

namespace LoadForecast.Core.Tests.LongTerm;

/// <summary>Each is for the December of the feeder of <see cref="LongTermTests"/>.</summary>
public class ScenarioTests
{
    private static readonly MeterHistory Past = Feeder(December, firstDay: December - 400);

    [Fact]
    public void Growth_and_a_fixed_load_change_the_energy_by_their_arithmetic()
    {
        var (changed, unchanged) = Decembers(new Scenario { GrowthPct = 10, AddKw = 20 });

        Assert.Equal((1.1 * unchanged.MeanKwh) + (20 * 744), changed.MeanKwh, 1.0);
        Assert.Equal((1.1 * unchanged.PeakKw.P50) + 20, changed.PeakKw.P50, 0.01);
    }

    [Fact]
    public void A_design_day_sets_the_peak_and_heat_pumps_follow_it()
    {
        var cold = new Scenario { DesignTemperatureC = -8 };
        var withPumps = new Scenario { DesignTemperatureC = -8, HeatPumps = 100 };

        var peakKw = Decembers(cold).Changed.PeakKw.P50;

        // Each pump gives 0.2 × 23.5 kW of heat at a COP of 3 - 0.07 × 15.
        Assert.InRange(peakKw, 185, 215);
        Assert.Equal(100 * 4.7 / 1.95, Decembers(withPumps).Changed.PeakKw.P50 - peakKw, 25.0);
    }

    [Fact]
    public void As_many_cars_as_are_said_to_fit_keep_the_risk_and_more_pass_it()
    {
        var rated = new GroupInfo("g", CapacityKw: 230);
        var room = Run(new Scenario(), rated).Room;

        double RiskWith(int cars) => Run(new Scenario { Cars = cars }, rated).Changed.Months[0].Probability.Value;

        Assert.InRange(room.Cars.Value, 15, 80);
        Assert.InRange(RiskWith(room.Cars.Value), 0.05, 0.1);
        Assert.InRange(RiskWith(room.Cars.Value + 1), 0.1001, 0.2);
        Assert.InRange(room.HeatPumps.Value, 15, 60);
        Assert.Null(room.SolarKw);
    }

    [Fact]
    public void Meters_like_a_pattern_add_their_energy_but_not_all_their_peaks()
    {
        var home = History(Home(December - 3, seed: 4), new MeterInfo("home")).Since(Day(December - 400));
        var scenario = new Scenario { Patterns = [new() { MeterId = "home", Count = 100 }] };

        var result = ScenarioRun.Of(SimulatorOf(Past), scenario, 1, null, _ => home);

        var (changed, unchanged) = (result.Changed.Months[0], result.Unchanged.Months[0]);
        var meanKwh = 100 * 744 * home.Kwh.ToArray().Average();
        Assert.Equal(meanKwh, changed.MeanKwh - unchanged.MeanKwh, 0.1 * meanKwh);
        Assert.InRange(changed.PeakKw.P50 - unchanged.PeakKw.P50, 160, 240);
    }

    [Fact]
    public void The_library_adds_panels_until_the_reverse_flow_passes_the_capacity()
    {
        var monday = DateTimeOffset.FromUnixTimeSeconds(Start);
        var meter = new MeterData(
            "m",
            [
                .. Enumerable
                    .Range(0, 24 * 61)
                    .Select(hour => new IntervalReading(monday.AddHours(hour), TimeSpan.FromHours(1), 10)),
            ]
        )
        {
            TimeZone = "Europe/London",
        };
        var options = new LongTermOptions { Months = 1, CapacityKw = 50 };

        var result = LongTermForecasts.Under([meter], new Scenario { SolarKw = 5 }, options);

        // A clear noon in June gives 905 W/m², so 60 kW of output takes 78 kW of panels.
        Assert.InRange(5 + result.Room.SolarKw.Value, 72, 84);
        Assert.True(result.Changed.Months[0].MeanKwh < 0.95 * result.Unchanged.Months[0].MeanKwh);
        Assert.Equal(LongTermForecasts.For([meter], options).Months[0].MeanKwh, result.Unchanged.Months[0].MeanKwh);
        Assert.Contains(
            "temperatures",
            Assert
                .Throws<ArgumentException>(() => LongTermForecasts.Under([meter], new Scenario { HeatPumps = 1 }))
                .Message
        );
        Assert.Contains(
            "'cars'",
            Assert.Throws<ArgumentException>(() => LongTermForecasts.Under([meter], new Scenario { Cars = -1 })).Message
        );
    }

    private static Simulator SimulatorOf(MeterHistory history) => Simulator.Of(history, LocalMonth.EndOf(history, 1));

    private static ScenarioResult Run(Scenario scenario, GroupInfo rated = null) =>
        ScenarioRun.Of(SimulatorOf(Past), scenario, 1, rated, _ => null);

    private static (OutlookMonth Changed, OutlookMonth Unchanged) Decembers(Scenario scenario)
    {
        var result = Run(scenario);
        return (result.Changed.Months[0], result.Unchanged.Months[0]);
    }
}
