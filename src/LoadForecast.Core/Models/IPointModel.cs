using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

/// <summary>A model that gives one value for each hour; its quantiles come from its errors.</summary>
internal interface IPointModel
{
    /// <summary>
    /// Writes the kWh of the hours from <paramref name="origin"/> on, reading no load at or after it.
    /// </summary>
    void Predict(LoadWindow window, int origin, Span<double> kwh);
}

/// <summary>A model that gives a mean and quantiles, bound to one window.</summary>
internal interface IQuantileModel
{
    /// <summary>
    /// Writes the hours from <paramref name="origin"/> + <paramref name="firstLead"/> on, reading no load at or after
    /// the origin. The first lead is a whole number of days.
    /// </summary>
    void Predict(int origin, int firstLead, Span<Estimate> hours);
}
