using System.Numerics.Tensors;
using LoadForecast.Core.Models.Regression;
using LoadForecast.Core.Models.Solar;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using MathNet.Numerics.Distributions;

namespace LoadForecast.Core.LongTerm;

/// <summary>
/// Runs a meter's <see cref="LoadModel"/> over the weather of earlier years, and adds past errors and an uncertain
/// level to each run. It reads nothing after the history's origin, and one history always gives the same paths.
/// </summary>
internal sealed class Simulator
{
    /// <summary>The days of readings that it learns from.</summary>
    public const int HistoryDays = SeasonalRegression.HistoryDays;

    private const int FewestHours = 24;

    /// <summary>The regression's smoothed temperatures and usual humidity settle within so many days.</summary>
    private const int LeadInDays = 28;

    private readonly MeterHistory _history;
    private readonly LoadWindow _ahead;
    private readonly LoadModel _model;
    private readonly Level _level;
    private readonly ErrorBlocks _errors;
    private readonly WeatherYears _weather;
    private readonly UnseenSeasons _unseen;
    private readonly OwnPanels? _panels;
    private readonly Sunshine _sunshine;
    private readonly int _hours;

    private Simulator(
        MeterHistory history,
        BehindTheMeter? behind,
        LoadWindow past,
        int hours,
        Func<SeasonalShape?> borrow
    )
    {
        _history = history;
        _hours = hours;
        _ahead = new LoadWindow(past.History, LeadInDays, hours);
        _model = new LoadModel(past);
        _level = new Level(_model.Errors);
        _errors = new ErrorBlocks(_model.Errors, hours);
        _weather = new WeatherYears(history.Weather, history.Origin);
        _panels = behind is null ? null : new OwnPanels(behind);
        _sunshine = new Sunshine(history, _weather, hours);

        _unseen = new UnseenSeasons(past, LocalHours, HasEverySeason(history) ? null : borrow());
    }

    public MeterHistory History => _history;

    /// <summary>Notes on how its history was made, which its simulations pass on.</summary>
    public List<Note> Remarks { get; } = [];

    /// <summary>The calendar of the hours ahead.</summary>
    public LocalHour[] LocalHours => _ahead.Hours[_ahead.Length..];

    public static bool HasEverySeason(MeterHistory history) =>
        history.Kwh.Length - history.Kwh.Span.Count(double.NaN) >= SeasonalShape.YearDays * 24;

    /// <param name="end">The paths reach this instant, in Unix seconds.</param>
    /// <param name="borrow">Asked only where the history has not seen every season.</param>
    /// <returns>Null where under a day was read.</returns>
    public static Simulator? Of(MeterHistory history, long end, Func<SeasonalShape?>? borrow = null)
    {
        history = history with { Weather = history.Weather.Before(history.Origin) };
        var behind = BehindTheMeter.Of(history, HistoryDays);
        var past = new LoadWindow(behind?.Load ?? history, HistoryDays);
        var hours = Months.HoursUntil(end, history.Origin);
        return past.Observed < FewestHours ? null : new(history, behind, past, hours, borrow ?? (() => null));
    }

    /// <param name="growth">The factor on the load, before any panels' output is taken off.</param>
    /// <param name="changeWeather">Changes a path's temperatures in place.</param>
    /// <param name="withErrors">False gives each path the typical load under its weather.</param>
    public Simulation Run(double growth = 1, Action<double[]>? changeWeather = null, bool withErrors = true)
    {
        var celsius = new double[WeatherYears.Paths][];
        var load = new float[Simulation.Paths][];
        float[]? expected = null;
        for (var weather = 0; weather < celsius.Length; weather++)
        {
            celsius[weather] = _weather.CelsiusOn(weather, _hours);
            changeWeather?.Invoke(celsius[weather]);
            expected = _model.FollowsWeather || expected is null ? ExpectedOn(weather, celsius[weather]) : expected;
            foreach (var path in Enumerable.Range(weather * Simulation.DrawsPerWeather, Simulation.DrawsPerWeather))
            {
                load[path] = withErrors ? WithErrors(expected, path) : [.. expected];
                _model.ToKw(load[path]);
                TensorPrimitives.Multiply(load[path], (float)growth, load[path]);
            }
        }

        if (_unseen.AreAny)
        {
            _unseen.Adjust(load, withErrors ? EvenScores() : new double[load.Length]);
        }

        TakeOffPanels(load);
        return new Simulation(_history, load, celsius, _sunshine, [.. Notes(), .. Remarks]);
    }

    /// <summary>Evenly spaced quantiles of the normal distribution in random order, one for each path.</summary>
    private static double[] EvenScores() =>
        Array.ConvertAll(new SeededRandom(0).Permutation(Simulation.Paths), rank =>
            Normal.InvCDF(0, 1, (rank + 0.5) / Simulation.Paths)
        );

    private float[] ExpectedOn(int weather, double[] celsius)
    {
        var targets = _model.TargetsIn(_weather.Follow(_ahead, weather, celsius));
        return [.. targets.Skip(_ahead.Length).Select((target, hour) => (float)(target + _level.At(hour / 24.0)))];
    }

    private float[] WithErrors(float[] expected, int path)
    {
        float[] targets = [.. expected];
        _errors.AddTo(targets, new SeededRandom(1, path));

        // Paths come in pairs that drift in opposite ways, so that the drift adds nothing to the mean by chance.
        var random = new SeededRandom(2, path / 2);
        var dailyDrift = (path % 2 == 0 ? 1 : -1) * _level.YearlyDrift / Math.Sqrt(Months.DaysInYear);
        var drift = 0.0;
        for (var first = 0; first < targets.Length; first += 24)
        {
            drift += dailyDrift * random.NextNormal();
            var day = targets.AsSpan(first, Math.Min(24, targets.Length - first));
            TensorPrimitives.Add(day, (float)drift, day);
        }

        return targets;
    }

    private void TakeOffPanels(float[][] load)
    {
        if (_panels is null)
        {
            return;
        }

        foreach (var (weather, paths) in load.Chunk(Simulation.DrawsPerWeather).Index())
        {
            var output = _panels.OutputOn(weather, _sunshine);
            Array.ForEach(paths, kw => TensorPrimitives.Subtract(kw, output, kw));
        }
    }

    private IEnumerable<Note> Notes()
    {
        if (!_model.FollowsWeather)
        {
            yield return new Note(
                "without-weather",
                "There are under four weeks of readings, or too few of them have a temperature, so the months follow the calendar alone."
            );
        }
        else if (_weather.Years < WeatherYears.EnoughYears)
        {
            yield return new Note(
                "few-weather-years",
                $"There are {_weather.Years} whole year(s) of weather, so random warm and cold spells widen the bands. "
                    + "Ten years would show what is rare."
            );
        }

        if (_unseen.AreAny)
        {
            yield return _unseen.Note;
        }
    }
}
