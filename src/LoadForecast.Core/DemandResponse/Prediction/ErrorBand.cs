using MathNet.Numerics.Distributions;

namespace LoadForecast.Core.DemandResponse.Prediction;

/// <summary>
/// p10 and p90 around a prediction, from the errors that its method made on the meter's earlier events.
/// </summary>
internal static class ErrorBand
{
    /// <summary>The error in logarithms that is assumed, as one event's worth, before any is seen.</summary>
    private const double AssumedError = 0.12;

    private static readonly double[] Student90 =
    [
        .. Enumerable.Range(3, 30).Select(freedom => StudentT.InvCDF(0, 1, freedom, 0.9)),
    ];

    /// <param name="scatter">The meter's variation between ordinary days, in kWh; 0 where it is not known.</param>
    public static (double[] P10, double[] P90) Around(
        double[] kwh,
        List<(double[] Predicted, double[] Actual)> replayed,
        double scatter
    )
    {
        // Errors are ratios, with a little added to both sides so that an interval near zero does not decide them.
        var lift = (0.1 * replayed.SelectMany(each => each.Actual).Concat(kwh).Average(Math.Abs)) + 1e-9;
        var errors = replayed.ConvertAll(each =>
            each.Actual.Zip(each.Predicted, (actual, predicted) =>
                    Math.Log((Math.Max(0, actual) + lift) / (Math.Max(0, predicted) + lift))
                )
                .ToArray()
        );
        var centre = errors.Sum(each => each.Average()) / (errors.Count + 5);
        var overall = errors.Sum(each => each.Average(error => Math.Abs(error - centre)));
        var assumed = Math.Max(AssumedError, 0.8 * Math.Log(1 + (scatter / (kwh.Average() + lift))));

        // A normal error's standard deviation is √(π/2) times its mean size; Student's t allows for having seen few.
        var reach = Math.Sqrt(Math.PI / 2) * Student90[Math.Min(errors.Count, Student90.Length - 1)];
        double Width(int i) =>
            reach * (assumed + ((overall + errors.Sum(each => Math.Abs(each[i] - centre))) / 2)) / (errors.Count + 1);
        double Bound(int i, int side) => ((kwh[i] + lift) * Math.Exp(centre + (side * Width(i)))) - lift;
        return (
            [.. kwh.Select((value, i) => Math.Clamp(Bound(i, -1), 0, value))],
            [.. kwh.Select((value, i) => Math.Max(value, Bound(i, 1)))]
        );
    }
}
