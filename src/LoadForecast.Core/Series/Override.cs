namespace LoadForecast.Core.Series;

/// <summary>
/// An operator's change to the forecast import of a meter or a group: load × factor + kW. A factor of 0 sets it.
/// </summary>
/// <param name="Start">Included, in Unix seconds.</param>
/// <param name="End">Excluded, in Unix seconds.</param>
internal sealed record Override(long Start, long End, double Factor, double AddKw)
{
    /// <summary>The share of the hour from an instant that it covers.</summary>
    public double CoverOf(long hourStart) =>
        Math.Max(0, Math.Min(End, hourStart + UnixTime.Hour) - Math.Max(Start, hourStart)) / (double)UnixTime.Hour;
}
