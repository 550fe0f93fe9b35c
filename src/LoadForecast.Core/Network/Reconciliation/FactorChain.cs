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
    /// <summary>A member's forecast with reconciled means. Its quantiles stay its own.</summary>
    public MeterForecast Apply(MeterForecast forecast)
    {
        if (!forecast.IsReconciled())
        {
            return forecast;
        }

        Estimate Reconciled(Estimate hour, int lead) =>
            hour with
            {
                Mean = hour.Mean + Change(forecast.StartOf(lead), hour.AdjustableKwh()),
            };

        return forecast with
        {
            Hours = [.. forecast.Hours.Select(Reconciled)],
            Planned = PlannedOf(forecast),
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
            var change = Change(forecast.StartOf(lead), group.AdjustableKwh[lead]);
            return hour.Mean > 0 ? hour * (1 + (change / hour.Mean)) : hour;
        }

        return group with
        {
            Forecast = forecast with { Hours = [.. forecast.Hours.Select(Reconciled)], Planned = PlannedOf(forecast) },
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

    private PlannedHour[]? PlannedOf(MeterForecast forecast) =>
        forecast.Planned?.Select((hour, lead) => hour.Reconciled(FactorAt(forecast.StartOf(lead)))).ToArray();

    private double Change(long start, double adjustableKwh) => (FactorAt(start) - 1) * adjustableKwh;

    private double FactorAt(long start)
    {
        var hour = UtcHours.Of(start);
        var factor = 1.0;
        for (var level = 0; level < groups.Count; level++)
        {
            factor *= groups[level].At(hour);
            if (groups[level].IsSealed)
            {
                break;
            }
        }

        return factor;
    }
}
