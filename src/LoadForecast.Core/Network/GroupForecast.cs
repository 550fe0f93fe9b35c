using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network;

/// <summary>A group's members, by how they enter its forecast.</summary>
/// <param name="Late">Their readings end up to a week before the group's origin; their own forecasts stand in.</param>
/// <param name="Missing">Their readings ended earlier, and their usual week stands in; or they have none.</param>
/// <param name="New">Their readings span less than a week.</param>
/// <param name="Silent">They have left the total, by the <see cref="SilenceRule"/>.</param>
/// <param name="Inactive">The origin is outside their active span.</param>
internal sealed record MemberCounts(int Total, int Late, int Missing, int New, int Silent = 0, int Inactive = 0);

/// <summary>The forecast of a group's total.</summary>
/// <param name="Clock">The zone and holidays that most members have, under the group's id.</param>
/// <param name="Forecast">Null where no member has readings.</param>
/// <param name="RecentKwh">The totals of the week before the origin, with usual load for members not read.</param>
internal sealed record GroupForecast(
    string Id,
    MeterInfo Clock,
    MemberCounts Members,
    MeterForecast? Forecast,
    double[] RecentKwh
)
{
    /// <summary>For each forecast hour, the part of the mean that the groups above this one may scale.</summary>
    public double[] AdjustableKwh { get; init; } = [];

    /// <summary>Its recent forecasts, for the next one's <see cref="TrackRecord"/>.</summary>
    public IssuedDay[] IssuedDays { get; init; } = [];

    /// <summary>Its export in the hours of <see cref="RecentKwh"/>; null where there was none.</summary>
    public double[]? RecentExportKwh { get; init; }

    /// <summary>With a quantity in place of import, in both its forecast and its last week.</summary>
    public GroupForecast As(Quantity quantity)
    {
        var export = RecentExportKwh ?? new double[RecentKwh.Length];
        var recent = quantity switch
        {
            Quantity.Export => export,
            Quantity.Net => [.. RecentKwh.Zip(export, (taken, sent) => taken - sent)],
            _ => RecentKwh,
        };
        return this with { Forecast = Forecast?.As(quantity), RecentKwh = recent, RecentExportKwh = null };
    }

    /// <exception cref="InvalidDataException">The bytes are damaged, or of a newer format.</exception>
    public static GroupForecast FromBytes(byte[] bytes) => StoredBytes.Read<GroupForecast>(bytes);

    public byte[] ToBytes() => StoredBytes.Write(this);
}
