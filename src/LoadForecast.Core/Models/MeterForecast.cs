using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

/// <summary>The expected kWh of one period, and three quantiles of it.</summary>
internal readonly record struct Estimate(double Mean, double P10, double P50, double P90)
{
    public static Estimate operator +(Estimate a, Estimate b) =>
        new(a.Mean + b.Mean, a.P10 + b.P10, a.P50 + b.P50, a.P90 + b.P90);

    public static Estimate operator *(Estimate a, double factor) =>
        new(a.Mean * factor, a.P10 * factor, a.P50 * factor, a.P90 * factor);

    public Estimate Shifted(double kwh) => new(Mean + kwh, P10 + kwh, P50 + kwh, P90 + kwh);

    /// <summary>With nothing negative, and no quantile across the median.</summary>
    public Estimate Ordered()
    {
        var median = Math.Max(0, P50);
        return new Estimate(Math.Max(0, Mean), Math.Clamp(P10, 0, median), median, Math.Max(median, P90));
    }

    /// <summary>The mean pinball loss of the three quantiles.</summary>
    public double Pinball(double actual) =>
        (Sample.Pinball(actual - P10, 0.1) + Sample.Pinball(actual - P50, 0.5) + Sample.Pinball(actual - P90, 0.9)) / 3;
}

/// <summary>Something that a forecast assumed, or that is wrong with a meter's data.</summary>
/// <param name="Code">Stable, in kebab case.</param>
internal sealed record Note(string Code, string Message);

/// <summary>A forecast of consecutive hours.</summary>
/// <param name="Origin">The start of the first hour, in Unix seconds.</param>
/// <param name="Model">The model that made it, which is a fallback where the one asked for could not.</param>
/// <param name="LastDeviation">The de-seasonalised kWh of the hour before the origin, for meters that have this one as partner.</param>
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
