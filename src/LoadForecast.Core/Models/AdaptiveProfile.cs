using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using MathNet.Numerics.LinearAlgebra;

namespace LoadForecast.Core.Models;

/// <summary>
/// The model <c>profile</c>: the spread of the load at the same hour on recent, similar days, scaled by a regression
/// on how unusual the last hours were and on the temperature. It needs no more than one hour of history.
/// </summary>
internal sealed class AdaptiveProfile : IQuantileModel
{
    private const int Days = 42;
    private const double DailyDecay = 0.93;
    private const int Terms = 6;
    private const double Ridge = 12;
    private const int RegressionHours = 70 * 24;

    /// <summary>The leads that have a regression of their own; the others use the next one above.</summary>
    private static readonly int[] Leads = [0, 1, 3, 7, 15, 23, 47, 95];
    private static readonly Vector256<double> OtherDayWeights = Vector256.Create(0.001, 0.1, 0.4, 1);
    private static readonly double[] Decay = [.. Enumerable.Range(0, Days).Select(day => Math.Pow(DailyDecay, day))];

    private readonly LoadWindow window;
    private readonly double floor;
    private readonly double[] logs;

    // For each hour: the log load less its usual value, 0 where missing; the running sum of that; and the temperature less its usual value.
    private readonly double[] surprise;
    private readonly double[] surpriseSums;
    private readonly double[] warmth;
    private readonly double otherDayWeight;
    private readonly double ridge;
    private readonly double[]?[] regressions = new double[Leads.Length][];
    private readonly (int Origin, Estimate Estimate)[] usual = new (int, Estimate)[7 * 2 * 24];

    public AdaptiveProfile(LoadWindow window)
    {
        this.window = window;
        floor = (0.1 * double.MaxNumber(0, window.Mean(0, window.Length))) + 1e-9;
        logs = Array.ConvertAll(window.Kwh, kwh => kwh + floor);
        System.Numerics.Tensors.TensorPrimitives.Log(logs, logs);
        (otherDayWeight, surprise) = Surprises();
        surpriseSums = new double[window.Length + 1];
        for (var i = 0; i < window.Length; i++)
        {
            surpriseSums[i + 1] = surpriseSums[i] + surprise[i];
        }

        ridge = Ridge * Kernels.Dot(surprise, surprise) / Math.Max(1, window.Observed);
        warmth = Warmth();
    }

    /// <summary>How far the last 24 hours lay above their usual load, as a mean of logs.</summary>
    public double LastDaySurprise => (surpriseSums[^1] - surpriseSums[Math.Max(0, window.Length - 24)]) / 24;

    public void Predict(int origin, int firstLead, Span<Estimate> hours)
    {
        Span<double> terms = stackalloc double[Terms];
        for (var i = 0; i < hours.Length; i++)
        {
            var lead = firstLead + i;
            var place = Array.BinarySearch(Leads, Math.Min(lead, Leads[^1]));
            place = place < 0 ? ~place : place;
            FillTerms(origin, lead, terms, 1);
            var factor = Math.Exp(Math.Clamp(Kernels.Dot(terms, regressions[place] ??= Regress(Leads[place])), -3, 3));
            hours[i] = (Usual(origin, origin + lead) * factor).Shifted(floor * Math.Min(0, factor - 1)).Ordered();
        }
    }

    /// <summary>Each hour's log load less the decaying mean of that hour on earlier days, under the best weight for days of the other kind.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double OtherDayWeight, double[] Errors) Surprises()
    {
        var tried = ArrayPool<Vector256<double>>.Shared.Rent(window.Length);
        Span<double> sums = stackalloc double[LocalHour.Slots],
            weights = stackalloc double[LocalHour.Slots];
        Vector256<double> squares = default;
        for (var i = 0; i < logs.Length; i++)
        {
            tried[i] = default;
            if (!double.IsNaN(logs[i]))
            {
                var slot = window.Hours[i].Slot;
                var other = slot < 24 ? slot + 24 : slot - 24;
                if (weights[slot] > 0)
                {
                    var mean =
                        (Vector256.Create(sums[slot]) + (OtherDayWeights * sums[other]))
                        / (Vector256.Create(weights[slot]) + (OtherDayWeights * weights[other]));
                    tried[i] = Vector256.Create(logs[i]) - mean;
                    squares += tried[i] * tried[i];
                }

                (sums[slot], weights[slot]) = ((sums[slot] * DailyDecay) + logs[i], (weights[slot] * DailyDecay) + 1);
                (sums[other], weights[other]) = (sums[other] * DailyDecay, weights[other] * DailyDecay);
            }
        }

        var best = 0;
        for (var lane = 1; lane < Vector256<double>.Count; lane++)
        {
            best = squares[lane] < squares[best] ? lane : best;
        }

        var errors = new double[logs.Length];
        for (var i = 0; i < errors.Length; i++)
        {
            errors[i] = tried[i][best];
        }

        ArrayPool<Vector256<double>>.Shared.Return(tried);
        return (OtherDayWeights[best], errors);
    }

    /// <summary>In tens of degrees, against the decaying mean of the same hour on earlier days; 0 where not known.</summary>
    private double[] Warmth()
    {
        var result = new double[window.Times.Length];
        Span<double> sums = stackalloc double[24],
            weights = stackalloc double[24];
        for (var i = 0; i < result.Length; i++)
        {
            var (hour, temperature) = (window.Hours[i].Hour, window.TemperatureC[i]);
            if (!double.IsNaN(temperature))
            {
                result[i] = weights[hour] > 0 ? (temperature - (sums[hour] / weights[hour])) / 10 : 0;
                if (i < window.Length)
                {
                    (sums[hour], weights[hour]) = (
                        (sums[hour] * DailyDecay) + temperature,
                        (weights[hour] * DailyDecay) + 1
                    );
                }
            }
        }

        return result;
    }

    /// <summary>Writes the regression's terms, <paramref name="stride"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FillTerms(int origin, int lead, Span<double> terms, int stride)
    {
        var sameHour = origin + (lead % 24) - 24;
        terms[0] = origin > 0 ? surprise[origin - 1] : 0;
        terms[stride] = (surpriseSums[origin] - surpriseSums[Math.Max(0, origin - 24)]) * (1.0 / 24);
        terms[2 * stride] = (surpriseSums[origin] - surpriseSums[Math.Max(0, origin - 96)]) * (1.0 / 96);
        terms[3 * stride] = sameHour >= 0 ? surprise[sameHour] : 0;
        terms[4 * stride] = warmth[origin + lead];
        terms[5 * stride] = warmth[Math.Max(0, origin - 12)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Regress(int lead)
    {
        // A column for each term, and a last one for the target.
        var (columns, rows) = (ArrayPool<double>.Shared.Rent((Terms + 1) * RegressionHours), 0);
        for (var target = Math.Max(24 + lead, window.Length - RegressionHours); target < logs.Length; target++)
        {
            if (!double.IsNaN(logs[target]))
            {
                FillTerms(target - lead, lead, columns.AsSpan(rows), RegressionHours);
                columns[(Terms * RegressionHours) + rows++] = surprise[target];
            }
        }

        var (gram, moments) = (new double[Terms * Terms], new double[Terms]);
        for (var j = 0; j < Terms; j++)
        {
            var column = columns.AsSpan(j * RegressionHours, rows);
            moments[j] = Kernels.Dot(column, columns.AsSpan(Terms * RegressionHours));
            for (var k = 0; k <= j; k++)
            {
                gram[(j * Terms) + k] = gram[(k * Terms) + j] = Kernels.Dot(
                    column,
                    columns.AsSpan(k * RegressionHours)
                );
            }
        }

        ArrayPool<double>.Shared.Return(columns);
        return LeastSquares.Solve(Matrix<double>.Build.Dense(Terms, Terms, gram), moments, ridge + 1e-9);
    }

    private Estimate Usual(int origin, int target)
    {
        var when = window.Hours[target];
        ref var known = ref usual[(when.Weekday * LocalHour.Slots) + when.Slot];
        if (known.Origin != origin + 1)
        {
            known = (origin + 1, Spread(origin, when));
        }

        return known.Estimate;
    }

    /// <summary>The weighted mean and quantiles of the same hour on earlier days, helped by its neighbours while days are few.</summary>
    private Estimate Spread(int origin, LocalHour when)
    {
        Span<double> values = stackalloc double[(3 * Days) + 48],
            weights = stackalloc double[values.Length];
        int count = 0,
            days = 0;
        for (
            var i = window.LastAtHour(origin, when.Hour);
            i >= 0 && days < Days;
            i = window.LastAtHour(i - 22, when.Hour)
        )
        {
            var day = window.Hours[i];
            if (!double.IsNaN(window.Kwh[i]))
            {
                var likeness =
                    day.IsWorkingDay != when.IsWorkingDay ? otherDayWeight
                    : day.Weekday == when.Weekday ? 1.6
                    : 1;
                (values[count], weights[count]) = (window.Kwh[i], Decay[days++] * likeness);
                count++;
            }
        }

        if (days < 10)
        {
            count = AddNeighbours(origin, when, days, values, weights, count);
        }

        return count == 0 ? default : Summarise(values[..count], weights[..count], days);
    }

    private int AddNeighbours(
        int origin,
        LocalHour when,
        int days,
        Span<double> values,
        Span<double> weights,
        int count
    )
    {
        for (var i = origin - 1; i >= 0 && count < values.Length; i--)
        {
            var apart = Math.Abs(window.Hours[i].Hour - when.Hour);
            apart = Math.Min(apart, 24 - apart);
            if (apart > 0 && (days < 3 || apart == 1) && !double.IsNaN(window.Kwh[i]))
            {
                var likeness = window.Hours[i].IsWorkingDay == when.IsWorkingDay ? 1 : otherDayWeight;
                (values[count], weights[count]) = (window.Kwh[i], likeness * (0.5 - (0.04 * days)) / (apart * apart));
                count++;
            }
        }

        return count;
    }

    private static Estimate Summarise(Span<double> values, Span<double> weights, int days)
    {
        values.Sort(weights);
        var total = 0.0;
        foreach (var weight in weights)
        {
            total += weight;
        }

        // Few days understate the spread, so the outer levels move outwards.
        var tail = 0.1 * days / (days + 4.0);
        ReadOnlySpan<double> levels = [tail, 0.5, 1 - tail];
        Span<double> quantiles = stackalloc double[3];
        var (at, below) = (0, weights[0]);
        for (var q = 0; q < 3; q++)
        {
            while (below < levels[q] * total && at < values.Length - 1)
            {
                below += weights[++at];
            }

            quantiles[q] = values[at];
        }

        var estimate = new Estimate(Kernels.Dot(values, weights) / total, quantiles[0], quantiles[1], quantiles[2]);
        return values.Length < 12 || days < 2
            ? estimate with
            {
                P10 = Math.Min(estimate.P10, 0.5 * estimate.P50),
                P90 = Math.Max(estimate.P90, 2 * estimate.P50),
            }
            : estimate;
    }
}
