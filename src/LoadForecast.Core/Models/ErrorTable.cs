using System.Runtime.InteropServices;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

/// <summary>Quantiles of a point model's out-of-sample errors in kWh, by band of lead time and local hour.</summary>
/// <param name="Offsets">For each band and hour, what is added to the point forecast for p10, p50 and p90. Empty where errors were too few.</param>
internal sealed record ErrorTable(float[] Offsets)
{
    private const int FewestErrors = 30;

    /// <summary>Measures a model, trained before <paramref name="start"/>, on the hours from there on.</summary>
    public static (ErrorTable Table, ValidationError[] Errors) Measure(
        string name,
        IPointModel model,
        LoadWindow window,
        int start
    )
    {
        var trials = Trials(model, window, start);
        if (trials[0].Count < FewestErrors / 2)
        {
            return (new ErrorTable([]), []);
        }

        var offsets = new float[Holdout.Bands * 24 * 3];
        for (var band = 0; band < Holdout.Bands; band++)
        {
            var source = trials[..(band + 1)].Last(points => points.Count >= FewestErrors / 2);
            Tabulate(source, window, !PointModels.IsNaive(name), offsets.AsSpan(band * 24 * 3));
        }

        var table = new ErrorTable(offsets);
        int[] leads = [0, 1, 6, 24];
        return (
            table,
            [
                .. Enumerable
                    .Range(0, Holdout.Bands)
                    .Where(band => trials[band].Count > 0)
                    .Select(band =>
                        ValidationError.Of(
                            name,
                            band,
                            trials[band]
                                .Select(trial =>
                                    (
                                        table.Around(trial.Kwh, leads[band], window.Hours[trial.Index]),
                                        window.Kwh[trial.Index]
                                    )
                                )
                        )
                    ),
            ]
        );
    }

    public Estimate Around(double kwh, int lead, LocalHour hour)
    {
        if (Offsets.Length == 0)
        {
            // The usual spread of a household's hour about a rough forecast of it.
            return new Estimate(kwh, 0.35 * kwh, kwh, 2.2 * kwh).Ordered();
        }

        var at = ((Holdout.Band(lead) * 24) + hour.Hour) * 3;
        return new Estimate(kwh, kwh + Offsets[at], kwh + Offsets[at + 1], kwh + Offsets[at + 2]).Ordered();
    }

    /// <summary>The point model with these quantiles around it.</summary>
    public IQuantileModel Around(IPointModel model, LoadWindow window) => new Quantiles(this, model, window);

    private static List<(int Index, double Kwh)>[] Trials(IPointModel model, LoadWindow window, int start)
    {
        List<(int, double)>[] trials = [.. Enumerable.Range(0, Holdout.Bands).Select(_ => new List<(int, double)>())];
        Span<double> kwh = stackalloc double[LoadWindow.Horizon];
        for (var origin = Math.Max(1, start); origin < window.Length; origin++)
        {
            var turn = origin - start;
            var hours = Math.Min(
                window.Length - origin,
                turn % (11 * Holdout.Stride) == 0 ? LoadWindow.Horizon
                    : turn % Holdout.Stride == 0 ? 24
                    : 1
            );
            if (window.CountObserved(origin, origin + hours) == 0)
            {
                continue;
            }

            model.Predict(window, origin, kwh[..hours]);
            for (var lead = 0; lead < hours; lead++)
            {
                if (!double.IsNaN(window.Kwh[origin + lead]))
                {
                    trials[Holdout.Band(lead)].Add((origin + lead, kwh[lead]));
                }
            }
        }

        return trials;
    }

    private static void Tabulate(
        List<(int Index, double Kwh)> trials,
        LoadWindow window,
        bool moveMedian,
        Span<float> offsets
    )
    {
        List<double>[] byHour = [.. Enumerable.Range(0, 24).Select(_ => new List<double>())];
        trials.ForEach(trial => byHour[window.Hours[trial.Index].Hour].Add(window.Kwh[trial.Index] - trial.Kwh));
        var distinctShare = (double)trials.DistinctBy(trial => trial.Index).Count() / trials.Count;
        List<double> errors = [];
        for (var hour = 0; hour < 24; hour++)
        {
            // Neighbouring hours join in until there are enough errors of different hours.
            errors.Clear();
            errors.AddRange(byHour[hour]);
            for (var reach = 1; reach < 12 && (errors.Count * distinctShare) < FewestErrors; reach++)
            {
                errors.AddRange(byHour[(hour + reach) % 24]);
                errors.AddRange(byHour[(hour + 24 - reach) % 24]);
            }

            errors.Sort();
            var sorted = CollectionsMarshal.AsSpan(errors);
            float At(ReadOnlySpan<double> values, double level) =>
                values.IsEmpty ? 0 : (float)Sample.Quantile(values, level);
            (offsets[3 * hour], offsets[(3 * hour) + 1], offsets[(3 * hour) + 2]) = (
                At(sorted, 0.1),
                moveMedian ? At(sorted, 0.5) : 0,
                At(sorted, 0.9)
            );
        }
    }

    private sealed class Quantiles(ErrorTable table, IPointModel model, LoadWindow window) : IQuantileModel
    {
        public void Predict(int origin, int firstLead, Span<Estimate> hours)
        {
            Span<double> kwh = stackalloc double[firstLead + hours.Length];
            model.Predict(window, origin, kwh);
            for (var lead = firstLead; lead < kwh.Length; lead++)
            {
                hours[lead - firstLead] = table.Around(kwh[lead], lead, window.Hours[origin + lead]);
            }
        }
    }
}
