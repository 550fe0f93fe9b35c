using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.PerMeter;

/// <summary>Mean kWh by local hour, for working days and then for other days.</summary>
internal sealed record DailyProfile(double[] Kwh)
{
    /// <summary>An hour never seen takes the other kind of day's, or else the overall mean.</summary>
    public static DailyProfile Fit(LoadWindow window, int from, int to)
    {
        var sums = new double[LocalHour.Slots];
        var counts = new int[LocalHour.Slots];
        for (var i = from; i < to; i++)
        {
            if (!double.IsNaN(window.Kwh[i]))
            {
                sums[window.Hours[i].Slot] += window.Kwh[i];
                counts[window.Hours[i].Slot]++;
            }
        }

        var overall = sums.Sum() / Math.Max(1, counts.Sum());
        double MeanOr(int slot, double otherwise) => counts[slot] > 0 ? sums[slot] / counts[slot] : otherwise;

        var kwh = new double[LocalHour.Slots];
        for (var slot = 0; slot < kwh.Length; slot++)
        {
            var onOtherDays = MeanOr((slot + 24) % LocalHour.Slots, overall);

            // Seven digits keep the stored form short, and make the remainder of a constant series exactly 0.
            kwh[slot] = (double)(decimal)(float)MeanOr(slot, onOtherDays);
        }

        return new DailyProfile(kwh);
    }

    public double At(LocalHour hour) => Kwh[hour.Slot];

    /// <summary>
    /// The load less the profile over a range of hours; NaN where the load is missing, as it is before the window.
    /// </summary>
    public double[] Deviations(LoadWindow window, int from, int to)
    {
        var deviations = new double[to - from];
        for (var i = from; i < to; i++)
        {
            deviations[i - from] = i < 0 ? double.NaN : window.Kwh[i] - At(window.Hours[i]);
        }

        return deviations;
    }
}
