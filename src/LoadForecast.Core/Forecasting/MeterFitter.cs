using LoadForecast.Core.Forecasting.KnownInputs;
using LoadForecast.Core.Forecasting.Quality;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Comparison;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Models.Regression;
using LoadForecast.Core.Models.Solar;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting;

/// <summary>
/// Fits one meter. Pure and deterministic; untidy data gives a simpler model and a reason, never an exception.
/// </summary>
internal static class MeterFitter
{
    /// <summary>
    /// The days of readings, up to the last, that a fit or a forecast reads with the default options.
    /// </summary>
    public const int DefaultHistoryDays = 91;

    /// <summary>The days of new readings after which a fit is due again.</summary>
    public const int RefitDays = 7;

    /// <summary>The fewest observed hours on which models are validated against each other.</summary>
    private const int FewestToValidate = 7 * 24;

    /// <summary>The regression is large to store and slow to run, so it must earn this share of the blend.</summary>
    private const double LeastUsefulWeight = 0.05;

    /// <summary>The LASSO is a blend's least member, and the paper's ten folds would be its greatest cost.</summary>
    private const int FoldsInABlend = 3;

    /// <summary>
    /// The days of readings that are read, where <paramref name="options"/> names the meter's own model.
    /// </summary>
    public static int HistoryDays(FitOptions options)
    {
        var extraHours = Math.Max(0, options.WindowHours - FitOptions.DefaultWindowHours);
        return ModelCatalogue.Find(options.Model)?.HistoryDays ?? DefaultHistoryDays + ((extraHours + 23) / 24);
    }

    public static int HistoryDays(MeterInfo meter, FitOptions options) =>
        HistoryDays(options with { Model = options.ModelFor(meter) });

    /// <summary>
    /// True where the fit is a week old or for other options, or a short history has grown by a quarter.
    /// </summary>
    public static bool RefitIsDue(FittedMeter fit, MeterHistory history, FitOptions options)
    {
        var wanted = options with { Model = options.ModelFor(history.Meter) };
        if (!fit.CanForecast || fit.Options != wanted)
        {
            return true;
        }

        var newHours = (history.Origin - fit.Origin) / UnixTime.Hour;
        var lifeInHours = Math.Clamp(fit.ObservedHours / 4, 24, RefitDays * 24);
        return newHours < 0 || newHours >= lifeInHours;
    }

    /// <param name="loadYears">
    /// Gives the meter's last <see cref="SeasonalRegression.HistoryDays"/>, where <paramref name="history"/> holds
    /// fewer. It is called only for a meter that may gain by them.
    /// </param>
    public static FittedMeter Fit(
        MeterHistory history,
        PooledModels? pooled = null,
        FitOptions? options = null,
        Func<MeterHistory>? loadYears = null,
        Effort effort = Effort.Usual
    )
    {
        options ??= new FitOptions();
        options = options with { Model = options.ModelFor(history.Meter) };
        pooled ??= PooledModels.None;
        var behind = Behind(history, options);
        var window = new LoadWindow(behind?.Load ?? history, HistoryDays(options));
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

        var years = new Lazy<MeterHistory>(loadYears ?? (() => history));
        if (history.Inputs.Length > 0)
        {
            fit = fit with { Inputs = ChooseInputs(window, years) };
            window = WindowOf(behind?.Load ?? history, fit);
        }

        var asked = ModelCatalogue.Find(options.Model);
        effort = asked?.Train is null ? effort : Effort.Full;
        fit = fit with { Lasso = FitLasso(window, options, effort), HasSolar = behind?.HasSolar ?? false };
        if (asked?.Train is not null && FitPointModel(fit, asked, window, pooled) is { } served)
        {
            return served;
        }

        var blended = FitBlend(fit, window, pooled, () => years.Value, effort);
        return blended with { Reason = WhyNot(options.Model, blended, history.Meter, pooled) + blended.Reason };
    }

    /// <summary>What is modelled for a meter that exports; null for any other.</summary>
    public static BehindTheMeter? Behind(MeterHistory history, FitOptions options)
    {
        if (history.ExportKwh.IsEmpty)
        {
            return null;
        }

        // A point model is trained again on the hours of its fit, which may be a week older than the usual window.
        var isPointModel = ModelCatalogue.Find(options.Model)?.Train is not null;
        return BehindTheMeter.Of(
            history,
            HistoryDays(options) + (isPointModel ? RefitDays : 0),
            followsSun: !isPointModel
        );
    }

    /// <summary>What a fit's models see of a load: its recent hours, without the effects of its inputs.</summary>
    public static LoadWindow WindowOf(MeterHistory load, FittedMeter fit)
    {
        var days = HistoryDays(fit.Options);
        return new LoadWindow(new InputAdjustment(fit.Inputs).Remove(load, days + RefitDays), days);
    }

    /// <summary>Older readings are loaded only for load that is large or smooth, as for the regression.</summary>
    private static InputEffect[] ChooseInputs(LoadWindow recent, Lazy<MeterHistory> years)
    {
        if (!LongHistory.IsWorthLoading(ModelNames.Auto, recent))
        {
            return InputSelection.Of(recent);
        }

        var load = BehindTheMeter.LoadOf(years.Value.Before(recent.History.Origin), InputSelection.HistoryDays);
        return InputSelection.Of(new LoadWindow(load, InputSelection.HistoryDays));
    }

    private static LassoFit? FitLasso(LoadWindow window, FitOptions options, Effort effort) =>
        LagTraining.From(window, window.Length, options.WindowHours) is { } training
            ? LassoFit.Fit(training, effort == Effort.Full ? LagLasso.Folds : FoldsInABlend)
            : null;

    /// <summary>Why a blend serves in place of the model asked for; empty where it is that model.</summary>
    private static string WhyNot(string name, FittedMeter fit, MeterInfo meter, PooledModels pooled) =>
        ModelCatalogue.Find(name) switch
        {
            null => $"No model is named '{name}'. ",
            { Pooled: not null } when pooled.Find(name, meter) is null => $"{name} has not been trained yet. ",
            { Name: ModelNames.Regression } when fit.Regression is null =>
                $"{name} needs about six weeks of readings. ",
            { Train: not null } => $"There are too few recent readings for {name}. ",
            _ => "",
        };

    /// <returns>Null where the model cannot be trained.</returns>
    private static FittedMeter? FitPointModel(
        FittedMeter fit,
        ModelDefinition asked,
        LoadWindow window,
        PooledModels pooled
    )
    {
        var everything = new TrainingSet(window, window.Length, fit.Options.WindowHours, fit.Lasso, pooled);
        if (asked.Train!(everything) is not { } model)
        {
            return null;
        }

        // Where the hours before the holdout are too few to train on, the ten-day average's errors stand in.
        var start = Holdout.Start(window);
        var (table, errors) = asked.Train(everything with { End = start }) is { } earlier
            ? ErrorTable.Measure(asked.Name, earlier, window, start)
            : ErrorTable.Measure(ModelNames.Average, NaiveModel.TenDayAverage, window, start);

        InformationCriteria? criteria = null;
        if (asked.HasInformationCriteria && model is LagModel lags)
        {
            var firstRow = Math.Max(0, window.Length - everything.Rows);
            criteria = InformationCriteria.Of(lags, lags.Residuals(window, firstRow, window.Length));
        }

        return fit with
        {
            Model = asked.Name,
            Reason = $"{asked.Name} was asked for.",
            Quantiles = table,
            Validation = errors,
            Trained = asked.Pooled is null ? model : null,
            Criteria = criteria,
        };
    }

    private static FittedMeter FitBlend(
        FittedMeter fit,
        LoadWindow asRead,
        PooledModels pooled,
        Func<MeterHistory> loadYears,
        Effort effort
    )
    {
        if (asRead.Observed < FewestToValidate)
        {
            return WithFixedWeights(fit, asRead, pooled);
        }

        var ordinary = OrdinaryLoad.Of(asRead);
        var window = ordinary.Window;
        if (ordinary is { Shift: null } and ({ Absences: not null } or { OneOff: not null }))
        {
            fit = fit with { Lasso = FitLasso(window, fit.Options, effort) ?? fit.Lasso };
        }

        var start = Holdout.Start(window);
        IQuantileModel? lasso = null;
        if (ordinary.Shift is null && fit.Lasso?.Before(window, start, fit.Options.WindowHours) is { } earlier)
        {
            fit = fit with { Quantiles = ErrorTable.Of(ModelNames.Lasso, earlier, window, start) };
            lasso = fit.Quantiles.Around(earlier, window);
        }

        var asked = fit.Options.Model;
        var years = LongHistory.IsWorthLoading(asked, window)
            ? new LongHistory(loadYears(), window, new InputAdjustment(fit.Inputs))
            : null;
        var candidate = years?.FitBefore(start);
        var members = BlendMembers.For(asked, window, pooled, lasso, candidate?.For(ordinary.ForRegression));
        var blend = Blend.Fit(members, window, start, effort, hasSeasons: candidate?.Terms.HasSeasons ?? false);
        if (candidate is not null && blend.LargestWeightOf(ModelNames.Regression) >= LeastUsefulWeight)
        {
            fit = fit with { Regression = years!.FitBefore(window.Length) ?? candidate };
        }
        else if (candidate is not null)
        {
            members.RemoveAll(member => member.Name == ModelNames.Regression);
            blend = Blend.Fit(members, window, start, effort);
        }

        var name = BlendMembers.NameOf(asked, members, blend);
        var reason = name switch
        {
            ModelNames.Auto => DescribeWeights(blend, window.CountObserved(start, window.Length)),
            _ when name == asked => $"{asked} was asked for.",
            _ => $"{name} serves, as the only model that the recent readings are enough for.",
        };
        return fit with { Model = name, Blend = blend, Reason = reason };
    }

    private static FittedMeter WithFixedWeights(FittedMeter fit, LoadWindow window, PooledModels pooled)
    {
        var asked = fit.Options.Model;
        var members = BlendMembers.For(asked, window, pooled);
        var name = BlendMembers.NameOf(asked, members, blend: null);
        var role = members.Count > 1 ? "leads a blend of fixed weights" : "serves";
        var reason =
            name == asked
                ? $"{asked} was asked for."
                : $"Only {window.Observed} hours of history: {name} {role} "
                    + $"until there are {FewestToValidate} to validate models on.";
        return fit with { Model = name, Reason = reason, Blend = Blend.Unvalidated };
    }

    private static string DescribeWeights(Blend blend, int holdoutHours)
    {
        var dayAhead = blend.Models.Zip(blend.Weights(blend.Models, Holdout.Band(23)), (name, weight) =>
            (name, weight)
        );
        var shares = dayAhead
            .OrderByDescending(member => member.weight)
            .Select(member => $"{member.name} {Math.Round(100 * member.weight)}%");
        return $"A blend weighted by errors on the last {holdoutHours} hours read; "
            + $"for the day ahead: {string.Join(", ", shares)}.";
    }
}
