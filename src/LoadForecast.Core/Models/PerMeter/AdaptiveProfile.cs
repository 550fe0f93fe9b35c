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
    /// <summary>How much a day counts beside the next.</summary>
    public const double DailyDecay = 0.93;

    private const int TermsOfLoad = 4;
    private const int TermsOfWeather = 2;
    private const double Ridge = 12;
    private const int RegressionHours = 70 * 24;

    /// <summary>The leads that have a regression of their own; the others use the next one above.</summary>
    private static readonly int[] Leads = [0, 1, 3, 7, 15, 23, 47, 95];
    private static readonly Vector256<double> OtherDayWeights = Vector256.Create(0.001, 0.1, 0.4, 1);

    private readonly LoadWindow _window;
    private readonly double _floor;
    private readonly int _terms;

    // For each hour: the log load less its usual value, 0 where missing; the mean of that over the one day and the four
    // days before the hour; and the temperature less its usual value.
    private readonly double[] _residuals;
    private readonly double[] _lastDay;
    private readonly double[] _lastFourDays;
    private readonly double[] _anomalies;

    /// <summary>The stretches of hours that were read, as the first hour and the one after the last.</summary>
    private readonly List<(int Start, int End)> _readRuns;
    private readonly double _ridge;
    private readonly double[]?[] _regressions = new double[Leads.Length][];
    private readonly UsualLoad _usual;

    public AdaptiveProfile(LoadWindow window)
    {
        _window = window;
        _floor = (0.1 * double.MaxNumber(0, window.Mean(0, window.Length))) + 1e-9;
        _residuals = new double[window.Length];
        TensorPrimitives.Add(window.Kwh, _floor, _residuals);
        TensorPrimitives.Log(_residuals, _residuals);
        _usual = new UsualLoad(window, otherDayWeight: SubtractUsual(_residuals));
        (_lastDay, _lastFourDays) = TrailingMeans(_residuals);
        _readRuns = ReadRuns(window);
        _ridge = Ridge * Kernels.Dot(_residuals, _residuals) / Math.Max(1, window.Observed);

        var hasWeather = window.TemperatureC.AsSpan().ContainsAnyExcept(double.NaN);
        _anomalies = hasWeather ? TemperatureAnomalies() : [];
        _terms = TermsOfLoad + (hasWeather ? TermsOfWeather : 0);
    }

    /// <summary>How far the last 24 hours lay above their usual load, as a mean of logs.</summary>
    public double LastDayResidual => _lastDay[^1];

    public void Predict(int origin, int firstLead, Span<Estimate> hours)
    {
        Span<double> terms = stackalloc double[_terms];
        var place = 0;
        for (var i = 0; i < hours.Length; i++)
        {
            var lead = firstLead + i;
            while (place < Leads.Length - 1 && Leads[place] < lead)
            {
                place++;
            }

            var coefficients = _regressions[place] ??= Regress(Leads[place]);
            FillTerms(origin, lead, terms);
            var factor = Math.Exp(Math.Clamp(Kernels.Dot(terms, coefficients), -3, 3));
            var usual = _usual.At(origin, _window.Hours[origin + lead]);
            hours[i] = (usual * factor).Shifted(_floor * Math.Min(0, factor - 1)).Ordered();
        }
    }

    /// <summary>
    /// Takes from each hour's log load the decaying mean of that hour on earlier days.
    /// </summary>
    /// <returns>The weight for days of the other kind that left the least.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SubtractUsual(double[] logs)
    {
        var tried = ArrayPool<Vector256<double>>.Shared.Rent(_window.Length);
        Span<double> sums = stackalloc double[LocalHour.Slots];
        Span<double> weights = stackalloc double[LocalHour.Slots];
        Vector256<double> squares = default;
        for (var i = 0; i < logs.Length; i++)
        {
            tried[i] = default;
            if (!double.IsNaN(logs[i]))
            {
                var slot = _window.Hours[i].Slot;
                var other = slot < 24 ? slot + 24 : slot - 24;
                if (weights[slot] > 0)
                {
                    var mean =
                        (Vector256.Create(sums[slot]) + (OtherDayWeights * sums[other]))
                        / (Vector256.Create(weights[slot]) + (OtherDayWeights * weights[other]));
                    tried[i] = Vector256.Create(logs[i]) - mean;
                    squares += tried[i] * tried[i];
                }

                sums[slot] = (sums[slot] * DailyDecay) + logs[i];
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

        for (var i = 0; i < logs.Length; i++)
        {
            logs[i] = tried[i][best];
        }

        ArrayPool<Vector256<double>>.Shared.Return(tried);
        return OtherDayWeights[best];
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

    private static (double[] Day, double[] FourDays) TrailingMeans(double[] residuals)
    {
        var sums = ArrayPool<double>.Shared.Rent(residuals.Length + 1);
        var day = new double[residuals.Length + 1];
        var fourDays = new double[residuals.Length + 1];
        sums[0] = 0;
        for (var end = 1; end <= residuals.Length; end++)
        {
            sums[end] = sums[end - 1] + residuals[end - 1];
            day[end] = (sums[end] - sums[Math.Max(0, end - 24)]) * (1.0 / 24);
            fourDays[end] = (sums[end] - sums[Math.Max(0, end - 96)]) * (1.0 / 96);
        }

        ArrayPool<double>.Shared.Return(sums);
        return (day, fourDays);
    }

    private static List<(int Start, int End)> ReadRuns(LoadWindow window)
    {
        List<(int, int)> runs = [];
        var start = 0;
        for (var end = 0; end <= window.Length; end++)
        {
            if (end < window.Length && window.IsRead(end))
            {
                continue;
            }

            if (end > start)
            {
                runs.Add((start, end));
            }

            start = end + 1;
        }

        return runs;
    }

    /// <summary>Each term of the regression is one series, at an hour that follows from origin and lead.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double[] Series, int Hour) Term(int term, int origin, int lead) =>
        term switch
        {
            0 => (_residuals, origin - 1),
            1 => (_lastDay, origin),
            2 => (_lastFourDays, origin),
            3 => (_residuals, origin + (lead % 24) - 24),
            4 => (_anomalies, origin + lead),
            _ => (_anomalies, Math.Max(0, origin - 12)),
        };

    private void FillTerms(int origin, int lead, Span<double> terms)
    {
        for (var term = 0; term < _terms; term++)
        {
            var (series, hour) = Term(term, origin, lead);
            terms[term] = hour >= 0 ? series[hour] : 0;
        }
    }

    private double[] Regress(int lead)
    {
        // A column for each term, and a last one for the target. Over a run of hours, each is a slice of its series.
        var columns = ArrayPool<double>.Shared.Rent((_terms + 1) * RegressionHours);
        var firstTarget = Math.Max(24 + lead, _window.Length - RegressionHours);
        var rows = 0;
        foreach (var run in _readRuns)
        {
            var start = Math.Max(run.Start, firstTarget);
            if (start >= run.End)
            {
                continue;
            }

            var length = run.End - start;
            for (var term = 0; term < _terms; term++)
            {
                var (series, hour) = Term(term, start - lead, lead);
                Array.Copy(series, hour, columns, (term * RegressionHours) + rows, length);
            }

            Array.Copy(_residuals, start, columns, (_terms * RegressionHours) + rows, length);
            rows += length;
        }

        var gram = new double[_terms * _terms];
        var moments = new double[_terms];
        for (var j = 0; j < _terms; j++)
        {
            var column = columns.AsSpan(j * RegressionHours, rows);
            moments[j] = Kernels.Dot(column, columns.AsSpan(_terms * RegressionHours));
            for (var k = 0; k <= j; k++)
            {
                gram[(j * _terms) + k] = gram[(k * _terms) + j] = Kernels.Dot(
                    column,
                    columns.AsSpan(k * RegressionHours)
                );
            }
        }

        ArrayPool<double>.Shared.Return(columns);
        return LeastSquares.Solve(Matrix<double>.Build.Dense(_terms, _terms, gram), moments, _ridge + 1e-9);
    }
}
