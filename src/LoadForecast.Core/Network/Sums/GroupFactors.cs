using LoadForecast.Core.Forecasting.Quality;
using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Sums;

/// <summary>
/// What the adjustable parts of one group's members are multiplied by, hour by hour, so that their means sum to the
/// group's.
/// </summary>
/// <param name="FirstHour">The group's origin, in UTC hours since 1970.</param>
internal sealed record GroupFactors(long FirstHour, double[] Factors)
{
    /// <summary>A model that was asked for by name is served as it is, and so is a stuck meter's level.</summary>
    public static bool ApplyTo(MeterForecast forecast) =>
        forecast.Model == ModelNames.Auto && !Array.Exists(forecast.Notes, note => note.Code == Flatline.Code);

    /// <summary>No more than the interval's width, so that a steady meter does not bear others' uncertainty.</summary>
    public static double AdjustablePart(Estimate hour) => Math.Min(hour.Mean, hour.Width);

    /// <exception cref="InvalidDataException">The bytes are damaged, or of a newer format.</exception>
    public static GroupFactors FromBytes(byte[] bytes) => StoredBytes.Read<GroupFactors>(bytes);

    public byte[] ToBytes() => StoredBytes.Write(this);

    public double At(long hour) =>
        hour >= FirstHour && hour - FirstHour < Factors.Length ? Factors[hour - FirstHour] : 1;
}
