using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

/// <summary>A named part of a blend.</summary>
internal sealed record Member(string Name, IQuantileModel Model);

/// <summary>
/// A weighted mean of models, for one meter. In each band of lead time a model's weight is its prior, raised or lowered
/// by its pinball loss on the holdout; the blend's own misses there then widen or narrow its interval.
/// </summary>
/// <param name="Stretch">For each band, the factors on p50 − p10 and on p90 − p50.</param>
internal sealed record Blend(string[] Models, ValidationError[] Errors, float[] Stretch)
{
    /// <summary>A loss 10% above the best costs about two thirds of a weight, given a full holdout.</summary>
    private const double Sharpness = 12;

    /// <summary>The number of holdout points that count for as much as the prior.</summary>
    private const double PriorPoints = 150;

    /// <summary>The blend of a meter with no holdout: priors alone.</summary>
    public static Blend Unvalidated { get; } = new([], [], []);

    /// <summary>Validates members on the hours from <paramref name="start"/> on.</summary>
    public static Blend Fit(IReadOnlyList<Member> members, LoadWindow window, int start)
    {
        var trials = Trials(members, window, start);
        string[] names = [.. members.Select(member => member.Name)];
        var bands = Enumerable.Range(0, Holdout.Bands).Where(band => trials[band].Count > 0).ToArray();
        var blend = new Blend(
            names,
            [
                .. bands.SelectMany(band =>
                    names.Select(
                        (name, m) =>
                            ValidationError.Of(
                                name,
                                band,
                                trials[band].Select(trial => (trial.Estimates[m], trial.Actual))
                            )
                    )
                ),
            ],
            [.. Enumerable.Repeat(1f, 2 * Holdout.Bands)]
        );
        List<ValidationError> blended = [];
        foreach (var band in bands)
        {
            var weights = blend.Weights(names, band);
            var points = trials[band].ConvertAll(trial => (Estimate: Mix(trial.Estimates, weights), trial.Actual));
            blend.Stretch[2 * band] = Conformal(
                points.ConvertAll(point => (point.Estimate.P50 - point.Actual, point.Estimate.P50 - point.Estimate.P10))
            );
            blend.Stretch[(2 * band) + 1] = Conformal(
                points.ConvertAll(point => (point.Actual - point.Estimate.P50, point.Estimate.P90 - point.Estimate.P50))
            );
            blended.Add(ValidationError.Of(ModelNames.Auto, band, points));
        }

        return names.Length > 1 ? blend with { Errors = [.. blend.Errors, .. blended] } : blend;
    }

    /// <summary>Weights that sum to 1. A model that was not validated is taken to be as good as the best that was.</summary>
    public double[] Weights(IReadOnlyList<string> names, int band)
    {
        var errors = names
            .Select(name =>
                Array.Find(Errors, error => error.Model == name && error.HoursAhead == Holdout.BandNames[band])
            )
            .ToArray();
        var best = errors.Min(error => error?.Pinball) ?? 0;
        double Merit(ValidationError? error) =>
            error is null || error.Pinball <= best
                ? 1
                : Math.Pow(best / error.Pinball, Sharpness * error.Points / (error.Points + PriorPoints));
        double[] weights = [.. names.Select((name, m) => Prior(name, band) * Merit(errors[m]))];
        var total = weights.Sum();
        return [.. weights.Select(weight => weight / total)];
    }

    public Estimate[] Predict(IReadOnlyList<Member> members, int origin, int hours)
    {
        string[] names = [.. members.Select(member => member.Name)];
        var calibrated = names.SequenceEqual(Models);
        var estimates = PredictEach(members, origin, 0, hours);
        var weights = new double[Holdout.Bands][];
        var result = new Estimate[hours];
        for (var lead = 0; lead < hours; lead++)
        {
            var band = Holdout.Band(lead);
            var mixed = Mix(estimates[lead], weights[band] ??= Weights(names, band));
            var (down, up) = calibrated ? (Stretch[2 * band], Stretch[(2 * band) + 1]) : (1, 1);
            result[lead] = (
                mixed with
                {
                    P10 = mixed.P50 - (down * (mixed.P50 - mixed.P10)),
                    P90 = mixed.P50 + (up * (mixed.P90 - mixed.P50)),
                }
            ).Ordered();
        }

        return result;
    }

    private static double Prior(string name, int band) =>
        name switch
        {
            ModelNames.Boosted => band == 0 ? 20 : 8,
            ModelNames.Lstm => 6,
            ModelNames.Profile => 1,
            _ => 0.5,
        };

    private static Estimate Mix(Estimate[] estimates, double[] weights)
    {
        Estimate sum = default;
        for (var m = 0; m < weights.Length; m++)
        {
            sum += estimates[m] * weights[m];
        }

        return sum;
    }

    /// <summary>The factor on one side's width that would have left a tenth of the points outside, drawn towards 1 where they are few.</summary>
    private static float Conformal(List<(double Miss, double Width)> points)
    {
        double[] ratios = [.. points.Where(point => point.Width > 1e-9).Select(point => point.Miss / point.Width)];
        var factor = ratios.Length == 0 ? 1 : Math.Clamp(Sample.Quantile(ratios.AsEnumerable(), 0.9), 0.25, 4);
        return (float)Math.Pow(factor, ratios.Length / (ratios.Length + PriorPoints));
    }

    private static Estimate[][] PredictEach(IReadOnlyList<Member> members, int origin, int firstLead, int hours)
    {
        Estimate[][] byHour = [.. Enumerable.Range(0, hours).Select(_ => new Estimate[members.Count])];
        var estimates = new Estimate[hours];
        for (var m = 0; m < members.Count; m++)
        {
            members[m].Model.Predict(origin, firstLead, estimates);
            for (var i = 0; i < hours; i++)
            {
                byHour[i][m] = estimates[i];
            }
        }

        return byHour;
    }

    private static List<(Estimate[] Estimates, double Actual)>[] Trials(
        IReadOnlyList<Member> members,
        LoadWindow window,
        int start
    )
    {
        List<(Estimate[], double)>[] trials =
        [
            .. Enumerable.Range(0, Holdout.Bands).Select(_ => new List<(Estimate[], double)>()),
        ];
        void Try(int origin, int firstLead, int hours)
        {
            hours = Math.Min(hours, window.Length - origin - firstLead);
            if (origin < 1 || hours < 1 || window.CountObserved(origin + firstLead, origin + firstLead + hours) == 0)
            {
                return;
            }

            var estimates = PredictEach(members, origin, firstLead, hours);
            for (var i = 0; i < hours; i++)
            {
                if (window.Kwh[origin + firstLead + i] is var actual && !double.IsNaN(actual))
                {
                    trials[Holdout.Band(firstLead + i)].Add((estimates[i], actual));
                }
            }
        }

        // The first hour from every origin, the first day from every seventh, and one of the later days from every fourteenth.
        for (int origin = start, turn = 0; origin < window.Length; origin += Holdout.Stride, turn++)
        {
            Try(origin, 0, turn % 7 == 0 ? 24 : 1);
            if (turn % 14 == 0)
            {
                Try(origin, 24 * (6 - (turn / 14 % 6)), 24);
            }
        }

        return trials;
    }
}
