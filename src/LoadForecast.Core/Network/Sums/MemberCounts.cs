using System.Text.Json.Serialization;

namespace LoadForecast.Core.Network.Sums;

/// <summary>A group's members, by how they enter its forecast.</summary>
/// <param name="Late">Their readings end up to a week before the group's origin; their own forecasts stand in.</param>
/// <param name="Missing">Their readings ended earlier, and their usual week stands in; or they have none.</param>
/// <param name="New">Their readings span less than a week.</param>
/// <param name="Silent">They have left the total, by the <see cref="SilenceRule"/>.</param>
/// <param name="Inactive">The origin is outside their active span.</param>
internal sealed record MemberCounts(int Total, int Late, int Missing, int New, int Silent = 0, int Inactive = 0)
{
    private const double LargestChange = 0.02;

    /// <summary>The head meters that measure the group. They are no members.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int Heads { get; init; }

    /// <summary>How many meters are in the total.</summary>
    public int Summed() => Heads > 0 ? Heads : Total - Silent;

    /// <summary>
    /// Whether a forecast for so many members can be held against the totals of these. The totals of past hours are
    /// always those of today's members, and would give a forecast for others a false error.
    /// </summary>
    public bool IsComparableTo(int summedThen) => Math.Abs(Summed() - summedThen) <= LargestChange * summedThen;
}
