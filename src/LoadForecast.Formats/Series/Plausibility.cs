using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Series;

/// <summary>Flags readings that are kept although they look wrong.</summary>
internal static class Plausibility
{
    private const double OutlierFactor = 30;
    private const double OutlierFloorKw = 50;
    private const int StrayGap = 180 * UnixTime.Day;

    /// <param name="suspectKw">The mean power above which the unit is in doubt.</param>
    public static void Check(Reading[] readings, double suspectKw, SeriesWarnings warnings)
    {
        var (meanKw, peak, strays) = Survey(readings);
        foreach (var stray in strays)
        {
            warnings.Add(
                WarningCode.StrayDate,
                $"the reading at {UnixTime.Format(stray)} lies months from the rest; it was kept."
            );
        }

        var peakKw = Kilowatts(readings[peak]);
        if (
            peakKw > OutlierFloorKw
            && readings.Length >= 10
            && peakKw > 3 * meanKw
            && peakKw > OutlierFactor * HighKilowatts(readings)
        )
        {
            var kwh = peakKw * readings[peak].Seconds / UnixTime.Hour;
            warnings.Add(
                WarningCode.Outlier,
                $"{kwh:0.###} kWh at {UnixTime.Format(readings[peak].Start)} is far above its other readings; "
                    + "it was kept."
            );
        }
        else if (meanKw > suspectKw)
        {
            warnings.Add(
                WarningCode.Implausible,
                $"a mean of {meanKw:0} kW is implausible for a home. Check the unit: "
                    + "the values may be 1,000 times too large."
            );
        }
    }

    /// <returns>The mean power, the place of the highest, and the start of each reading that lies far from the rest.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double MeanKw, int Peak, List<long> Strays) Survey(Reading[] readings)
    {
        double sumKw = 0,
            peakKw = 0;
        var peak = 0;
        var strays = new List<long>();
        for (var i = 0; i < readings.Length; i++)
        {
            var kw = Kilowatts(readings[i]);
            sumKw += kw;
            if (kw > peakKw)
            {
                peak = i;
                peakKw = kw;
            }

            var followsGap = i > 0 && readings[i].Start - readings[i - 1].End > StrayGap;
            if (followsGap && Math.Min(i, readings.Length - i) * 20 < readings.Length)
            {
                strays.Add(readings[i * 2 < readings.Length ? i - 1 : i].Start);
            }
        }

        return (sumKw / readings.Length, peak, strays);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Kilowatts(in Reading reading) =>
        double.MaxNative(reading.HasImport ? reading.ImportKwh : 0, reading.HasExport ? reading.ExportKwh : 0)
        * UnixTime.Hour
        / reading.Seconds;

    // The 95th percentile of the powers above zero.
    private static double HighKilowatts(Reading[] readings)
    {
        var powers = readings.Select(reading => Kilowatts(reading)).Where(kw => kw > 0).Order().ToArray();
        return powers.Length < 2 ? 0 : powers[(int)((powers.Length - 1) * 0.95)];
    }
}
