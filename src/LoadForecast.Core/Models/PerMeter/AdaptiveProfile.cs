using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using MathNet.Numerics.LinearAlgebra;

namespace LoadForecast.Core.Models.PerMeter;

/// <summary>
/// The model <c>profile</c>: the spread of the load at the same hour on recent, similar days, scaled by a regression
/// on how unusual the last hours were and on the temperature. It needs no more than one hour of history.
/// </summary>
internal sealed class AdaptiveProfile : IQuantileModel
{
    private const int Days = 42;
    private const double DailyDecay = 0.93;
    private const int KindsOfDay = 14;
    private const int Terms = 6;
    private const double Ridge = 12;
    private const int RegressionHours = 70 * 24;

    /// <summary>The leads that have a regression of their own; the others use the next one above.</summary>
    private static readonly int[] Leads = [0, 1, 3, 7, 15, 23, 47, 95];
    private static readonly Vector256<double> OtherDayWeights = Vector256.Create(0.001, 0.1, 0.4, 1);
    private static readonly double[] Decay = [.. Enumerable.Range(0, Days).Select(day => Math.Pow(DailyDecay, day))];

    private readonly LoadWindow _window;
    private readonly double _floor;
    private readonly double[] _logs;

    // For each hour: the log load less its usual value, 0 where missing; the running sum of that; and the temperature
    // less its usual value.
    private readonly double[] _residuals;
    private readonly double[] _residualSums;
    private readonly double[] _anomalies;
    private readonly double _otherDayWeight;
    private readonly double _ridge;
    private readonly double[]?[] _regressions = new double[Leads.Length][];
    private readonly SameHourLoads?[] _sameHours = new SameHourLoads?[24];
    private readonly (int Origin, Estimate Estimate)[] _usual = new (int, Estimate)[7 * 2 * 24];

    public AdaptiveProfile(LoadWindow window)
    {
        _window = window;
        _floor = (0.1 * double.MaxNumber(0, window.Mean(0, window.Length))) + 1e-9;
        _logs = Array.ConvertAll(window.Kwh, kwh => kwh + _floor);
        TensorPrimitives.Log(_logs, _logs);
        (_otherDayWeight, _residuals) = Residuals();
        _residualSums = new double[window.Length + 1];
        for (var i = 0; i < window.Length; i++)
        {
            _residualSums[i + 1] = _residualSums[i] + _residuals[i];
        }

        _ridge = Ridge * Kernels.Dot(_residuals, _residuals) / Math.Max(1, window.Observed);
        _anomalies = TemperatureAnomalies();
    }

    /// <summary>How far the last 24 hours lay above their usual load, as a mean of logs.</summary>
    public double LastDayResidual => (_residualSums[^1] - _residualSums[Math.Max(0, _window.Length - 24)]) / 24;

    public void Predict(int origin, int firstLead, Span<Estimate> hours)
    {
        Span<double> terms = stackalloc double[Terms];
        for (var i = 0; i < hours.Length; i++)
        {
            var lead = firstLead + i;
            var place = Array.BinarySearch(Leads, Math.Min(lead, Leads[^1]));
            place = place < 0 ? ~place : place;
            var coefficients = _regressions[place] ??= Regress(Leads[place]);
            FillTerms(origin, lead, terms, 1);
            var factor = Math.Exp(Math.Clamp(Kernels.Dot(terms, coefficients), -3, 3));
            hours[i] = (Usual(origin, origin + lead) * factor).Shifted(_floor * Math.Min(0, factor - 1)).Ordered();
        }
    }

    /// <summary>
    /// Each hour's log load less the decaying mean of that hour on earlier days, under the best weight for days of the
    /// other kind.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double OtherDayWeight, double[] Errors) Residuals()
    {
        var tried = ArrayPool<Vector256<double>>.Shared.Rent(_window.Length);
        Span<double> sums = stackalloc double[LocalHour.Slots];
        Span<double> weights = stackalloc double[LocalHour.Slots];
        Vector256<double> squares = default;
        for (var i = 0; i < _logs.Length; i++)
        {
            tried[i] = default;
            if (!double.IsNaN(_logs[i]))
            {
                var slot = _window.Hours[i].Slot;
                var other = slot < 24 ? slot + 24 : slot - 24;
                if (weights[slot] > 0)
                {
                    var mean =
                        (Vector256.Create(sums[slot]) + (OtherDayWeights * sums[other]))
                        / (Vector256.Create(weights[slot]) + (OtherDayWeights * weights[other]));
                    tried[i] = Vector256.Create(_logs[i]) - mean;
                    squares += tried[i] * tried[i];
                }

                sums[slot] = (sums[slot] * DailyDecay) + _logs[i];
                weights[slot] = (weights[slot] * DailyDecay) + 1;
                sums[other] = sums[other] * DailyDecay;
                weights[other] = weights[other] * DailyDecay;
            }
        }

        var best = 0;
        for (var lane = 1; lane < Vector256<double>.Count; lane++)
        {
            best = squares[lane] < squares[best] ? lane : best;
        }

        var errors = new double[_logs.Length];
        for (var i = 0; i < errors.Length; i++)
        {
            errors[i] = tried[i][best];
        }

        ArrayPool<Vector256<double>>.Shared.Return(tried);
        return (OtherDayWeights[best], errors);
    }

    /// <summary>
    /// In tens of degrees, against the decaying mean of the same hour on earlier days; 0 where not known.
    /// </summary>
    private double[] TemperatureAnomalies()
    {
        var result = new double[_window.Times.Length];
        Span<double> sums = stackalloc double[24];
        Span<double> weights = stackalloc double[24];
        for (var i = 0; i < result.Length; i++)
        {
            var hour = _window.Hours[i].Hour;
            var temperature = _window.TemperatureC[i];
            if (!double.IsNaN(temperature))
            {
                result[i] = weights[hour] > 0 ? (temperature - (sums[hour] / weights[hour])) / 10 : 0;
                if (i < _window.Length)
                {
                    sums[hour] = (sums[hour] * DailyDecay) + temperature;
                    weights[hour] = (weights[hour] * DailyDecay) + 1;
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
        terms[0] = origin > 0 ? _residuals[origin - 1] : 0;
        terms[stride] = (_residualSums[origin] - _residualSums[Math.Max(0, origin - 24)]) * (1.0 / 24);
        terms[2 * stride] = (_residualSums[origin] - _residualSums[Math.Max(0, origin - 96)]) * (1.0 / 96);
        terms[3 * stride] = sameHour >= 0 ? _residuals[sameHour] : 0;
        terms[4 * stride] = _anomalies[origin + lead];
        terms[5 * stride] = _anomalies[Math.Max(0, origin - 12)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Regress(int lead)
    {
        // A column for each term, and a last one for the target.
        var columns = ArrayPool<double>.Shared.Rent((Terms + 1) * RegressionHours);
        var rows = 0;
        for (var target = Math.Max(24 + lead, _window.Length - RegressionHours); target < _logs.Length; target++)
        {
            if (!double.IsNaN(_logs[target]))
            {
                FillTerms(target - lead, lead, columns.AsSpan(rows), RegressionHours);
                columns[(Terms * RegressionHours) + rows++] = _residuals[target];
            }
        }

        var gram = new double[Terms * Terms];
        var moments = new double[Terms];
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
        return LeastSquares.Solve(Matrix<double>.Build.Dense(Terms, Terms, gram), moments, _ridge + 1e-9);
    }

    private Estimate Usual(int origin, int target)
    {
        var when = _window.Hours[target];
        ref var known = ref _usual[(when.Weekday * LocalHour.Slots) + when.Slot];
        if (known.Origin != origin + 1)
        {
            known = (origin + 1, Spread(origin, when));
        }

        return known.Estimate;
    }

    /// <summary>
    /// The weighted mean and quantiles of the same hour on earlier days, helped by its neighbours while days are few.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Estimate Spread(int origin, LocalHour when)
    {
        Span<int> indices = stackalloc int[Days + 1];
        Span<int> ages = stackalloc int[Days + 1];
        var sameHour = _sameHours[when.Hour] ??= new SameHourLoads(_window, when.Hour);
        var days = sameHour.Latest(origin, Days, indices, ages);
        var hasFewDays = days < 10;

        Span<double> likeness = stackalloc double[KindsOfDay];
        FillLikeness(when, likeness);
        Span<double> values = stackalloc double[hasFewDays ? (3 * Days) + 48 : days];
        Span<double> weights = stackalloc double[values.Length];
        for (var day = 0; day < days; day++)
        {
            values[day] = _window.Kwh[indices[day]];
            weights[day] = Decay[ages[day]] * likeness[KindOf(_window.Hours[indices[day]])];
        }

        var count = days;
        if (hasFewDays)
        {
            count = AddNeighbours(origin, when, days, values, weights, count);
            values[..count].Sort(weights[..count]);
        }

        return count == 0 ? default : Summarise(values[..count], weights[..count], days);
    }

    /// <summary>The weekday, and 7 more on a holiday.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int KindOf(LocalHour day) => day.Weekday + (7 * (day.IsHoliday ? 1 : 0));

    /// <summary>How much a day of each kind counts towards the usual load at a time.</summary>
    private void FillLikeness(LocalHour when, Span<double> byKind)
    {
        for (var kind = 0; kind < KindsOfDay; kind++)
        {
            var day = new LocalHour(Day: 0, when.Hour, (byte)(kind % 7), IsHoliday: kind >= 7);
            var alike = day.Weekday == when.Weekday ? 1.6 : 1;
            byKind[kind] = day.IsWorkingDay == when.IsWorkingDay ? alike : _otherDayWeight;
        }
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
            var apart = Math.Abs(_window.Hours[i].Hour - when.Hour);
            apart = Math.Min(apart, 24 - apart);
            if (apart > 0 && (days < 3 || apart == 1) && !double.IsNaN(_window.Kwh[i]))
            {
                var likeness = _window.Hours[i].IsWorkingDay == when.IsWorkingDay ? 1 : _otherDayWeight;
                values[count] = _window.Kwh[i];
                weights[count] = likeness * (0.5 - (0.04 * days)) / (apart * apart);
                count++;
            }
        }

        return count;
    }

    /// <param name="values">Ascending.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Estimate Summarise(Span<double> values, Span<double> weights, int days)
    {
        var total = TensorPrimitives.Sum<double>(weights);
        Span<double> quantiles = stackalloc double[Estimate.Levels.Length];
        var at = 0;
        var below = weights[0];
        for (var q = 0; q < quantiles.Length; q++)
        {
            var wanted = Widened(Estimate.Levels[q], days) * total;
            while (below < wanted && at < values.Length - 1)
            {
                below += weights[++at];
            }

            quantiles[q] = values[at];
        }

        var estimate = Estimate.Of(Kernels.Dot(values, weights) / total, quantiles);
        var isTooFew = values.Length < 12 || days < 2;
        return isTooFew ? estimate.WidenedTo(0.5 * estimate.Median, 2 * estimate.Median) : estimate;
    }

    /// <summary>Few days understate the spread, so the outer levels move outwards.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Widened(double level, int days) =>
        level switch
        {
            < Estimate.MedianLevel => level * days / (days + 4.0),
            > Estimate.MedianLevel => 1 - ((1 - level) * days / (days + 4.0)),
            _ => level,
        };
}
