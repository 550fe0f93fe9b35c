using LoadForecast.Core.Models;
using LoadForecast.Core.Quality;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Groups;

/// <summary>A group's members, by how they enter its forecast.</summary>
/// <param name="Late">Their readings end up to a week before the group's origin; their own forecasts stand in.</param>
/// <param name="Missing">Their readings ended earlier, and their usual week stands in; or they have none.</param>
/// <param name="New">Their readings span less than a week.</param>
internal sealed record MemberCounts(int Total, int Late, int Missing, int New);

/// <summary>The forecast of a group's total.</summary>
/// <param name="Clock">The zone and holidays that most members have, under the group's id.</param>
/// <param name="Forecast">Null where no member has readings.</param>
/// <param name="RecentKwh">The totals of the week before the origin, with usual load for members that were not read.</param>
internal sealed record GroupForecast(
    string Id,
    MeterInfo Clock,
    MemberCounts Members,
    MeterForecast? Forecast,
    double[] RecentKwh
)
{
    /// <exception cref="InvalidDataException">The bytes are damaged, or of a newer format.</exception>
    public static GroupForecast FromBytes(byte[] bytes) => StoredBytes.Read<GroupForecast>(bytes);

    public byte[] ToBytes() => StoredBytes.Write(this);
}

/// <summary>What the adjustable parts of one group's members are multiplied by, hour by hour, so that their means sum to the group's.</summary>
/// <param name="Group">Null for meters without a group.</param>
/// <param name="FirstHour">In UTC hours since 1970.</param>
internal sealed record GroupFactors(string? Group, long FirstHour, double[] Factors)
{
    /// <summary>Only <c>auto</c> is reconciled: a model that was asked for by name is served as it is, and so is a stuck meter's level.</summary>
    public static bool AppliesTo(MeterForecast forecast) =>
        forecast.Model == ModelNames.Auto && !Array.Exists(forecast.Notes, note => note.Code == Flatline.Code);

    /// <summary>The part of a mean that may be scaled. It is no more than the interval's width, so a steady meter does not bear the doubt about others.</summary>
    public static double Adjustable(Estimate hour) => Math.Min(hour.Mean, hour.P90 - hour.P10);

    /// <exception cref="InvalidDataException">The bytes are damaged, or of a newer format.</exception>
    public static GroupFactors FromBytes(byte[] bytes) => StoredBytes.Read<GroupFactors>(bytes);

    public byte[] ToBytes() => StoredBytes.Write(this);

    public double At(long hour) =>
        hour >= FirstHour && hour - FirstHour < Factors.Length ? Factors[hour - FirstHour] : 1;

    /// <summary>A member's forecast with reconciled means. Its quantiles stay its own.</summary>
    public MeterForecast Apply(MeterForecast forecast) =>
        AppliesTo(forecast)
            ? forecast with
            {
                Hours =
                [
                    .. forecast.Hours.Select(
                        (hour, i) =>
                            hour with
                            {
                                Mean = hour.Mean + ((At(GroupPart.HourOf(forecast.StartOf(i))) - 1) * Adjustable(hour)),
                            }
                    ),
                ],
            }
            : forecast;
}
