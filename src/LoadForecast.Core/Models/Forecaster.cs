using LoadForecast.Core.Pooled;
using LoadForecast.Core.Quality;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

/// <summary>Forecasts one meter from its fit and its latest readings. Pure and deterministic; it uses the caller's thread alone.</summary>
internal static class Forecaster
{
    public const int MostHours = LoadWindow.Horizon;

    /// <summary>Null where the meter has no complete hour.</summary>
    /// <param name="history">The history of the fit, or a later one.</param>
    /// <param name="partnerDeviation">The <see cref="DeviationBefore"/> of <see cref="FittedMeter.Partner"/> at this history's origin.</param>
    public static MeterForecast? Forecast(
        FittedMeter fit,
        MeterHistory history,
        PooledModels? pooled = null,
        double? partnerDeviation = null,
        int hours = MostHours
    )
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(hours, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(hours, MostHours);
        var window = new LoadWindow(history, MeterFitter.HistoryDays(fit.Options));
        if (window.Observed == 0)
        {
            return null;
        }

        var ordinary = fit.Blend is null ? OrdinaryLoad.AsRead(window) : OrdinaryLoad.Of(window);
        var (model, estimates) = Predict(fit, ordinary, pooled ?? PooledModels.None, partnerDeviation, hours);
        List<Note> notes = [.. Assumptions(fit, model, window, hours)];
        if (Flatline.Find(window) is { } flat)
        {
            estimates = flat.Hold(window, hours);
            notes.Add(flat.Describe());
        }
        else
        {
            notes.AddRange(ordinary.Notes());
        }

        return new MeterForecast(
            history.Origin,
            model,
            estimates,
            [.. notes],
            DeviationBefore(fit, history, history.Origin)
        );
    }

    /// <summary>A meter's de-seasonalised kWh in the hour before an origin; null where that hour is not known, or not ordinary.</summary>
    public static double? DeviationBefore(FittedMeter fit, MeterHistory history, long origin)
    {
        var time = origin - UnixTime.Hour;
        var kwh = history.Before(origin).At(time);
        if (
            fit.Lasso?.Model.Profile is not { } profile
            || double.IsNaN(kwh)
            || history.Events.Any(called => called.Overlaps(time, origin))
        )
        {
            return null;
        }

        // A wild reading must not pass into another meter's forecast.
        return kwh <= 50 * profile.Kwh.Max() ? kwh - profile.At(history.Calendar.At(time)) : null;
    }

    /// <summary>The models that a blend for <paramref name="asked"/> draws on.</summary>
    public static List<Member> Members(string asked, LoadWindow window, PooledModels pooled, IQuantileModel? lasso)
    {
        var members = pooled.MembersFor(asked, window);
        if (members.Count == 0 || asked == ModelNames.Auto)
        {
            members.Add(new Member(ModelNames.Profile, new AdaptiveProfile(window)));
            if (lasso is not null && asked != ModelNames.Profile)
            {
                members.Add(new Member(ModelNames.Lasso, lasso));
            }
        }

        return members;
    }

    private static (string Model, Estimate[] Hours) Predict(
        FittedMeter fit,
        OrdinaryLoad ordinary,
        PooledModels pooled,
        double? partnerDeviation,
        int hours
    )
    {
        var window = ordinary.Window;
        var partner = partnerDeviation is null ? null : fit.Partner;
        var partnerTerm = partner?.Term(partnerDeviation!.Value) ?? 0;
        var model = fit.Blend is not null || !fit.CanForecast ? null : PointModel(fit, window.History, pooled);
        if (model is null)
        {
            var isOutdated = ordinary.Absences?.MisledFitAt(fit.Origin) ?? false;

            // The LASSO's profile mixes the two levels, so it sits out after a step.
            var lasso =
                ordinary.Shift is null
                && !isOutdated
                && fit is { Blend: not null, Lasso: not null, Quantiles: not null }
                    ? fit.Quantiles.Around(fit.Lasso.Model, window)
                    : null;
            var members = Members(fit.Options.Model, window, pooled, lasso);
            var blended = (isOutdated ? Blend.Unvalidated : fit.Blend ?? Blend.Unvalidated).Predict(
                members,
                window.Length,
                hours
            );
            blended[0] = blended[0].Shifted(partnerTerm).Ordered();
            new SwitchedLoads(window).Constrain(blended);
            return (MeterFitter.NameOf(fit.Options.Model, members, fit.Blend), blended);
        }

        var kwh = new double[hours];
        if (model is LagModel lags && partner is not null)
        {
            var joint = fit.Model == ModelNames.Var1Granger ? partner.Joint : null;
            lags.Predict(
                window,
                window.Length,
                kwh,
                joint?.Term(
                    partnerDeviation!.Value,
                    lags.Profile.Deviations(window, window.Length - 1, window.Length)[0]
                )
                    ?? partnerTerm
            );
        }
        else
        {
            model.Predict(window, window.Length, kwh);
        }

        return (
            fit.Model,
            [.. kwh.Select((value, lead) => fit.Quantiles!.Around(value, lead, window.Hours[window.Length + lead]))]
        );
    }

    private static IPointModel? PointModel(FittedMeter fit, MeterHistory history, PooledModels pooled)
    {
        if (PointModels.IsLasso(fit.Model))
        {
            return fit.Lasso?.Model;
        }

        if (fit.Trained is not null || fit.Model == ModelNames.LstmPaper)
        {
            return fit.Trained ?? pooled.PaperNetworkFor(history.Meter);
        }

        var window = new LoadWindow(history.Before(fit.Origin), MeterFitter.HistoryDays(fit.Options));
        return PointModels.Train(fit.Model, window, window.Length, fit.Options.WindowHours);
    }

    private static IEnumerable<Note> Assumptions(FittedMeter fit, string model, LoadWindow window, int hours)
    {
        if (model != fit.Options.Model)
        {
            yield return new Note(
                "fallback",
                model == fit.Model
                    ? fit.Reason
                    : $"{model} serves in place of {fit.Options.Model} until the meter is fitted again."
            );
        }

        if (
            Math.Min(24, window.Length) - window.CountObserved(window.Length - 24, window.Length) is > 0 and var missing
        )
        {
            yield return new Note(
                "recent-gap",
                $"{missing} of the last 24 hours are missing, outliers or in an event; usual load is assumed for them."
            );
        }

        if (window.Outliers > 0)
        {
            yield return new Note(
                "outliers",
                $"{window.Outliers} hour(s) far above all others are taken to be faults and left out."
            );
        }

        var weather = window.History.Weather.TemperatureC;
        if (
            !double.IsNaN(weather.At(window.Times[window.Length - 1]))
            && weather.At(window.Times.AsSpan(window.Length, hours)).Count(double.IsNaN) is > 0 and var unknown
        )
        {
            yield return new Note(
                "no-weather",
                $"There is no temperature for {unknown} of the {hours} hours; they are forecast without it."
            );
        }
    }
}
