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
    /// <summary>For the same hours; null where none is expected. <see cref="Hours"/> are then net load too.</summary>
    public Estimate[]? Export { get; init; }

    /// <summary>The forecast with a quantity as its <see cref="Hours"/>, which are otherwise import.</summary>
    public MeterForecast As(Quantity quantity)
    {
        Estimate Convert(Estimate import, int lead)
        {
            var export = Export?[lead] ?? default;
            return quantity == Quantity.Net || double.IsNaN(import.Mean) ? Estimate.Net(import, export) : export;
        }

        var isAsItIs = quantity == Quantity.Import || (quantity == Quantity.Net && Export is null);
        return isAsItIs ? this : this with { Hours = [.. Hours.Select(Convert)], Export = null };
    }

    /// <summary>The first hours alone.</summary>
    public MeterForecast Take(int hours) => this with { Hours = Hours[..hours], Export = Export?[..hours] };

    public long StartOf(int hour) => Origin + ((long)hour * UnixTime.Hour);
}
