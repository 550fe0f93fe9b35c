using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Reconciliation;

/// <summary>The forecast of a group's total.</summary>
/// <param name="Clock">The zone and holidays that most members have, under the group's id.</param>
/// <param name="Forecast">Null where no member has readings.</param>
internal sealed record GroupForecast(MeterInfo Clock, MemberCounts Members, MeterForecast? Forecast)
{
    public string Id => Clock.Id;

    /// <summary>For each forecast hour, the part of the mean that the groups above this one may scale.</summary>
    public double[] AdjustableKwh { get; init; } = [];

    public RecentLoad LastWeek { get; init; } = RecentLoad.None;

    /// <summary>
    /// The net load that the members do not explain, in the last week and then in each forecast hour. Empty without a
    /// head meter.
    /// </summary>
    public double[] RemainderKwh { get; init; } = [];

    /// <summary>The id of a member that is nearly the sum of the others.</summary>
    public string? SuspectedHead { get; init; }

    public PastForecasts Past { get; init; } = PastForecasts.None;

    public GroupForecast AsServed(bool withEvents) => this with { Forecast = Forecast?.AsServed(withEvents) };
}
