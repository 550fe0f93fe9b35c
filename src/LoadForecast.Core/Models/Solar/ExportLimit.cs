using System.Numerics.Tensors;

namespace LoadForecast.Core.Models.Solar;

/// <summary>
/// The most that a meter's inverter or connection lets it export. It shows as days whose export has a flat top.
/// </summary>
internal static class ExportLimit
{
    private const int RecentHours = 91 * 24;
    private const int FewestFlatTops = 3;
    private const int FlatHours = 3;

    /// <summary>Under a clear sky, output falls by more than this share within an hour of its peak.</summary>
    private const double Tolerance = 0.015;

    /// <returns>In kWh an hour; null where no limit shows.</returns>
    public static double? Of(ReadOnlySpan<double> exportKwh)
    {
        var recent = exportKwh[Math.Max(0, exportKwh.Length - RecentHours)..];
        var most = TensorPrimitives.Max(recent);
        var flatTops = 0;
        var run = 0;
        foreach (var kwh in recent)
        {
            run = kwh > (1 - Tolerance) * most ? run + 1 : 0;
            flatTops += run == FlatHours ? 1 : 0;
        }

        return flatTops >= FewestFlatTops ? most : null;
    }
}
