using LoadForecast.Core.Models;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Quality;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Groups;

/// <summary>A group's total as a series of its own: its origin, a direct forecast of it, and that forecast's past errors.</summary>
internal sealed class GroupTotal
{
    private const int FewestErrors = 24;

    /// <summary>In a large group: the direct forecast's share of the mean, and the share of the last day's surprise that is carried on.</summary>
    private const double DirectShare = 0.25;
    private const double CarriedShare = 0.3;
    private const double LargestSurprise = 0.15;

    /// <summary>The leads that each band's errors are measured on.</summary>
    private static readonly (int First, int Count, int Every)[] Trials =
    [
        (0, 1, 1),
        (1, 5, 11),
        (6, 18, 11),
        (24, 144, 49),
    ];

    private readonly LoadWindow window;
    private readonly AdaptiveProfile model;
    private readonly double trust;

    /// <param name="part">With at least one member that has readings.</param>
    public GroupTotal(GroupPart part, MeterInfo clock, Weather weather, int hours)
    {
        Part = part;

        // The latest origin that a tenth of the members are within a week of: one mistyped date must not move it.
        var reporting = part.Origins.Values.Sum();
        OriginHour = part.Origins.Keys.Reverse()
            .Cast<long?>()
            .FirstOrDefault(hour =>
                10
                    * part.Origins.Where(other => other.Key <= hour && other.Key >= hour - LoadWindow.Horizon)
                        .Sum(other => other.Value)
                >= reporting
            )
            ?? part.Origins.Keys.Last();
        Origin = (OriginHour * UnixTime.Hour) + part.Clocks[0].Phase;

        // An hour at which most members were filled in says little about the total.
        var past = Enumerable
            .Range(-GroupPart.HistoryDays * 24, GroupPart.HistoryDays * 24)
            .Select(i => part.At(OriginHour + i))
            .ToArray();
        var most = past.Max(hour => hour.Read);
        double[] kwh =
        [
            .. past.Select(
                (hour, i) =>
                    (2 * hour.Read >= most && hour.Read > 0) || i == past.Length - 1 ? hour.Ordinary : double.NaN
            ),
        ];
        window = new LoadWindow(
            MeterHistory.FromHours(clock, Origin - ((long)kwh.Length * UnixTime.Hour), kwh, weather),
            GroupPart.HistoryDays
        );
        window = LevelShift.Find(window)?.Levelled ?? window;
        model = new AdaptiveProfile(window);
        Direct = new Estimate[hours];
        model.Predict(window.Length, 0, Direct);

        // The members' models know more of a small group, or one with little history, than its total does.
        trust = reporting < 5 || window.Observed < 14 * 24 ? 0 : reporting / (reporting + 20.0);
    }

    public GroupPart Part { get; }

    /// <summary>In UTC hours since 1970.</summary>
    public long OriginHour { get; }

    /// <summary>In Unix seconds.</summary>
    public long Origin { get; }

    public Estimate[] Direct { get; }

    /// <summary>The group's mean at a lead, from the sum of its members' means.</summary>
    public double Target(int lead, double sum)
    {
        // One member cannot tell a change that all share from its own noise, so members follow it too little. It shows once
        // their last hours have ceased to guide them, and halves with each further day.
        var carried =
            Math.Clamp(model.LastDaySurprise, -LargestSurprise, LargestSurprise)
            * Math.Min(1, (lead + 1) / 6.0)
            * Math.Pow(0.5, Math.Max(0, lead - 23) / 24.0);
        return sum + (trust * ((DirectShare * (Direct[lead].Mean - sum)) + (CarriedShare * carried * sum)));
    }

    /// <summary>Puts quantiles around the group's means, from the total's own relative errors in its last three weeks.</summary>
    public Estimate[] Around(double[] means)
    {
        var spreads = new Estimate?[Holdout.Bands];
        for (var band = 0; band <= Holdout.Band(means.Length - 1); band++)
        {
            spreads[band] = Spread(band) ?? (band > 0 ? spreads[band - 1] : null);
        }

        return
        [
            .. means.Select(
                (mean, lead) =>
                    (
                        spreads[Holdout.Band(lead)] is { } spread
                            ? spread * mean
                            : Direct[lead].Shifted(mean - Direct[lead].Mean)
                    ).Ordered() with
                    {
                        Mean = mean,
                    }
            ),
        ];
    }

    private Estimate? Spread(int band)
    {
        var (first, count, every) = Trials[band];
        var hours = new Estimate[first + count];
        List<double> ratios = [];
        var start = Math.Max(24, Holdout.Start(window));
        for (var origin = window.Length - 1; origin >= start; origin -= every)
        {
            model.Predict(origin, 0, hours.AsSpan(0, Math.Min(hours.Length, window.Length - origin)));
            for (var lead = first; lead < hours.Length && origin + lead < window.Length; lead++)
            {
                if (hours[lead].Mean > 1e-9 && !double.IsNaN(window.Kwh[origin + lead]))
                {
                    ratios.Add(window.Kwh[origin + lead] / hours[lead].Mean);
                }
            }
        }

        if (ratios.Count < FewestErrors)
        {
            return null;
        }

        // The direct model's recent bias is not the reconciled mean's, so only the shape of its errors is kept.
        var centre = Math.Max(1e-9, ratios.Average(ratio => Math.Min(ratio, 5)));
        return new Estimate(
                centre,
                Sample.Quantile(ratios, 0.1),
                Sample.Quantile(ratios, 0.5),
                Sample.Quantile(ratios, 0.9)
            ) * (1 / centre);
    }
}
