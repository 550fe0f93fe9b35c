using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse;

/// <summary>
/// A meter that takes nothing from the grid at the time of an event, as a solar home does while it exports.
/// </summary>
internal static class NoImport
{
    public static Note Note { get; } =
        new(
            "no-import",
            "The meter imports nothing at this time of day, so there is no import to reduce. "
                + "Export counts as a reduction only with the quantity net."
        );

    /// <summary>True where some interval was read, and none has import.</summary>
    public static bool In(double[] kwh) => Array.Exists(kwh, double.IsFinite) && !Array.Exists(kwh, value => value > 0);
}
