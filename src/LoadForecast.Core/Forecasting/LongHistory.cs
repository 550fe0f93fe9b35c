using LoadForecast.Core.Forecasting.KnownInputs;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Models.Regression;
using LoadForecast.Core.Models.Solar;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting;

/// <summary>
/// A meter's years of readings, for the <see cref="SeasonalRegression"/>. A home's hours are mostly chance, which
/// older readings do not explain, so they are loaded only for smooth load.
/// </summary>
/// <param name="recent">The window that the meter's other models see.</param>
internal sealed class LongHistory(MeterHistory years, LoadWindow recent, InputAdjustment inputs)
{
    /// <summary>A mean of 3 kWh an hour is several homes, or a business.</summary>
    private const double LargeKwh = 3;

    private const int Days = SeasonalRegression.HistoryDays;
    private const double MostRoughnessIfLarge = 0.25;
    private const double MostRoughnessIfVerySmooth = 0.12;
    private const double MostRoughnessIfSmall = 0.04;

    private readonly LoadWindow _window = new(
        inputs.Remove(BehindTheMeter.LoadOf(years.Before(recent.History.Origin), Days), Days),
        Days
    );

    public static bool IsWorthLoading(string asked, LoadWindow recent)
    {
        if (asked != ModelNames.Auto)
        {
            return asked == ModelNames.Regression;
        }

        var mean = recent.Mean(0, recent.Length);
        var mostRoughness = mean >= LargeKwh ? MostRoughnessIfLarge : MostRoughnessIfSmall;
        return recent.Observed > SeasonalRegression.FewestHours && MeanStep(recent) < mostRoughness * mean;
    }

    public static bool IsVerySmooth(LoadWindow recent) =>
        MeanStep(recent) < MostRoughnessIfVerySmooth * recent.Mean(0, recent.Length);

    /// <summary>Fits the hours before one of the recent window's; null where they are too few.</summary>
    public SeasonalRegression? FitBefore(int recentHour)
    {
        var end = Array.BinarySearch(_window.Times, recent.Times[recentHour]);
        return end > 0 && end <= _window.Length ? SeasonalRegression.Fit(_window, end) : null;
    }

    /// <summary>The mean change from one hour to the next, in kWh, beyond what the daily profile explains.</summary>
    private static double MeanStep(LoadWindow window)
    {
        var deviations = DailyProfile.Fit(window, 0, window.Length).Deviations(window, 0, window.Length);
        var sum = 0.0;
        var count = 0;
        for (var hour = 1; hour < deviations.Length; hour++)
        {
            var step = Math.Abs(deviations[hour] - deviations[hour - 1]);
            if (!double.IsNaN(step))
            {
                sum += step;
                count++;
            }
        }

        return sum / count;
    }
}
