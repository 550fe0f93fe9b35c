using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Comparison;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Series;
using LoadForecast.Core.Tests.Oracles;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Models;

public class PointModelTests
{
    private static readonly Oracle Peers = new("series");
    private static readonly DailyProfile Flat = new(new double[LocalHour.Slots]);

    public static TheoryData<string> LagModels =>
        [
            "ar1",
            "ar3",
            "smoothing",
            "lasso",
            "var1-granger",
            "pca-regression",
            "svr",
            "svr-pca",
            "random-forest",
            "neural-network",
        ];

    [Theory]
    [InlineData("persistence", 719, 719)]
    [InlineData("seasonal-naive", 696, 697)]
    [InlineData("last-week", 552, 577)]
    [InlineData("average", 588, 589)]
    public void A_yardstick_repeats_the_hours_that_define_it(string model, double first, double twentySixth)
    {
        var forecast = Forecast(History([.. Enumerable.Range(0, 720).Select(hour => (double)hour)]), model, 26);

        Assert.Equal(
            (first, first, twentySixth),
            (forecast.Hours[0].Mean, forecast.Hours[0].P50, forecast.Hours[25].Mean)
        );
    }

    [Fact]
    public void Autoregression_and_its_criteria_are_statsmodels()
    {
        var model = Autoregression.Fit(new LagTraining(Flat, Peers["series"], 3));
        var criteria = InformationCriteria.Of(
            model,
            model.Residuals(new LoadWindow(History(Peers["series"]), 30), 3, 400)
        );

        Oracle.AssertClose(Peers["ar"], [model.Intercept, .. model.Coefficients], 1e-7);
        Oracle.AssertClose(Peers["criteria"], [criteria.Aic, criteria.Bic], 1e-5);
    }

    [Fact]
    public void Smoothing_finds_statsmodels_weight() =>
        Assert.Equal(Peers.Number("alpha"), LagComparisons.SmoothingWeight(Peers["series"]), 1e-9);

    [Fact]
    public void Regression_on_principal_components_is_scikit_learns()
    {
        var model = LagComparisons.PrincipalComponents(new LagTraining(Flat, Peers["series"], 24));

        Oracle.AssertClose(Peers["pca"], [model.Intercept, .. model.Coefficients], 1e-7);
    }

    [Theory]
    [InlineData("hourly-linear", 1e-6)]
    [InlineData("hourly-lwlr", 1e-6)]
    [InlineData("hourly-svr", 0.03)]
    [InlineData("hourly-svr-rbf", 0.03)]
    [InlineData("hourly-svr-poly", 0.03)]
    public void A_single_home_regression_is_scikit_learns(string model, double tolerance)
    {
        var peers = new Oracle("regressions");
        var x = peers.Get<double[][]>("x");

        // Loads are never negative, so the targets are lifted.
        var predict = PeriodRegression.Fit(model, x[..200], [.. peers["y"][..200].Select(y => y + 10)]);

        Oracle.AssertClose(
            peers.Get<Dictionary<string, double[]>>("hourly")[model],
            x[200..220].Select(row => predict(row) - 10),
            tolerance
        );
    }

    [Theory]
    [MemberData(nameof(LagModels))]
    public void A_lag_model_follows_a_planted_slow_swing(string model)
    {
        double[] kwh =
        [
            .. Noise(30 * 24, 1).Select((noise, hour) => 5 + (2 * Math.Sin(2 * Math.PI * hour / 100)) + (0.1 * noise)),
        ];
        var window = new LoadWindow(History(kwh), 30);
        var trained =
            model == "lasso"
                ? LassoFit.Fit(LagTraining.From(window, 620, 1200)).Model
                : ModelCatalogue.Find(model).Train(new TrainingSet(window, 620, 1200, null, PooledModels.None));
        var next = new double[1];

        var error = Enumerable
            .Range(620, 100)
            .Average(origin =>
            {
                trained.Predict(window, origin, next);
                return Math.Abs(next[0] - kwh[origin]);
            });

        // The daily profile alone misses by 1.3.
        Assert.InRange(error, 0.05, 0.5);
    }

    [Theory]
    [InlineData("hourly-linear")]
    [InlineData("profile")]
    [InlineData("auto")]
    public void Heating_follows_the_temperature_ahead_and_a_missing_hour_of_weather_changes_little(string model)
    {
        var days = Noise(61, 5);
        days[60] = -2.5;
        WeatherReading[] readings =
        [
            .. Enumerable
                .Range(0, 61 * 24)
                .Select(hour => new WeatherReading(Day(hour / 24.0), 10 + (4 * days[hour / 24]))),
        ];
        double[] kwh =
        [
            .. readings.Zip(Noise(60 * 24, 6), (weather, noise) =>
                (3 * Math.Exp(-0.05 * (weather[SeriesNames.Temperature] - 10))) + (0.05 * noise)
            ),
        ];
        MeterForecast With(IEnumerable<WeatherReading> weather) =>
            Forecast(History(kwh, weather: new Weather(weather)), model);

        var (whole, holed, without) = (
            With(readings),
            With(readings.Where(reading => reading.Time != Day(60.5))),
            With(readings.Take(60 * 24))
        );

        Assert.Equal(3 * Math.Exp(0.5), whole.Hours[12].Mean, 0.8);
        Assert.Equal(whole.Hours[12].Mean, holed.Hours[12].Mean, 0.01);
        Assert.Contains(without.Notes, note => note.Code == "no-weather");
        AssertSound(without);
    }

    [Theory]
    [InlineData(720)]
    [InlineData(960)]
    [InlineData(1200)]
    public void The_window_sets_the_rows_that_the_LASSO_trains_on(int hours)
    {
        var lasso = MeterFitter.Fit(History(Home(80, 1)), null, new FitOptions("lasso", hours)).Lasso;

        Assert.Equal((hours, 240, 1), (lasso.Rows, lasso.CandidateLags, lasso.Model.Lags[0]));
    }
}
