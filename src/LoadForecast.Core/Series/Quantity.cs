namespace LoadForecast.Core.Series;

/// <summary>Which flow through a meter is meant.</summary>
internal enum Quantity
{
    Import,
    Export,

    /// <summary>Import less export, which may be negative.</summary>
    Net,
}

internal static class Quantities
{
    /// <returns>NaN where the import is not known.</returns>
    public static double Of(this Quantity quantity, double importKwh, double exportKwh) =>
        quantity switch
        {
            Quantity.Net => importKwh - exportKwh,
            Quantity.Export when !double.IsNaN(importKwh) => exportKwh,
            _ => importKwh,
        };
}
