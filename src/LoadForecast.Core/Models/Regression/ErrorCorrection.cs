using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Regression;

/// <summary>
/// For one band of lead time: what <see cref="RecentErrors"/> say of the next error, and of its size.
/// </summary>
/// <param name="Correction">Coefficients that give the median error.</param>
/// <param name="Spread">Coefficients that give the mean size of what is left.</param>
/// <param name="Shape">The distribution of what is left, in units of that size.</param>
internal sealed record ErrorCorrection(double[] Correction, double[] Spread, Estimate Shape)
{
    private const int TrainingHours = 2 * 365 * 24;
    private const int WarmUpHours = 7 * 24;
    private const int MostCases = 3500;
    private const double HalfLifeHours = 365 * 24;

    /// <summary>The number of cases of typical size that the prior, no correction, counts for.</summary>
    private const double PriorCases = 10;

    // The errors are those of hours that the model was fitted on, and new hours' are larger by about these factors.
    private const double FirstDayWidening = 1.05;
    private const double LaterWidening = 1.2;

    /// <summary>The first lead of each band, and the end of the last.</summary>
    private static readonly int[] Edges = [0, 1, 2, 4, 7, 12, 18, 24, 48, 96, LoadWindow.Horizon];

    public static int BandOf(int lead) => Array.FindLastIndex(Edges, edge => edge <= lead);

    /// <returns>One for each band; null where some band has too few cases.</returns>
    public static ErrorCorrection[]? FitEachBand(RecentErrors errors, double[] targets)
    {
        var bands = new ErrorCorrection[Edges.Length - 1];
        for (var band = 0; band < bands.Length; band++)
        {
            var cases = DrawCases(band, targets);
            if (cases.Count < 48)
            {
                return null;
            }

            var fitted = Fit(errors, targets, cases);
            var widening = Edges[band] < 24 ? FirstDayWidening : LaterWidening;
            bands[band] = fitted with { Shape = fitted.Shape * widening };
        }

        return bands;
    }

    /// <summary>The distribution of the regression's target.</summary>
    public Estimate Predict(RecentErrors errors, int origin, int lead)
    {
        Span<double> terms = stackalloc double[RecentErrors.CorrectionTerms];
        errors.WriteCorrectionTerms(origin, lead, terms);
        var median = errors.Anchor(origin, lead) + Kernels.Dot(Correction, terms);
        errors.WriteSpreadTerms(origin, lead, terms);
        return (Shape * SizeFrom(Spread, terms)).Shifted(median);
    }

    /// <summary>Never far below the first term, the size of recent errors, whatever the other terms take off.</summary>
    private static double SizeFrom(double[] spread, ReadOnlySpan<double> terms) =>
        Math.Max(Kernels.Dot(spread, terms), 0.15 * terms[0]) + 1e-9;

    private static List<(int Origin, int Lead)> DrawCases(int band, double[] targets)
    {
        var random = new SeededRandom(band);
        var first = Math.Max(WarmUpHours, targets.Length - TrainingHours);
        var leads = Edges[band + 1] - Edges[band];

        // The stride shares no factor with 24, so origins fall on every hour of the day.
        var stride = targets.Length - first > MostCases ? 5 : 1;
        List<(int, int)> cases = [];
        for (var origin = targets.Length - 1; origin >= first; origin -= stride)
        {
            var lead = Edges[band] + random.Next(leads);
            if (origin + lead < targets.Length && !double.IsNaN(targets[origin + lead]))
            {
                cases.Add((origin, lead));
            }
        }

        return cases;
    }

    private static ErrorCorrection Fit(RecentErrors errors, double[] targets, List<(int Origin, int Lead)> cases)
    {
        var corrections = new Cases(cases.Count, RecentErrors.CorrectionTerms);
        var spreads = new Cases(cases.Count, RecentErrors.SpreadTerms);
        var ages = new double[cases.Count];
        foreach (var (i, (origin, lead)) in cases.Index())
        {
            errors.WriteCorrectionTerms(origin, lead, corrections.Row(i));
            corrections.Row(i)[^1] = targets[origin + lead] - errors.Anchor(origin, lead);
            errors.WriteSpreadTerms(origin, lead, spreads.Row(i));
            ages[i] = double.Exp2((origin - targets.Length) / HalfLifeHours);
        }

        var correction = corrections.SolveRobustly(ages);
        var left = corrections.Residuals(correction);
        for (var i = 0; i < left.Length; i++)
        {
            spreads.Row(i)[^1] = Math.Abs(left[i]);
        }

        var spread = spreads.SolveRobustly(ages);
        var scores = new double[left.Length];
        for (var i = 0; i < left.Length; i++)
        {
            scores[i] = Math.Clamp(left[i] / SizeFrom(spread, spreads.Row(i)), -20, 20);
        }

        Array.Sort(scores);
        var shape = Estimate.OfSample(scores);
        return new ErrorCorrection(correction, spread, shape.Shifted(-shape.Median));
    }

    /// <summary>The rows of a small regression, each with its target last.</summary>
    private sealed class Cases(int count, int terms)
    {
        private readonly double[] _rows = new double[count * (terms + 1)];

        public Span<double> Row(int i) => _rows.AsSpan(i * (terms + 1), terms + 1);

        public double[] Residuals(double[] coefficients)
        {
            var residuals = new double[count];
            for (var i = 0; i < count; i++)
            {
                residuals[i] = Row(i)[^1] - Kernels.Dot(coefficients, Row(i));
            }

            return residuals;
        }

        /// <summary>Iteratively reweighted least squares, which comes close to the least absolute error.</summary>
        public double[] SolveRobustly(double[] weights)
        {
            var coefficients = new double[terms];
            for (var round = 0; round < 3; round++)
            {
                var sizes = Array.ConvertAll(Residuals(coefficients), Math.Abs);
                var typical = (0.7 * sizes.Average()) + 1e-9;
                double[] robust = [.. sizes.Select((size, i) => weights[i] * Math.Min(1, typical / size))];
                coefficients = NormalEquations.Of(_rows, robust, terms).Solve(PriorCases * typical * typical);
            }

            return coefficients;
        }
    }
}
