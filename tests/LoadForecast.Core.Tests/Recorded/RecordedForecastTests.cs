using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Forecasting.Pairing;
using LoadForecast.Core.Forecasting.Quality;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Recorded;

public class RecordedForecastTests
{
    private const int Days = 40;

    /// <summary>Sums are taken in another order on another processor, which iterative solvers magnify.</summary>
    private const double PerMeterTolerance = 2e-3;

    /// <summary>Training magnifies them far more: one other split or step changes all that follow.</summary>
    private const double PooledTolerance = 0.05;

    private static readonly int[] Leads = [0, 1, 5, 17, 42, 167];

    private static readonly Weather Spring = new(
        Noise(24 * (Days + 8), 9)
            .Select(
                (noise, hour) => new WeatherReading(Start + (hour * 3600L), Celsius(hour) + noise, 70 - (5 * noise))
            )
    );

    [Fact]
    public void Every_model_forecasts_what_was_recorded()
    {
        var recording = new Recording();
        foreach (var model in ModelCatalogue.Names.Concat(["ar3", "no-such-model"]))
        {
            var cohort = new[] { Follower(), Meter("leader", Home(Days, 11)) };
            var fits = CohortPairing.Pair([.. cohort.Select(history => (history, Fit(history, model, null)))]);
            var partner = Forecaster.DeviationBefore(fits[1], cohort[1], cohort[0].Origin);
            Add(recording, model, fits[0], Forecaster.Forecast(fits[0], cohort[0], null, partner));
            recording.Add("  pairings", fits[0].Pairings.Select(pairing => pairing.Statistic));

            var young = Meter("young", Home(3, 12));
            var fit = Fit(young, model, null);
            Add(recording, $"{model} after 3 days", fit, Forecaster.Forecast(fit, young));
        }

        recording.AssertUnchanged("models", PerMeterTolerance);
    }

    [Fact]
    public void Untidy_meters_get_the_forecasts_and_flags_that_were_recorded()
    {
        var recording = new Recording();
        foreach (var history in UntidyMeters())
        {
            var fit = Fit(history, ModelNames.Auto, null);
            var forecast = Forecaster.Forecast(fit, history);
            Add(recording, history.Meter.Id, fit, forecast);
            recording.Add("  " + string.Join(' ', DataQuality.Of(history).Flags.Select(flag => flag.Message)));
            var parts = ForecastPeriods.Of(forecast, Resolution.Daypart, history.Calendar);
            recording.Add("  day-parts", parts.Take(3).SelectMany(part => Numbers(part.Kwh)));
        }

        recording.AssertUnchanged("untidy-meters", PerMeterTolerance);
    }

    [Fact]
    public void Pooled_models_forecast_what_was_recorded()
    {
        var recording = new Recording();
        var pooled = TrainedModels.OnEightHomes;
        foreach (var model in ModelCatalogue.PooledNames.Append(ModelNames.Auto))
        {
            foreach (var history in new[] { Follower(), Meter("young", Home(3, 12)) })
            {
                var forecast = Forecaster.Forecast(Fit(history, model, pooled), history, pooled);
                recording.Add($"{model} {history.Meter.Id}: {forecast.Model}", Numbers(forecast));
            }
        }

        recording.Add("no readings", Numbers(pooled.ForecastWithoutReadings(new MeterInfo("new"), Day(42))));
        recording.AssertUnchanged("pooled-models", PooledTolerance);
    }

    [Fact]
    public void The_features_that_stored_pooled_models_read_are_as_recorded_and_in_that_order()
    {
        var recording = new Recording();
        var window = new LoadWindow(Follower(), Days);
        var features = new PooledFeatures(window);
        var row = new float[PooledFeatures.Count];
        foreach (var (hours, hideWeather, lead) in new[] { (999, false, 0), (999, false, 42), (5, true, 2) })
        {
            features.MoveTo(window.Length, hours, hideWeather);
            var anchor = features.Fill(lead, row);
            recording.Add($"{hours} hours, lead {lead}", [anchor.Scale, anchor.Level, anchor.Mean, .. row]);
        }

        recording.AssertUnchanged("features", 1e-4);
    }

    private static double Celsius(int hour) => 12 + (4 * Math.Sin(hour * Math.PI / 12)) + (3 * Math.Sin(hour / 70.0));

    private static MeterHistory Meter(string id, IEnumerable<double> kwh) =>
        History([.. kwh], new MeterInfo(id, TimeZone: "Europe/London", Holidays: "GB"), Spring);

    /// <summary>A home with gaps that heats a little, and follows the meter <c>leader</c> by an hour.</summary>
    private static MeterHistory Follower()
    {
        var leader = Home(Days, 11);
        double Kwh(double own, int hour) => own + leader[Math.Max(0, hour - 1)] + (0.02 * (20 - Celsius(hour)));
        return Meter("follower", Home(Days, 10).Select((own, hour) => hour % 97 == 50 ? double.NaN : Kwh(own, hour)));
    }

    private static IEnumerable<MeterHistory> UntidyMeters()
    {
        static MeterHistory Changed(string id, Func<double, int, double> change) =>
            Meter(id, Home(Days, 13, 0.15).Select(change));

        yield return Changed("stuck", (kwh, hour) => hour / 24 >= 37 ? 0.2 : kwh);
        yield return Changed("zeros", (kwh, hour) => hour / 24 >= 39 ? 0 : kwh);
        yield return Changed("step", (kwh, hour) => hour / 24 >= 34 ? 2 * kwh : kwh);
        yield return Changed("holiday", (kwh, hour) => hour / 24 is >= 28 and < 38 ? 0.1 : kwh);
        yield return Changed("timer", (kwh, hour) => hour % 24 < 3 ? kwh + 4 : kwh);
        yield return Changed("spike", (kwh, hour) => hour == 950 ? 9000 : kwh);
    }

    private static FittedMeter Fit(MeterHistory history, string model, PooledModels pooled) =>
        MeterFitter.Fit(history, pooled, new FitOptions(model));

    private static void Add(Recording recording, string label, FittedMeter fit, MeterForecast forecast)
    {
        var notes = string.Join(' ', forecast.Notes.Select(note => note.Code));

        // A blend's reason holds rounded weights, which may round the other way on another processor.
        recording.Add($"{label}: {forecast.Model} [{notes}] {fit.Reason.Split(';')[0]}", Numbers(forecast));
        var report = ModelReport.Of("m", fit);
        recording.Add("  validation", report.Validation.Select(error => (double)error.Pinball));
        recording.Add("  criteria", report.Criteria is { } criteria ? [criteria.Aic, criteria.Bic] : []);
    }

    private static IEnumerable<double> Numbers(MeterForecast forecast) =>
        Leads.SelectMany(lead => Numbers(forecast.Hours[lead]));

    private static double[] Numbers(Estimate hour) => [hour.Mean, hour.Lower, hour.Median, hour.Upper];
}
