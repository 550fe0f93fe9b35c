using System.Numerics.Tensors;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.LongTerm;

/// <summary>A scenario needs something that is not there. The message says what.</summary>
internal sealed class ScenarioException(string message) : Exception(message);

/// <summary>Works a <see cref="Scenario"/> out for one load.</summary>
internal sealed class ScenarioRun
{
    private readonly Scenario _scenario;
    private readonly LocalMonth[] _months;
    private readonly Action<double[]>? _changeWeather;
    private readonly Simulation _changed;
    private readonly Cars _cars;
    private readonly WeatherAddition? _heatPumps;
    private readonly WeatherAddition? _panels;

    private ScenarioRun(Simulator simulator, Scenario scenario, LocalMonth[] months)
    {
        _scenario = scenario;
        _months = months;
        if (scenario.DesignTemperatureC is { } celsius)
        {
            var day = new DesignDay(celsius, months);
            _changeWeather = day.Falls
                ? day.ApplyTo
                : throw new ScenarioException(
                    "The months have no day in the season of 'designTemperatureC'. Ask for more of them."
                );
        }

        _changed = simulator.Run(growth: 1 + (scenario.GrowthPct / 100), _changeWeather);
        _cars = new Cars(simulator.LocalHours, scenario.ChargerKw);
        _heatPumps = WeatherAddition.HeatPumps(_changed, scenario.HeatLossKwPerC, scenario.HeatPumpCop);
        _panels = WeatherAddition.SolarPanels(_changed);
    }

    /// <param name="simulator">It reaches to <see cref="LocalMonth.EndOf"/>.</param>
    /// <param name="patternOf">Gives the history of a meter that the scenario names; null if there is none.</param>
    /// <exception cref="ScenarioException">The weather, a place or a meter is lacking.</exception>
    public static ScenarioResult Of(
        Simulator simulator,
        Scenario scenario,
        int months,
        GroupInfo? rated,
        Func<string, MeterHistory?> patternOf
    )
    {
        var run = new ScenarioRun(simulator, scenario, LocalMonth.From(simulator.History, months, rated));
        run.AddLoads(patternOf);
        return new ScenarioResult
        {
            Changed = Outlooks.Of(run._changed, months, Quantity.Import, rated),
            Unchanged = Outlooks.Of(simulator.Run(), months, Quantity.Import, rated),
            Room = run.Room(),
        };
    }

    private void AddLoads(Func<string, MeterHistory?> patternOf)
    {
        if (!_changed.HasTemperature && (_scenario.HeatPumps > 0 || _scenario.DesignTemperatureC is not null))
        {
            throw new ScenarioException(
                "Heat pumps and a design temperature need past temperatures, and there are none."
            );
        }

        if (_panels is null && _scenario.SolarKw > 0)
        {
            throw new ScenarioException(
                "Solar panels need 'ghi_wm2' in the weather, a place, or a time zone that is named after a city."
            );
        }

        Array.ForEach(_changed.NetKw, kw => TensorPrimitives.Add(kw, (float)_scenario.AddKw, kw));
        Add(_cars, _scenario.Cars);
        Add(_heatPumps, _scenario.HeatPumps);
        Add(_panels, _scenario.SolarKw);
        foreach (var pattern in _scenario.Patterns)
        {
            Add(PatternOf(pattern.MeterId, patternOf(pattern.MeterId)), pattern.Count);
        }
    }

    private void Add(IAddition? addition, double count)
    {
        for (var path = 0; count > 0 && path < Simulation.Paths; path++)
        {
            addition!.AddTo(_changed.NetKw[path], path, count);
        }
    }

    /// <summary>The meter under the weather of the load that it is added to, from the same origin.</summary>
    private MeterPattern PatternOf(string id, MeterHistory? meter)
    {
        var moved = meter?.EndingAt(_changed.Origin);
        var simulator = moved is null
            ? null
            : Simulator.Of(moved with { Weather = _changed.History.Weather }, _months[^1].End);
        return simulator is null
            ? throw new ScenarioException($"There is no meter '{id}' with a day of readings before the origin.")
            : new MeterPattern(simulator, _changeWeather);
    }

    private ScenarioRoom? Room()
    {
        if (!Array.Exists(_months, month => month.Rating.IsRated()))
        {
            return null;
        }

        // A cable or a transformer is as hot whichever way the power flows.
        var bothWays = Array.ConvertAll(_months, month =>
            month with
            {
                Rating = month.Rating with
                {
                    ExportCapacityKw = month.Rating.ExportCapacityKw ?? month.Rating.CapacityKw,
                },
            }
        );
        var hasImportCapacity = Array.Exists(_months, month => month.Rating.CapacityKw is not null);
        return new ScenarioRoom
        {
            Cars = hasImportCapacity ? MostThatFit(_cars, _months) : null,
            HeatPumps = hasImportCapacity && _heatPumps is not null ? MostThatFit(_heatPumps, _months) : null,
            SolarKw = _panels is null
                ? null
                : MostThatFit(
                    _panels,
                    Array.ConvertAll(bothWays, month => month with { Rating = month.Rating with { CapacityKw = null } })
                ),
        };
    }

    /// <summary>The largest number that keeps the risk of any overload at its level or below, to within 0.5%.</summary>
    private int MostThatFit(IAddition addition, LocalMonth[] months)
    {
        var kw = new float[_changed.Hours];
        bool IsOverloaded(int path, int count)
        {
            _changed.NetKw[path].CopyTo(kw, 0);
            addition.AddTo(kw, path, count);
            return Array.Exists(months, month => month.IsOverloadedOn(kw));
        }

        var mostOverloaded = (int)(_scenario.RiskLevel * Simulation.Paths);
        bool Fits(int count) =>
            !Enumerable.Range(0, Simulation.Paths).Where(path => IsOverloaded(path, count)).Skip(mostOverloaded).Any();

        var fitting = 0;
        var tooMany = 1;
        while (tooMany <= Scenario.MostUnits && Fits(tooMany))
        {
            fitting = tooMany;
            tooMany *= 4;
        }

        while (tooMany - fitting > 1 + (fitting / 200))
        {
            var middle = (fitting + tooMany) / 2;
            if (Fits(middle))
            {
                fitting = middle;
            }
            else
            {
                tooMany = middle;
            }
        }

        return Math.Min(fitting, Scenario.MostUnits);
    }
}
