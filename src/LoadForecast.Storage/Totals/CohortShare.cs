using LoadForecast.Core.Groups;
using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Storage.Totals;

/// <param name="Group">Null for the meters that have none.</param>
/// <param name="Part">A <see cref="GroupPart"/>.</param>
internal sealed record GroupShare(string? Group, Tally Tally, byte[] Part);

/// <summary>What one cohort adds to each group, so that totals never need the fleet in memory. It names no meter.</summary>
/// <param name="PinnedModels">The models that its meters have pinned, which may need training.</param>
internal sealed record CohortShare(GroupShare[] Groups, string[] PinnedModels)
{
    public static CohortShare Of(
        IReadOnlyList<(MeterRecord Record, MeterHistory History, MeterForecast? Forecast)> members
    )
    {
        var tallies = members.ToLookup(
            member => GroupPart.NameOf(member.History.Meter),
            member => Tally.Of(member.Record)
        );
        return new CohortShare(
            [
                .. GroupPart
                    .Of(members.Select(member => (member.History, member.Forecast)))
                    .Select(part => new GroupShare(part.Group, Tally.Sum(tallies[part.Group]), part.ToBytes())),
            ],
            [.. members.Select(member => member.History.Meter.Model).OfType<string>().Distinct()]
        );
    }
}
