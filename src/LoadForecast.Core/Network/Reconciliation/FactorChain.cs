using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Reconciliation;

/// <summary>
/// The factors of every group above a meter or a group. They are applied as a forecast is served, so that a change to
/// one member never has to rewrite the others.
/// </summary>
/// <param name="groups">The nearest first.</param>
internal sealed class FactorChain(IReadOnlyList<GroupFactors> groups)
{
    private IReadOnlyList<GroupFactors> Groups => groups;

    /// <summary>True where both hold the very same factors, and not merely equal ones.</summary>
    public bool IsSameAs(FactorChain other) => Groups.SequenceEqual(other.Groups, ReferenceEqualityComparer.Instance);

    /// <summary>
    /// A meter's forecast with reconciled means. A member's quantiles stay its own. A head meter's move along, as its
    /// group's do.
    /// </summary>
    public MeterForecast Apply(MeterForecast forecast, MeterInfo meter)
    {
        if (!forecast.IsReconciled())
        {
            return forecast;
        }

        Func<long, double> factorAt = meter.IsHead ? HeadFactorAt : FactorAt;
        Estimate Reconciled(Estimate hour, int lead)
        {
            var change = (factorAt(forecast.StartOf(lead)) - 1) * hour.AdjustableKwh();
            return meter.IsHead ? hour.Shifted(change).Ordered() : hour with { Mean = hour.Mean + change };
        }

        return forecast with
        {
            Hours = [.. forecast.Hours.Select(Reconciled)],
            Planned = PlannedOf(forecast, factorAt),
        };
    }

    /// <summary>A group's forecast with reconciled means. Its quantiles are relative, so they move along.</summary>
    public GroupForecast Apply(GroupForecast group)
    {
        if (group.Forecast is not { } forecast || group.AdjustableKwh.Length == 0)
        {
            return group;
        }

        Estimate Reconciled(Estimate hour, int lead)
        {
            var change = (FactorAt(forecast.StartOf(lead)) - 1) * group.AdjustableKwh[lead];
            return hour.Mean > 0 ? hour * (1 + (change / hour.Mean)) : hour;
        }

        return group with
        {
            Forecast = forecast with
            {
                Hours = [.. forecast.Hours.Select(Reconciled)],
                Planned = PlannedOf(forecast, FactorAt),
            },
        };
    }

    /// <summary>A meter without readings has no origin of its own, so its week is repeated from its group's.</summary>
    public MeterForecast FromGroupOrigin(MeterForecast week)
    {
        if (groups.FirstOrDefault(group => group.Factors.Length > 0) is not { } nearest)
        {
            return week;
        }

        var shift = nearest.FirstHour - UtcHours.Of(week.Origin);
        var first = UtcHours.InWeek(shift);
        return week with
        {
            Origin = week.Origin + (shift * UnixTime.Hour),
            Hours = [.. week.Hours[first..], .. week.Hours[..first]],
        };
    }

    private static PlannedHour[]? PlannedOf(MeterForecast forecast, Func<long, double> factorAt) =>
        forecast.Planned?.Select((hour, lead) => hour.Reconciled(factorAt(forecast.StartOf(lead)))).ToArray();

    private double HeadFactorAt(long start) =>
        groups is [{ IsMeasured: true } own, ..] ? own.At(UtcHours.Of(start)) : 1;

    private double FactorAt(long start)
    {
        var hour = UtcHours.Of(start);
        var factor = 1.0;
        for (var level = 0; level < groups.Count; level++)
        {
            factor *= groups[level].IsMeasured ? 1 : groups[level].At(hour);
            if (groups[level].IsSealed)
            {
                break;
            }
        }

        return factor;
    }
}
