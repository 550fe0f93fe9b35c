using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Comparison;

/// <summary>The mean of the last values that were read a whole number of periods before an hour.</summary>
/// <param name="Period">In hours; a week where weekends are dropped has 120.</param>
internal sealed record NaiveModel(int Period, int Count) : IPointModel
{
    public static NaiveModel TenDayAverage { get; } = new(Period: 24, Count: 10);

    /// <summary>The same hour a week earlier; null with less than a week of history.</summary>
    public static NaiveModel? LastWeek(TrainingSet set)
    {
        var week = set.Window.WeekHours;
        return set.End >= week ? new NaiveModel(week, Count: 1) : null;
    }

    public void Predict(LoadWindow window, int origin, Span<double> kwh)
    {
        double? overall = null;
        for (var lead = 0; lead < kwh.Length; lead++)
        {
            double sum = 0;
            double found = 0;
            for (var i = origin + (lead % Period) - Period; i >= 0 && found < Count; i -= Period)
            {
                if (!double.IsNaN(window.Kwh[i]))
                {
                    sum = sum + window.Kwh[i];
                    found = found + 1;
                }
            }

            kwh[lead] = found > 0 ? sum / found : overall ??= double.MaxNumber(0, window.Mean(0, origin));
        }
    }
}
