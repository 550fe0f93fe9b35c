using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting;

/// <summary>How meters are fitted.</summary>
/// <param name="Model">For every meter that has none pinned.</param>
/// <param name="WindowHours">The hours that the autoregressive models train on.</param>
internal sealed record FitOptions(string Model = ModelNames.Auto, int WindowHours = FitOptions.DefaultWindowHours)
{
    public const int DefaultWindowHours = 1200;
    public const int ShortestWindowHours = 168;
    public const int LongestWindowHours = 8760;

    /// <summary>The model that a meter is to be fitted with.</summary>
    public string ModelFor(MeterInfo meter) => meter.Model ?? Model;
}
