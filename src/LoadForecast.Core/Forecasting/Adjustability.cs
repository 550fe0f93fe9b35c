using LoadForecast.Core.Forecasting.Quality;
using LoadForecast.Core.Models;

namespace LoadForecast.Core.Forecasting;

/// <summary>How much of a meter's forecast its groups may scale, so that their totals agree.</summary>
internal static class Adjustability
{
    /// <summary>A model that was asked for by name is served as it is, and so is the level of a meter that is stuck or shut down.</summary>
    public static bool IsReconciled(this MeterForecast forecast) =>
        forecast.Model == ModelNames.Auto
        && !Array.Exists(forecast.Notes, note => note.Code is Flatline.Code or Shutdown.Code);

    /// <summary>No more than the interval's width, so that a steady meter does not bear others' uncertainty.</summary>
    public static double AdjustableKwh(this Estimate hour) => Math.Min(hour.Mean, hour.Width);
}
