using LoadForecast.Core.LongTerm;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;

namespace LoadForecast.Core;

/// <summary>How the months ahead are forecast.</summary>
public sealed class LongTermOptions
{
    /// <summary>From 1 to 24, the present one included. The default is 12.</summary>
    public int Months { get; init; } = LongTerm.Months.Usual;

    /// <summary>As many past years as there are, up to 15. None after the readings is used.</summary>
    public IReadOnlyList<WeatherPoint> Weather { get; init; } = [];

    /// <summary>The highest hourly mean load that may be imported.</summary>
    public double? CapacityKw { get; init; }

    /// <summary>The same for reverse flow.</summary>
    public double? ExportCapacityKw { get; init; }
}

/// <summary>Monthly energy and peaks for up to two years, and what changes would do to them.</summary>
public static class LongTermForecasts
{
    /// <summary>The months ahead of one meter, or of the total of several.</summary>
    /// <exception cref="ArgumentException">An option or a meter is not valid, or there is under a day of readings.</exception>
    public static Outlook For(IEnumerable<MeterData> meters, LongTermOptions? options = null)
    {
        options ??= new LongTermOptions();
        var simulator = SimulatorOf(FleetOf(meters, options), options);
        return Outlooks.Of(simulator.Run(), options.Months, Quantity.Import, RatingOf(options));
    }

    /// <summary>The same under some changes, beside the case without them.</summary>
    /// <param name="meters">Those whose total is changed.</param>
    /// <param name="scenario">The changes.</param>
    /// <param name="options">With a capacity, the result says what still fits.</param>
    /// <param name="patterns">Meters outside the total that the scenario's patterns name.</param>
    /// <exception cref="ArgumentException">As for <see cref="For"/>, or the scenario needs weather, a place or a meter that is not there.</exception>
    public static ScenarioResult Under(
        IEnumerable<MeterData> meters,
        Scenario scenario,
        LongTermOptions? options = null,
        IEnumerable<MeterData>? patterns = null
    )
    {
        options ??= new LongTermOptions();
        var fleet = FleetOf(meters, options);
        var others = FleetOf(patterns ?? [], options);
        try
        {
            return scenario.Problem() is { } problem
                ? throw new ArgumentException(problem, nameof(scenario))
                : ScenarioRun.Of(SimulatorOf(fleet, options), scenario, options.Months, RatingOf(options), id =>
                    others.Meter(id) ?? fleet.Meter(id)
                );
        }
        catch (ScenarioException lack)
        {
            throw new ArgumentException(lack.Message, nameof(scenario), lack);
        }
    }

    private static GroupInfo RatingOf(LongTermOptions options) =>
        new(MeterInfo.AllGroup, CapacityKw: options.CapacityKw, ExportCapacityKw: options.ExportCapacityKw);

    private static LongTermFleet FleetOf(IEnumerable<MeterData> meters, LongTermOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Months, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(options.Months, Months.Most);
        var weather = LibraryInput.WeatherOf(options.Weather);
        var inputs = LibraryInput.InputsOf([]);
        return new LongTermFleet(
            LibraryInput.Checked(meters).Select(meter => meter.History(weather, inputs)),
            GroupTree.Flat
        );
    }

    private static Simulator SimulatorOf(LongTermFleet meters, LongTermOptions options) =>
        meters.Total(MeterInfo.AllGroup) is { } total
        && meters.SimulatorOf(total, MeterInfo.AllGroup, LocalMonth.EndOf(total, options.Months)) is { } simulator
            ? simulator
            : throw new ArgumentException("The meters have under a day of readings.", nameof(meters));
}
