using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.Pairing;

/// <summary>Finds each meter's partners among its cohort.</summary>
internal static class CohortPairing
{
    /// <summary>The covariance test needs more hours than candidates, and its cost grows with their square.</summary>
    public const int LargestCohort = 256;

    /// <summary>The share of a meter's rows for which a candidate must have been read.</summary>
    private const double LeastOverlap = 0.6;

    /// <summary>
    /// The fits, in the order given, with both tests. A meter without a LASSO or without a candidate has none.
    /// </summary>
    /// <param name="wanted">
    /// By place, the meters to test; the others are only candidates, and keep their fits. All by default.
    /// </param>
    public static FittedMeter[] Pair(
        IReadOnlyList<(MeterHistory History, FittedMeter Fit)> cohort,
        Func<int, bool>? wanted = null
    )
    {
        wanted ??= _ => true;
        FittedMeter[] paired =
        [
            .. cohort.Select((meter, place) => wanted(place) ? meter.Fit with { Pairings = [] } : meter.Fit),
        ];
        var meters = cohort
            .Select((meter, place) => meter.Fit.Lasso is null ? null : new Series(place, meter.History, meter.Fit))
            .OfType<Series>()
            .Where(meter => meter.Rows >= LagTraining.FewestHours / 2)
            .OrderBy(meter => meter.Id, StringComparer.Ordinal)
            .ToArray();

        // Meters whose rows begin and end on the same days share one Gram matrix, on the rows that they all have.
        var spans = meters.GroupBy(meter =>
            (meter.First / UnixTime.Day, meter.Last / UnixTime.Day, meter.Last % UnixTime.Hour)
        );
        foreach (var alike in spans.Where(alike => alike.Any(meter => wanted(meter.Place))))
        {
            var times = SharedRows([.. alike]);
            if (CandidatesOn(times, meters) is not { } candidates)
            {
                continue;
            }

            foreach (var meter in alike.Where(meter => wanted(meter.Place)))
            {
                paired[meter.Place] = paired[meter.Place] with { Pairings = Test(meter, times, candidates) };
            }
        }

        return paired;
    }

    private static long[] SharedRows(Series[] meters)
    {
        var first = meters.Max(meter => meter.First);
        var last = meters.Min(meter => meter.Last);
        return [.. meters[0].Window.Times.Where(time => time >= first && time <= last)];
    }

    /// <returns>Null where the rows are too few, or no meter was read on enough of them.</returns>
    private static Candidates? CandidatesOn(long[] times, Series[] meters)
    {
        var lagged = meters
            .Select(meter => (meter.Id, Values: meter.At(meter.Deviations, times, lag: 1)))
            .Where(meter => IsUsable(meter.Values))
            .Take(times.Length / 2)
            .ToArray();
        return lagged.Length == 0 || times.Length < 24 ? null : new Candidates(lagged);
    }

    private static PairingResult[] Test(Series meter, long[] times, Candidates candidates)
    {
        var residuals = meter.Model.Residuals(meter.Window, 0, meter.Window.Length);

        // Each mean of the daily profile costs a degree of freedom; left uncounted, chance pairings pass too often.
        var spent = Math.Min(LocalHour.Slots, times.Length / 3);
        return candidates.Test(
            meter.Id,
            meter.At(residuals, times, lag: 0),
            deviations: meter.At(meter.Deviations, times, lag: 0),
            ownLag: meter.At(meter.Deviations, times, lag: 1),
            spent
        );
    }

    private static bool IsUsable(double[] values)
    {
        double least = double.MaxValue;
        double most = double.MinValue;
        double known = 0;
        foreach (var value in values)
        {
            least = double.MinNumber(least, value);
            most = double.MaxNumber(most, value);
            known = known + (double.IsNaN(value) ? 0 : 1);
        }

        return known >= LeastOverlap * values.Length && most - least > 1e-6;
    }

    private sealed class Series
    {
        public Series(int place, MeterHistory history, FittedMeter fit)
        {
            Place = place;
            Id = history.Meter.Id;
            Model = fit.Lasso!.Model;
            Window = new LoadWindow(
                MeterFitter.Behind(history, fit.Options)?.Load ?? history,
                MeterFitter.HistoryDays(fit.Options)
            );
            Deviations = Model.Profile.Deviations(Window, 0, Window.Length);
            Rows = Math.Min(fit.Lasso.Rows, Window.Length);
        }

        public int Place { get; }

        public string Id { get; }

        public LagModel Model { get; }

        public LoadWindow Window { get; }

        public double[] Deviations { get; }

        public int Rows { get; }

        public long First => Window.Times[Window.Length - Rows];

        public long Last => Window.Times[Window.Length - 1];

        /// <summary>
        /// The values <paramref name="lag"/> hours before the hours that hold ascending instants; NaN outside the
        /// window.
        /// </summary>
        public double[] At(double[] values, long[] times, int lag)
        {
            var result = new double[times.Length];
            for (int row = 0, i = -1; row < times.Length; row++)
            {
                while (i + 1 < Window.Times.Length && Window.Times[i + 1] <= times[row])
                {
                    i++;
                }

                result[row] = i - lag >= 0 && i - lag < values.Length ? values[i - lag] : double.NaN;
            }

            return result;
        }
    }
}
