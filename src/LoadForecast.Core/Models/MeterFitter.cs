using LoadForecast.Core.Pooled;
using LoadForecast.Core.Quality;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

/// <summary>Fits one meter. Pure and deterministic; untidy data gives a simpler model and a reason, never an exception.</summary>
internal static class MeterFitter
{
    /// <summary>The days of readings, up to the last, that a fit or a forecast reads with the default options.</summary>
    public const int DefaultHistoryDays = 91;

    /// <summary>The days of new readings after which a fit is due again.</summary>
    public const int RefitDays = 7;

    /// <summary>The fewest observed hours on which models are validated against each other.</summary>
    private const int FewestToValidate = 7 * 24;

    /// <summary>The days of readings that are read, where <paramref name="options"/> names the meter's own model.</summary>
    public static int HistoryDays(FitOptions options) =>
        Comparison.PeriodRegression.Names.Contains(options.Model)
            ? 730
            : DefaultHistoryDays + (Math.Max(0, options.WindowHours - FitOptions.DefaultWindowHours + 23) / 24);

    public static int HistoryDays(MeterInfo meter, FitOptions options) =>
        HistoryDays(options with { Model = options.ModelFor(meter) });

    /// <summary>True where the fit is a week old or for other options, or a short history has grown by a quarter.</summary>
    public static bool RefitIsDue(FittedMeter fit, MeterHistory history, FitOptions options)
    {
        var newHours = (history.Origin - fit.Origin) / UnixTime.Hour;
        return !fit.CanForecast
            || fit.Options != options with { Model = options.ModelFor(history.Meter) }
            || newHours < 0
            || newHours >= Math.Clamp(fit.ObservedHours / 4, 24, RefitDays * 24);
    }

    public static FittedMeter Fit(MeterHistory history, PooledModels? pooled = null, FitOptions? options = null)
    {
        options ??= new FitOptions();
        options = options with { Model = options.ModelFor(history.Meter) };
        pooled ??= PooledModels.None;
        var window = new LoadWindow(history, HistoryDays(options));
        var fit = new FittedMeter(
            options,
            ModelNames.None,
            "The meter has no complete hour of import readings.",
            history.Origin,
            window.Observed
        );
        if (window.Observed == 0)
        {
            return fit;
        }

        if (LagTraining.From(window, window.Length, options.WindowHours) is { } training)
        {
            fit = fit with { Lasso = LassoFit.Fit(training) };
        }

        var asked = options.Model;
        if (!ModelNames.IsKnown(asked))
        {
            return FitBlend(fit, window, pooled, $"No model is named '{asked}'. ");
        }

        if (asked is ModelNames.Auto or ModelNames.Profile or ModelNames.Boosted or ModelNames.Lstm)
        {
            return FitBlend(
                fit,
                window,
                pooled,
                ModelNames.Pooled.Contains(asked) && pooled.Find(asked, history.Meter) is null
                    ? $"{asked} has not been trained yet. "
                    : ""
            );
        }

        return FitPointModel(fit, window, pooled)
            ?? FitBlend(
                fit,
                window,
                pooled,
                asked == ModelNames.LstmPaper
                    ? $"{asked} has not been trained yet. "
                    : $"There are too few recent readings for {asked}. "
            );
    }

    /// <summary>A validated blend is <c>auto</c> where that was asked for or it has several members; any other goes by its leading member.</summary>
    public static string NameOf(string asked, List<Member> members, Blend? blend) =>
        (members.Count > 1 || asked == ModelNames.Auto) && blend is { Errors.Length: > 0 }
            ? ModelNames.Auto
            : members[0].Name;

    private static FittedMeter? FitPointModel(FittedMeter fit, LoadWindow window, PooledModels pooled)
    {
        var (name, rows) = (fit.Options.Model, fit.Options.WindowHours);
        IPointModel? Train(int end) =>
            name == ModelNames.LstmPaper
                ? pooled.PaperNetworkFor(window.History.Meter)
                : PointModels.Train(name, window, end, rows);
        if ((PointModels.IsLasso(name) ? fit.Lasso?.Model : Train(window.Length)) is not { } model)
        {
            return null;
        }

        // Where the hours before the holdout are too few to train on, the ten-day average's errors stand in.
        var start = Holdout.Start(window);
        var earlier = PointModels.IsLasso(name) ? fit.Lasso!.Before(window, start, rows) : Train(start);
        var (table, errors) = ErrorTable.Measure(
            earlier is null ? ModelNames.Average : name,
            earlier ?? new NaiveModel(24, 10),
            window,
            start
        );
        return fit with
        {
            Model = name,
            Reason = $"{name} was asked for.",
            Quantiles = table,
            Validation = errors,
            Trained = name == ModelNames.LstmPaper ? null : model,
            Criteria =
                model is LagModel lags && (PointModels.IsLasso(name) || Autoregression.OrderIn(name) is not null)
                    ? InformationCriteria.Of(
                        lags,
                        lags.Residuals(window, Math.Max(0, window.Length - rows), window.Length)
                    )
                    : null,
        };
    }

    private static FittedMeter FitBlend(FittedMeter fit, LoadWindow window, PooledModels pooled, string preface)
    {
        var asked = fit.Options.Model;
        if (window.Observed < FewestToValidate)
        {
            var untried = Forecaster.Members(asked, window, pooled, null);
            var model = NameOf(asked, untried, null);
            var reason =
                $"{preface}Only {window.Observed} hours of history: {model} {(untried.Count > 1 ? "leads a blend of fixed weights" : "serves")} until there are {FewestToValidate} to validate models on.";
            return fit with
            {
                Model = model,
                Reason = model == asked ? $"{asked} was asked for." : reason,
                Blend = Blend.Unvalidated,
            };
        }

        var ordinary = OrdinaryLoad.Of(window);
        window = ordinary.Window;
        if (
            ordinary is { Absences: not null, Shift: null }
            && LagTraining.From(window, window.Length, fit.Options.WindowHours) is { } atHome
        )
        {
            fit = fit with { Lasso = LassoFit.Fit(atHome) };
        }

        var start = Holdout.Start(window);
        IQuantileModel? lasso = null;
        if (ordinary.Shift is null && fit.Lasso?.Before(window, start, fit.Options.WindowHours) is { } earlier)
        {
            fit = fit with { Quantiles = ErrorTable.Measure(ModelNames.Lasso, earlier, window, start).Table };
            lasso = fit.Quantiles.Around(earlier, window);
        }

        var members = Forecaster.Members(asked, window, pooled, lasso);
        var blend = Blend.Fit(members, window, start);
        var name = NameOf(asked, members, blend);
        var shares = blend
            .Models.Zip(blend.Weights(blend.Models, Holdout.Band(23)))
            .OrderByDescending(share => share.Second)
            .Select(share => $"{share.First} {Math.Round(100 * share.Second)}%");
        return fit with
        {
            Model = name,
            Blend = blend,
            Reason =
                preface
                + (
                    name == ModelNames.Auto
                        ? $"A blend weighted by errors on the last {window.CountObserved(start, window.Length)} hours read; for the day ahead: {string.Join(", ", shares)}."
                    : name == asked ? $"{asked} was asked for."
                    : $"{name} serves, as the only model that the recent readings are enough for."
                ),
        };
    }
}
