using LoadForecast.Core.Models;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting;

/// <summary>
/// A weighted mean of models, for one meter. In each band of lead time a model's weight is its prior, lowered by its
/// pinball loss on the holdout. The blend's own misses there then widen or narrow its interval.
/// </summary>
/// <param name="Stretch">For each band, the factors on the interval's part below the median and above it.</param>
internal sealed record Blend(string[] Models, ValidationError[] Errors, float[] Stretch)
{
    /// <summary>A loss 10% above the best costs about two thirds of a weight, given a full holdout.</summary>
    private const double Sharpness = 12;

    /// <summary>The number of holdout points that count for as much as the prior.</summary>
    private const double PriorPoints = 150;

    /// <summary>
    /// The factor on the prior of a regression that has seen every season, or whose load is very smooth. Three weeks
    /// cannot confirm or refute it, and they flatter the pooled models, which may have trained on them.
    /// </summary>
    private const double TrustedPriorFactor = 10;

    /// <summary>
    /// A regression that has seen every season has more behind it than three weeks can confirm or refute. Its own
    /// interval counts for this many times as much against the holdout's misses.
    /// </summary>
    private const double SeasonedIntervalFactor = 4;

    /// <summary>The blend of a meter with no holdout: priors alone.</summary>
    public static Blend Unvalidated { get; } = new([], [], []);

    /// <summary>True where a member is a regression on more than a year of readings.</summary>
    public bool HasSeasons { get; init; }

    /// <summary>True where a member is a regression, and the load is as smooth as a feeder's.</summary>
    public bool IsVerySmooth { get; init; }

    /// <summary>Validates members on the hours from <paramref name="start"/> on.</summary>
    public static Blend Fit(
        IReadOnlyList<Member> members,
        LoadWindow window,
        int start,
        Effort effort,
        bool hasSeasons = false
    )
    {
        string[] names = [.. members.Select(member => member.Name)];
        var trials = BlendTrials.Run(members, window, start, effort);
        var bands = Enumerable.Range(0, Holdout.Bands).Where(band => trials[band].Count > 0).ToArray();

        ValidationError ErrorOf(int member, int band) =>
            ValidationError.Of(
                names[member],
                band,
                trials[band].Select(trial => (trial.Estimates[member], trial.Actual))
            );

        var memberErrors = bands.SelectMany(band => names.Select((_, member) => ErrorOf(member, band)));
        var blend = new Blend(names, [.. memberErrors], [.. Enumerable.Repeat(1f, 2 * Holdout.Bands)])
        {
            HasSeasons = hasSeasons,
            IsVerySmooth = names.Contains(ModelNames.Regression) && LongHistory.IsVerySmooth(window),
        };
        var blendErrors = Array.ConvertAll(bands, band => blend.Calibrate(band, trials[band]));
        return names.Length > 1 ? blend with { Errors = [.. blend.Errors, .. blendErrors] } : blend;
    }

    /// <summary>Weights that sum to 1. A model that was not validated counts as equal to the best that was.</summary>
    public double[] Weights(IReadOnlyList<string> names, int band)
    {
        var errors = names.Select(name => FindError(name, band)).ToArray();
        var leastLoss = errors.Min(error => error?.Pinball) ?? 0;
        double[] weights = [.. names.Select((name, m) => Prior(name, band) * Merit(errors[m], leastLoss))];
        var total = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / total);
    }

    /// <summary>A member's weight in the band where it has the most.</summary>
    public double LargestWeightOf(string name) =>
        Enumerable.Range(0, Holdout.Bands).Max(band => Weights(Models, band)[Array.IndexOf(Models, name)]);

    public Estimate[] Predict(IReadOnlyList<Member> members, int origin, int hours)
    {
        string[] names = [.. members.Select(member => member.Name)];
        var isCalibrated = names.SequenceEqual(Models);
        var estimates = BlendTrials.PredictEach(members, origin, firstLead: 0, hours);
        var weights = new double[Holdout.Bands][];
        var result = new Estimate[hours];
        for (var lead = 0; lead < hours; lead++)
        {
            var band = Holdout.Band(lead);
            weights[band] ??= Weights(names, band);
            var mixed = Mix(estimates[lead], weights[band]);
            var calibrated = isCalibrated ? mixed.Stretched(Stretch[2 * band], Stretch[(2 * band) + 1]) : mixed;
            result[lead] = calibrated.Ordered();
        }

        return result;
    }

    private double Prior(string name, int band)
    {
        var prior = ModelCatalogue.Find(name)!.Prior;
        var isTrusted = name == ModelNames.Regression && (HasSeasons || IsVerySmooth);
        return (isTrusted ? TrustedPriorFactor : 1) * (band == 0 ? prior.NextHour : prior.Later);
    }

    /// <summary>From 1 for the best model down to 0, and nearer 1 where the holdout is short.</summary>
    private static double Merit(ValidationError? error, float leastLoss)
    {
        if (error is null || error.Pinball <= leastLoss)
        {
            return 1;
        }

        return Math.Pow(leastLoss / error.Pinball, Sharpness * error.Points / (error.Points + PriorPoints));
    }

    private static Estimate Mix(Estimate[] estimates, double[] weights)
    {
        Estimate sum = default;
        for (var m = 0; m < weights.Length; m++)
        {
            sum += estimates[m] * weights[m];
        }

        return sum;
    }

    /// <summary>
    /// The factor on one side of the interval that would have left the right share of the points beyond it (conformal
    /// calibration). It stays nearer 1 where the points are few.
    /// </summary>
    /// <param name="end">Gives the interval's end on that side.</param>
    private float ConformalFactor(
        List<(Estimate Estimate, double Actual)> points,
        Func<Estimate, double> end,
        int direction
    )
    {
        List<double> scores = [];
        foreach (var (estimate, actual) in points)
        {
            var reach = direction * (end(estimate) - estimate.Median);
            if (reach > 1e-9)
            {
                scores.Add(direction * (actual - estimate.Median) / reach);
            }
        }

        if (scores.Count == 0)
        {
            return 1;
        }

        var factor = Math.Clamp(OrderStatistics.Quantile(scores, Estimate.UpperLevel), 0.25, 4);
        var priorPoints = HasSeasons ? SeasonedIntervalFactor * PriorPoints : PriorPoints;
        return (float)Math.Pow(factor, scores.Count / (scores.Count + priorPoints));
    }

    private ValidationError? FindError(string name, int band) =>
        Array.Find(Errors, error => error.Model == name && error.HoursAhead == Holdout.BandNames[band]);

    /// <summary>Sets a band's <see cref="Stretch"/>.</summary>
    /// <returns>The blend's errors before that.</returns>
    private ValidationError Calibrate(int band, List<BlendTrial> trials)
    {
        var weights = Weights(Models, band);
        var points = trials.ConvertAll(trial => (Mix(trial.Estimates, weights), trial.Actual));
        Stretch[2 * band] = ConformalFactor(points, estimate => estimate.Lower, direction: -1);
        Stretch[(2 * band) + 1] = ConformalFactor(points, estimate => estimate.Upper, direction: 1);
        return ValidationError.Of(ModelNames.Auto, band, points);
    }
}
