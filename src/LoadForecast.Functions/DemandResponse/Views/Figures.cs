using LoadForecast.Functions.Api;

namespace LoadForecast.Functions.DemandResponse.Views;

/// <summary>
/// Numbers as the demand-response routes give them: to six decimals, and null where they are not known.
/// </summary>
internal static class Figures
{
    // Adding zero turns a negative zero into a plain one.
    public static double? Of(double? value) => ApiJson.OrNull(Math.Round(value ?? double.NaN, 6) + 0.0);
}
