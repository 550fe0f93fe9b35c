namespace LoadForecast.Core.Series;

/// <summary>Which flow through a meter is meant.</summary>
internal enum Quantity
{
    Import,
    Export,

    /// <summary>Import less export, which may be negative.</summary>
    Net,
}
