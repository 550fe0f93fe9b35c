using LoadForecast.Core.Forecasting.Quality;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Reconciliation;

/// <summary>A forecast of a group's total as a series of its own, and that forecast's past errors.</summary>
internal sealed class DirectForecast
{
    private const int FewestErrors = 24;

    /// <summary>
    /// The regression adds more to the members' sum than an equally good profile, being less like it.
    /// </summary>
    private const double RegressionTolerance = 1.1;

    /// <summary>
    /// For each band of lead time, the leads that its errors are measured on, and hours between origins.
    /// </summary>
    private static readonly (int FirstLead, int Leads, int Stride)[] Trials =
    [
        (0, 1, 1),
        (1, 5, 11),
        (6, 18, 11),
        (24, 144, 49),
    ];

    private readonly LoadWindow _window;
    private readonly AdaptiveProfile _profile;
    private readonly Estimate[] _hours;
    private readonly Estimate?[] _spreads = new Estimate?[Holdout.Bands];

    /// <param name="total">The group's ordinary load, up to its origin.</param>
    /// <param name="regression">
    /// Used in place of <c>profile</c> unless it did clearly worse on the last three weeks.
    /// </param>
    public DirectForecast(MeterHistory total, TotalRegression? regression, int hours)
    {
        var window = new LoadWindow(total, GroupSums.HistoryDays);
        _window = LevelShift.Find(window)?.Levelled ?? window;
        _profile = new AdaptiveProfile(_window);

        IQuantileModel model = _profile;
        var seasonal = HasTwoWeeks ? regression?.For(_window) : null;
        if (seasonal is not null && DayAheadError(seasonal) < RegressionTolerance * DayAheadError(_profile))
        {
            model = seasonal;
        }

        UsesRegression = model != _profile;
        _hours = new Estimate[hours];
        model.Predict(_window.Length, 0, _hours);
        for (var band = 0; band <= Holdout.Band(hours - 1); band++)
        {
            _spreads[band] = RelativeSpread(band) ?? (band > 0 ? _spreads[band - 1] : null);
        }
    }

    public bool HasTwoWeeks => _window.Observed >= 14 * 24;

    public bool UsesRegression { get; }

    /// <summary>How far the last 24 hours lay above their usual load, as a mean of logs.</summary>
    public double LastDayResidual => _profile.LastDayResidual;

    public double MeanAt(int lead) => _hours[lead].Mean;

    public int LocalHourAt(int lead) => _window.Hours[_window.Length + lead].Hour;

    /// <summary>Puts quantiles around a mean, from the total's relative errors in its last three weeks.</summary>
    public Estimate Around(double mean, int lead) =>
        _spreads[Holdout.Band(lead)] is { } spread ? spread * mean : _hours[lead].Shifted(mean - _hours[lead].Mean);

    /// <summary>The sum of a model's absolute errors over the holdout, from origins at every time of day.</summary>
    private double DayAheadError(IQuantileModel model)
    {
        var predicted = new Estimate[24];
        var sum = 0.0;
        var earliestOrigin = Holdout.Start(_window);
        for (var origin = _window.Length - predicted.Length; origin >= earliestOrigin; origin -= 29)
        {
            model.Predict(origin, 0, predicted);
            sum += predicted
                .Select((hour, lead) => Math.Abs(_window.Kwh[origin + lead] - hour.Mean))
                .Where(double.IsFinite)
                .Sum();
        }

        return sum;
    }

    /// <summary>The distribution of the load over its forecast mean; null where too few hours can be tried.</summary>
    private Estimate? RelativeSpread(int band)
    {
        var (firstLead, leads, stride) = Trials[band];
        var predicted = new Estimate[leads];
        var ratios = new List<double>();
        var earliestOrigin = Math.Max(24, Holdout.Start(_window));
        for (var origin = _window.Length - 1; origin >= earliestOrigin; origin -= stride)
        {
            var known = Math.Clamp(_window.Length - origin - firstLead, 0, leads);
            _profile.Predict(origin, firstLead, predicted.AsSpan(0, known));
            for (var at = 0; at < known; at++)
            {
                var actual = _window.Kwh[origin + firstLead + at];
                if (predicted[at].Mean > 1e-9 && !double.IsNaN(actual))
                {
                    ratios.Add(actual / predicted[at].Mean);
                }
            }
        }

        if (ratios.Count < FewestErrors)
        {
            return null;
        }

        // The direct model's recent bias is not the reconciled mean's, so only the shape of its errors is kept.
        var centre = Math.Max(1e-9, ratios.Average(ratio => Math.Min(ratio, 5)));
        var sorted = ratios.ToArray();
        Array.Sort(sorted);
        double Quantile(double level) => OrderStatistics.Quantile(sorted.AsSpan(), level);
        return Estimate.Of(centre, Quantile) * (1 / centre);
    }
}
