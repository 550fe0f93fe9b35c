using LoadForecast.Core.Evaluation;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Forecasting.Explaining;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Models.Regression;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using MathNet.Numerics.LinearAlgebra;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Models;

public class RegressionTests
{
    private const int HotDay = GeneratedFeeder.FirstHotDay;

    private static readonly MeterHistory Feeder = FeederWithWeatherFor(HotDay + 30);

    [Theory]
    [InlineData("regression")]
    [InlineData("auto")]
    public void The_summers_first_heat_wave_is_foreseen_from_the_summer_before(string model)
    {
        var spring = Feeder.Before(Day(HotDay));

        Assert.InRange(Error(Forecast(spring, model)), 0, 0.05);
        Assert.InRange(Error(Forecast(spring.Since(Day(HotDay - 91)), model)), 0.2, 1);
    }

    [Fact]
    public void A_sunny_day_lowers_a_feeder_with_unmetered_panels_and_the_explanation_blames_the_weather()
    {
        const int Days = 80;
        static double Wm2(int hour, double lastDay) =>
            Math.Max(0, 800 * Math.Sin(((hour % 24) - 6) * Math.PI / 12))
            * (hour / 24 < Days ? new SeededRandom(5, hour / 24).NextDouble() : lastDay);
        MeterHistory Before(double lastDay) =>
            History(
                [.. Enumerable.Range(0, 24 * Days).Select(hour => GeneratedFeeder.Kwh(hour) - (0.05 * Wm2(hour, 0)))],
                weather: new Weather(
                    GeneratedFeeder
                        .Weather(Start, Days + 1)
                        .Select((reading, hour) => reading.With(SeriesNames.Irradiance, Wm2(hour, lastDay)))
                )
            );
        var fit = FittedMeter.FromBytes(MeterFitter.Fit(Before(0), null, new FitOptions("regression")).ToBytes());
        double NoonKwh(double sun) => Forecaster.Forecast(fit, Before(sun)).Hours[12].Mean;
        double WeatherKwh(double sun) =>
            Causes.Of(fit, Before(sun), PooledModels.None).KwhAt(Causes.Weather, Day(Days + 0.5));

        Assert.Equal(-40, NoonKwh(1) - NoonKwh(0), 6.0);
        Assert.Equal(-40, WeatherKwh(1) - WeatherKwh(0), 6.0);
    }

    [Fact]
    public void A_stored_fit_forecasts_from_recent_readings_alone()
    {
        var whole = Feeder.Before(Day(HotDay));
        var recent = whole.Since(Day(HotDay - MeterFitter.DefaultHistoryDays));

        var stored = FittedMeter.FromBytes(MeterFitter.Fit(recent, loadYears: () => whole).ToBytes());

        Assert.Equal(Forecast(whole).Hours, Forecaster.Forecast(stored, recent, hours: 24).Hours);
    }

    [Fact]
    public void Its_interval_widens_until_it_allows_for_the_errors_of_the_weather_forecast()
    {
        var forecast = Enumerable
            .Range(24 * 400, 24 * 100)
            .Select(hour => Start + (3600L * hour))
            .Select(time => new WeatherReading(
                time,
                Feeder.Weather[SeriesNames.Temperature].At(time)
                    + (2 * new SeededRandom(1, (int)(time / UnixTime.Day)).NextNormal())
            ));
        var options = new BacktestOptions(Day(410))
        {
            To = Day(490),
            Models = ["regression"],
            RefitDays = 80,
            WeatherForecast = new Weather(forecast),
        };

        var result = Backtest.Run([Feeder], new Weather(GeneratedFeeder.Weather(Start, HotDay + 30)), options);

        var points = ScoredPoint.Of(result, result.Runs[0]);
        Assert.InRange(
            new Scores(points.FindAll(point => point is { Origin: >= 20, Lead: >= 6 })).Coverage,
            0.74,
            0.86
        );
    }

    [Fact]
    public void A_homes_years_are_not_loaded()
    {
        var fit = MeterFitter.Fit(History(Home(91, 1)), loadYears: () => throw new InvalidOperationException());

        Assert.Null(fit.Regression);
    }

    [Fact]
    public void Its_interval_holds_eight_hours_in_ten()
    {
        var fit = MeterFitter.Fit(Feeder.Before(Day(450)), options: new FitOptions("regression"));

        var covered =
            from day in Enumerable.Range(450, 40)
            from hour in Forecaster.Forecast(fit, Feeder.Before(Day(day)), hours: 24).Hours.Index()
            select hour.Item.Covers(GeneratedFeeder.Kwh((24 * day) + hour.Index)) ? 1 : 0;

        Assert.InRange(covered.Average(), 0.75, 0.87);
    }

    [Fact]
    public void Readings_from_an_origin_on_do_not_reach_a_forecast_from_it()
    {
        var window = new LoadWindow(Feeder.Before(Day(450)), 450);
        var origin = window.Length - 200;
        var altered = window.WithLoad([.. window.Kwh.Select((kwh, hour) => hour < origin ? kwh : 3 * kwh)]);

        Estimate[] From(LoadWindow load)
        {
            var hours = new Estimate[168];
            SeasonalRegression.Fit(load, origin).For(load).Predict(origin, 0, hours);
            return hours;
        }

        Assert.Equal(From(window), From(altered));
    }

    [Fact]
    public void A_step_and_a_gap_in_the_history_do_not_bend_the_forecast()
    {
        double Kwh(int hour) =>
            hour / 24 is >= 300 and < 330 ? double.NaN : GeneratedFeeder.Kwh(hour) * (hour < 400 * 24 ? 0.7 : 1);

        var history = Feeder.WithLoad(Start, [.. Enumerable.Range(0, 24 * HotDay).Select(Kwh)]);

        Assert.InRange(Error(Forecast(history, "regression")), 0, 0.08);
    }

    [Fact]
    public void Without_the_coming_weather_the_interval_widens()
    {
        var known = Forecast(Feeder.Before(Day(450)), "regression", 48);
        var unknown = Forecast(FeederWithWeatherFor(450).Before(Day(450)), "regression", 48);

        Assert.Contains(unknown.Notes, note => note.Code == "no-weather");
        Assert.InRange(unknown.Hours[40].Width / known.Hours[40].Width, 1.3, 5);
        Assert.InRange(GeneratedFeeder.Error(unknown.Hours.Select(hour => hour.Mean), 450), 0, 0.08);
    }

    [Fact]
    public void Normal_equations_give_what_a_QR_decomposition_of_the_ridge_problem_gives()
    {
        const int Rows = 40;
        const int Terms = 11;
        var rows = Noise(Rows * (Terms + 1), 1);
        var weights = Array.ConvertAll(Noise(Rows, 2), Math.Abs);
        var prior = Noise(Terms, 3);

        // The ridge of 4 is one more row for each term, with 2 in its column.
        var weighted = Matrix<double>.Build.Dense(Rows, Terms + 1, (i, j) =>
            Math.Sqrt(weights[i]) * rows[(i * (Terms + 1)) + j]
        );
        var penalty = Matrix<double>.Build.DenseIdentity(Terms).InsertColumn(Terms, CreateVector.Dense(prior));
        var stacked = weighted.Stack(2 * penalty);
        var expected = stacked.RemoveColumn(Terms).QR().Solve(stacked.Column(Terms));

        Oracles.Oracle.AssertClose(expected, NormalEquations.Of(rows, weights, Terms).Solve(4, prior), 1e-9);
    }

    [Fact]
    public void Moving_averages_equal_their_definitions()
    {
        var values = Noise(50, 1);
        var weights = Array.ConvertAll(Noise(50, 2), Math.Abs);
        double Mean(Func<int, double> weightOf) =>
            values.Select((value, j) => weightOf(j) * value).Sum() / values.Select((_, j) => weightOf(j)).Sum();

        var trailing = values.Select((_, i) => Mean(j => j <= i && (i - j) % 3 == 0 ? Math.Exp((j - i) / 12.0) : 0));
        var centred = values.Select((value, i) => value - Mean(j => weights[j] * Math.Exp(-Math.Abs(i - j) / 4.0)));
        double[] subtracted = [.. values];
        MovingAverage.SubtractCentred(subtracted, weights, memory: 4);

        Oracles.Oracle.AssertClose(trailing, MovingAverage.Trailing(values, memory: 4, period: 3), 1e-9);
        Oracles.Oracle.AssertClose(centred, subtracted, 1e-9);
    }

    private static double Error(MeterForecast forecast) =>
        GeneratedFeeder.Error(forecast.Hours.Select(hour => hour.Mean), HotDay);

    private static MeterHistory FeederWithWeatherFor(int days) =>
        History(
            [.. Enumerable.Range(0, 24 * HotDay).Select(hour => GeneratedFeeder.Kwh(hour))],
            weather: new Weather(GeneratedFeeder.Weather(Start, days))
        );
}
