using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using MathNet.Numerics.Statistics;

namespace LoadForecast.Core.Models.Comparison;

/// <summary>
/// The single-home models: one regression for each hour of the day, or each part of it, or for whole days.
/// </summary>
internal sealed class PeriodRegression : IPointModel
{
    private const int FewestRows = 14;

    /// <summary>The bandwidth τ of the locally weighted regression, in standard deviations of the features.</summary>
    private const double Bandwidth = 5;

    private readonly Func<double[], double>[] _byKind;

    private PeriodRegression(Func<double[], double>[] byKind) => _byKind = byKind;

    public static IReadOnlyList<string> Names { get; } =
    ["hourly-linear", "hourly-lwlr", "hourly-svr", "hourly-svr-rbf", "hourly-svr-poly"];

    /// <summary>Trains on the periods before <paramref name="end"/>; null where some kind has fewer than 14.</summary>
    /// <param name="mostRows">Keeps only so many of each kind, spread evenly.</param>
    public static PeriodRegression? Train(string name, PeriodSeries series, int end, int mostRows = int.MaxValue)
    {
        int[][] rows = [.. Enumerable.Range(0, series.PerDay).Select(kind => Thin(series.Rows(kind, end), mostRows))];
        return rows.Any(kind => kind.Length < FewestRows)
            ? null
            : new PeriodRegression([
                .. rows.Select(kind =>
                    Fit(
                        name,
                        [.. kind.Select(period => series.Features(period))],
                        [.. kind.Select(period => series.Kwh[period])]
                    )
                ),
            ]);
    }

    public static int[] Thin(int[] rows, int most) =>
        rows.Length <= most
            ? rows
            : [.. Enumerable.Range(0, most).Select(i => rows[(int)((long)i * rows.Length / most)])];

    /// <summary>Fits one regression on standardised features, in which an unknown value stands at its mean.</summary>
    public static Func<double[], double> Fit(string name, double[][] features, double[] targets)
    {
        var used = name == "hourly-svr-poly" ? 3 : features[0].Length;
        static (double Mean, double Deviation) Moments(IEnumerable<double> values) =>
            (values.Mean(), values.PopulationStandardDeviation());
        var moments = Enumerable
            .Range(0, used)
            .Select(j => Moments(features.Select(row => row[j]).Where(double.IsFinite)))
            .ToArray();
        double[] Standardise(double[] row) =>
            [
                .. moments.Select(
                    (feature, j) =>
                        feature.Deviation > 1e-9 && double.IsFinite(row[j])
                            ? Math.Clamp((row[j] - feature.Mean) / feature.Deviation, -8, 8)
                            : 0
                ),
            ];
        var (mean, deviation) = Moments(targets);
        double[][] rows = [.. features.Select(Standardise)];
        var scaled = Array.ConvertAll(targets, target => (target - mean) / Math.Max(deviation, 1e-9));
        Func<double[], double> predict = name switch
        {
            "hourly-linear" => Linear(rows, scaled, _ => 1),
            "hourly-lwlr" => row =>
                Linear(rows, scaled, other =>
                    Math.Exp(-Kernels.SquaredDistance(row, other) / (2 * Bandwidth * Bandwidth))
                )(row),
            _ => new SupportVectors(
                rows,
                scaled,
                name == "hourly-svr" ? KernelKind.Linear
                    : name == "hourly-svr-rbf" ? KernelKind.Gaussian
                    : KernelKind.Quadratic
            ).Predict,
        };

        // The bound keeps a week of recursion from running away.
        var most = 2 * targets.Max();
        return row => Math.Clamp(mean + (deviation * predict(Standardise(row))), 0, most);
    }

    /// <summary>One period ahead, from the loads that were read.</summary>
    public double Predict(PeriodSeries series, int period) => _byKind[series.Kind(period)](series.Features(period));

    public void Predict(LoadWindow window, int origin, Span<double> kwh)
    {
        var series = PeriodSeries.Of(window, Resolution.Hour);
        var forecast = new double[kwh.Length];
        for (var lead = 0; lead < forecast.Length; lead++)
        {
            forecast[lead] = _byKind[series.Kind(origin + lead)]
                (series.Features(origin + lead, hour => hour < origin ? window.Kwh[hour] : forecast[hour - origin]));
        }

        forecast.CopyTo(kwh);
    }

    private static Func<double[], double> Linear(double[][] rows, double[] targets, Func<double[], double> weight)
    {
        var equations = new LeastSquares(rows[0].Length + 1);
        Span<double> terms = stackalloc double[rows[0].Length + 1];
        terms[^1] = 1;
        for (var i = 0; i < rows.Length; i++)
        {
            rows[i].CopyTo(terms);
            equations.Add(terms, targets[i], weight(rows[i]));
        }

        var solution = equations.Solve(1e-6);
        return row => solution[^1] + Kernels.Dot(row, solution);
    }
}
