using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

/// <summary>A forecast of consecutive hours.</summary>
/// <param name="Origin">The start of the first hour, in Unix seconds.</param>
/// <param name="Model">The model that made it, which is a fallback where the one asked for could not.</param>
/// <param name="LastDeviation">
/// The de-seasonalised kWh of the hour before the origin, for meters that have this one as partner.
/// </param>
internal sealed record MeterForecast(
    long Origin,
    string Model,
    Estimate[] Hours,
    Note[] Notes,
    double? LastDeviation = null
)
{
    public long StartOf(int hour) => Origin + ((long)hour * UnixTime.Hour);
}
