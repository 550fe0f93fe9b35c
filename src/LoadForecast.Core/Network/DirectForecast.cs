using LoadForecast.Core.Forecasting.Quality;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network;

/// <summary>A forecast of a group's total as a series of its own, and that forecast's past errors.</summary>
internal sealed class DirectForecast
{
    /// <summary>The direct forecast's share of a large group's mean.</summary>
    private const double DirectShare = 0.25;

    /// <summary>The share of the last day's surprise that a large group carries on.</summary>
    private const double CarriedShare = 0.3;
    private const double LargestSurprise = 0.15;
    private const int FewestMembers = 5;
    private const int FewestHours = 14 * 24;
    private const int FewestErrors = 24;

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
    private readonly AdaptiveProfile _model;
    private readonly Estimate[] _hours;

    /// <summary>From 0 to 1. The members' models know more of a small or young group than its total does.</summary>
    private readonly double _trust;

    /// <param name="total">The group's ordinary load, up to its origin.</param>
    /// <param name="members">The members whose readings are in it.</param>
    public DirectForecast(MeterHistory total, int members, int hours)
    {
        var window = new LoadWindow(total, GroupSums.HistoryDays);
        _window = LevelShift.Find(window)?.Levelled ?? window;
        _model = new AdaptiveProfile(_window);
        _hours = new Estimate[hours];
        _model.Predict(_window.Length, 0, _hours);
        _trust = members < FewestMembers || _window.Observed < FewestHours ? 0 : members / (members + 20.0);
    }

    /// <summary>The group's mean at a lead, given the sum of its members' means.</summary>
    public double Blend(int lead, double membersKwh)
    {
        // A member cannot tell a change that all share from its own noise, so the members under-react to it. That
        // shows once their last hours have ceased to guide them, and halves with each further day.
        var surprise = Math.Clamp(_model.LastDayResidual, -LargestSurprise, LargestSurprise);
        var onset = Math.Min(1, (lead + 1) / 6.0);
        var decay = Math.Pow(0.5, Math.Max(0, lead - 23) / 24.0);
        var carried = CarriedShare * surprise * onset * decay * membersKwh;
        var towardsDirect = DirectShare * (_hours[lead].Mean - membersKwh);
        return membersKwh + (_trust * (towardsDirect + carried));
    }

    /// <summary>
    /// Puts quantiles around the group's means, from the total's relative errors in its last three weeks.
    /// </summary>
    public Estimate[] Around(double[] means)
    {
        var spreads = new Estimate?[Holdout.Bands];
        for (var band = 0; band <= Holdout.Band(means.Length - 1); band++)
        {
            spreads[band] = RelativeSpread(band) ?? (band > 0 ? spreads[band - 1] : null);
        }

        Estimate WithQuantiles(double mean, int lead)
        {
            var estimate = spreads[Holdout.Band(lead)] is { } spread
                ? spread * mean
                : _hours[lead].Shifted(mean - _hours[lead].Mean);
            return estimate.Ordered() with { Mean = mean };
        }

        return [.. means.Select(WithQuantiles)];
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
            _model.Predict(origin, firstLead, predicted.AsSpan(0, known));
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
