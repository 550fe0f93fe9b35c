using LoadForecast.Core.Forecasting.KnownInputs;
using LoadForecast.Core.Forecasting.Quality;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Models.SubHour;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting;

/// <summary>
/// Forecasts one meter from its fit and its latest readings. Pure and deterministic; it uses the caller's thread alone.
/// </summary>
internal static class Forecaster
{
    public const int MostHours = LoadWindow.Horizon;

    private const int FewestWeatherHours = 14 * 24;

    /// <summary>Null where the meter has no complete hour.</summary>
    /// <param name="history">The history of the fit, or a later one.</param>
    /// <param name="partnerDeviation">
    /// The <see cref="DeviationBefore"/> of <see cref="FittedMeter.Partner"/> at this history's origin.
    /// </param>
    /// <param name="excessMisses">For the <see cref="WeatherAllowance"/>.</param>
    public static MeterForecast? Forecast(
        FittedMeter fit,
        MeterHistory history,
        PooledModels? pooled = null,
        double? partnerDeviation = null,
        int hours = MostHours,
        double excessMisses = 0
    )
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(hours, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(hours, MostHours);
        var behind = MeterFitter.Behind(history, fit.Options);
        var window = MeterFitter.WindowOf(behind?.Load ?? history, fit);
        if (window.Observed == 0)
        {
            return null;
        }

        var ordinary = fit.Blend is null ? OrdinaryLoad.AsRead(window) : OrdinaryLoad.Of(window);
        pooled ??= PooledModels.None;
        var (model, estimates) = PointModel(fit, window, pooled) is { } pointModel
            ? (fit.Model, PredictAround(pointModel, fit, window, partnerDeviation, hours))
            : PredictByBlend(fit, ordinary, pooled, partnerDeviation, hours);

        estimates = WeatherAllowance.Widen(estimates, excessMisses);

        var inputs = new InputAdjustment(fit.Inputs);
        List<Note> notes = [.. Assumptions(fit, model, window, hours), .. HeadFaults.NotesOn(window)];
        if (Flatline.Find(window) is { } flat)
        {
            estimates = flat.Hold(window, hours);
            notes.Add(flat.Describe());
        }
        else if (
            fit.Blend is not null
            && behind is null
            && !inputs.AreActive(window)
            && ordinary.Zeros is null
            && Shutdown.Find(window) is { } shutdown
        )
        {
            estimates = shutdown.Hold(window, hours);
            notes.Add(shutdown.Describe());
        }
        else
        {
            estimates = inputs.Restore(estimates, window);
            notes.AddRange(inputs.Notes(window, hours));

            // A generator has no load of which these notes could be true.
            notes.AddRange(behind is { NeverImports: true } ? [] : ordinary.Notes());
        }

        var forecast = new MeterForecast(history.Origin, model, estimates, [.. notes])
        {
            Shapes = ShapeLearner.Learn(history, window, withExport: behind is not null),
            FollowsInputs = inputs.AreActive(window),
        };
        if (behind is null)
        {
            return forecast;
        }

        var (import, export) = behind.Split(estimates, window.Times.AsSpan(window.Length));
        return forecast with { Hours = import, Export = export };
    }

    /// <summary>
    /// A meter's de-seasonalised kWh in the hour before an origin; null where that hour is not known, or not ordinary.
    /// </summary>
    public static double? DeviationBefore(FittedMeter fit, MeterHistory history, long origin)
    {
        var time = origin - UnixTime.Hour;
        var kwh = (MeterFitter.Behind(history, fit.Options)?.Load ?? history).Before(origin).At(time);
        var isInEvent = history.HasEventIn(time);
        if (fit.Lasso?.Model.Profile is not { } profile || double.IsNaN(kwh) || isInEvent)
        {
            return null;
        }

        // A wild reading must not pass into another meter's forecast.
        return kwh <= 50 * profile.Kwh.Max() ? kwh - profile.At(history.Calendar.At(time)) : null;
    }

    /// <returns>Null where a blend serves.</returns>
    private static IPointModel? PointModel(FittedMeter fit, LoadWindow window, PooledModels pooled)
    {
        if (fit.Blend is not null || ModelCatalogue.Find(fit.Model)?.Train is not { } train)
        {
            return null;
        }

        if (fit.Trained is not null)
        {
            return fit.Trained;
        }

        var asFitted = new LoadWindow(window.History.Before(fit.Origin), MeterFitter.HistoryDays(fit.Options));
        return train(new TrainingSet(asFitted, asFitted.Length, fit.Options.WindowHours, fit.Lasso, pooled));
    }

    /// <summary>A point model's forecast, with the quantiles of its errors around it.</summary>
    private static Estimate[] PredictAround(
        IPointModel model,
        FittedMeter fit,
        LoadWindow window,
        double? partnerDeviation,
        int hours
    )
    {
        var kwh = new double[hours];
        if (model is LagModel lags)
        {
            var ownDeviation = lags.Profile.Deviations(window, window.Length - 1, window.Length)[0];
            lags.Predict(window, window.Length, kwh, PartnerTerm(fit, partnerDeviation, ownDeviation));
        }
        else
        {
            model.Predict(window, window.Length, kwh);
        }

        return [.. kwh.Select((value, lead) => fit.Quantiles!.Around(value, lead, window.Hours[window.Length + lead]))];
    }

    private static (string Model, Estimate[] Hours) PredictByBlend(
        FittedMeter fit,
        OrdinaryLoad ordinary,
        PooledModels pooled,
        double? partnerDeviation,
        int hours
    )
    {
        var window = ordinary.Window;
        var isOutdated = ordinary.Absences?.MisledFitAt(fit.Origin) ?? false;
        var blend = isOutdated || fit.Blend is null ? Blend.Unvalidated : fit.Blend;

        // The LASSO's profile mixes the two levels, so it sits out after a step.
        IQuantileModel? lasso = null;
        if (ordinary.Shift is null && !isOutdated && fit is { Blend: not null, Lasso: not null })
        {
            lasso = fit.Quantiles?.Around(fit.Lasso.Model, window);
        }

        var members = BlendMembers.For(
            fit.Options.Model,
            window,
            pooled,
            lasso,
            fit.Regression?.For(ordinary.ForRegression)
        );
        var estimates = blend.Predict(members, window.Length, hours);
        estimates[0] = estimates[0].Shifted(PartnerTerm(fit, partnerDeviation)).Ordered();

        // A large building's steady hours follow the weather, and must not be held to their last weeks' values.
        if (fit.Regression is null)
        {
            new SwitchedLoads(window).Constrain(estimates);
        }

        return (BlendMembers.NameOf(fit.Options.Model, members, fit.Blend), estimates);
    }

    /// <summary>What the partner adds to the first hour, in kWh.</summary>
    private static double PartnerTerm(FittedMeter fit, double? partnerDeviation, double ownDeviation = double.NaN)
    {
        if (partnerDeviation is not { } deviation || fit.Partner is not { } partner)
        {
            return 0;
        }

        var isJoint = ModelCatalogue.Find(fit.Model)!.Partner!.IsJoint;
        return isJoint && partner.Joint is { } joint ? joint.Term(deviation, ownDeviation) : partner.Term(deviation);
    }

    private static IEnumerable<Note> Assumptions(FittedMeter fit, string model, LoadWindow window, int hours)
    {
        if (model != fit.Options.Model)
        {
            var untilRefit = $"{model} serves in place of {fit.Options.Model} until the meter is fitted again.";
            yield return new Note("fallback", model == fit.Model ? fit.Reason : untilRefit);
        }

        var missing = Math.Min(24, window.Length) - window.CountObserved(window.Length - 24, window.Length);
        if (missing > 0)
        {
            yield return new Note(
                "recent-gap",
                $"{missing} of the last 24 hours are missing, outliers, or in or beside an event; usual load is assumed for them."
            );
        }

        if (window.Outliers > 0)
        {
            yield return new Note(
                "outliers",
                $"{window.Outliers} hour(s) far above all others are taken to be faults and left out."
            );
        }

        var temperature = window.History.Weather[SeriesNames.Temperature];
        var hasWeather = !double.IsNaN(temperature.At(window.Times[window.Length - 1]));
        var unknown = hasWeather ? temperature.At(window.Times.AsSpan(window.Length, hours)).Count(double.IsNaN) : 0;
        if (unknown > 0)
        {
            yield return new Note(
                "no-weather",
                $"There is no temperature for {unknown} of the {hours} hours; they are forecast without it."
            );
        }

        var withWeather = hasWeather ? window.TemperatureC.Take(window.Length).Count(double.IsFinite) : 0;
        if (hasWeather && withWeather < FewestWeatherHours && window.Length > 2 * withWeather)
        {
            yield return new Note(
                "short-weather",
                $"Only {withWeather} past hours have a temperature, which is too few to learn its effect on this meter. Send earlier weather too."
            );
        }
    }
}
