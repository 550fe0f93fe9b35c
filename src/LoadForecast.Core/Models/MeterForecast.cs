using System.Text.Json.Serialization;
using LoadForecast.Core.Models.SubHour;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

/// <summary>A forecast of consecutive hours.</summary>
/// <param name="Origin">The start of the first hour, in Unix seconds.</param>
/// <param name="Model">The model that made it, which is a fallback where the one asked for could not.</param>
internal sealed record MeterForecast(long Origin, string Model, Estimate[] Hours, Note[] Notes)
{
    /// <summary>For the same hours; null where none is expected. <see cref="Hours"/> are then net load too.</summary>
    public Estimate[]? Export { get; init; }

    /// <summary>By <see cref="Quantity"/>, or import's alone. Null where the readings are hourly.</summary>
    public HourShape[]? Shapes { get; init; }

    /// <summary>Between the errors of its hours. A group's is measured.</summary>
    [JsonIgnore]
    public HourCorrelation Correlation { get; init; } = HourCorrelation.OfHousehold;

    /// <summary>The number of parts in which its readings showed an hour.</summary>
    public int PartsRead => Shapes?[0].Parts ?? 1;

    /// <summary>What <see cref="As"/> made it from; null for a forecast of import.</summary>
    [JsonIgnore]
    public (MeterForecast Flows, Quantity Quantity)? Source { get; private init; }

    /// <summary>The forecast with a quantity as its <see cref="Hours"/>, which are otherwise import.</summary>
    public MeterForecast As(Quantity quantity)
    {
        Estimate Convert(Estimate import, int lead)
        {
            var export = Export?[lead] ?? default;
            return quantity == Quantity.Net || double.IsNaN(import.Mean) ? Estimate.Net(import, export) : export;
        }

        var isAsItIs = quantity == Quantity.Import || (quantity == Quantity.Net && Export is null);
        return isAsItIs
            ? this
            : this with
            {
                Hours = [.. Hours.Select(Convert)],
                Export = null,
                Source = (this, quantity),
            };
    }

    /// <summary>The first hours alone.</summary>
    public MeterForecast Take(int hours) =>
        hours == Hours.Length ? this : this with { Hours = Hours[..hours], Export = Export?[..hours] };

    /// <summary>With its first hours <see cref="Estimate.Unknown"/>.</summary>
    public MeterForecast WithoutFirst(int hours) =>
        this with
        {
            Hours = [.. Hours.Select((hour, lead) => lead < hours ? Estimate.Unknown : hour)],
        };

    public long StartOf(int hour) => Origin + ((long)hour * UnixTime.Hour);
}
