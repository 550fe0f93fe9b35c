using System.Text.Json.Serialization;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Sums;

/// <summary>
/// What the adjustable parts of one group's members are multiplied by, hour by hour, so that their means sum to the
/// group's.
/// </summary>
/// <param name="FirstHour">The group's origin, in UTC hours since 1970.</param>
internal sealed record GroupFactors(long FirstHour, double[] Factors)
{
    /// <summary>True where the groups above scale nothing in it: it has head meters, or is transferred.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsSealed { get; init; }

    /// <summary>True where the factors are for its head meters, and its members stay as they are.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsMeasured { get; init; }

    /// <exception cref="InvalidDataException">The bytes are damaged, or of a newer format.</exception>
    public static GroupFactors FromBytes(byte[] bytes) => StoredBytes.Read<GroupFactors>(bytes);

    public byte[] ToBytes() => StoredBytes.Write(this);

    public double At(long hour) =>
        hour >= FirstHour && hour - FirstHour < Factors.Length ? Factors[hour - FirstHour] : 1;
}
