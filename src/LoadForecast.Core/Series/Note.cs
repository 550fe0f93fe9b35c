namespace LoadForecast.Core.Series;

/// <summary>Something that a forecast assumed, or that is wrong with a meter's data.</summary>
/// <param name="Code">Stable, in kebab case.</param>
internal sealed record Note(string Code, string Message);
