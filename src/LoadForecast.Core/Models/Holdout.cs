using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

/// <summary>
/// The last part of a window, on which a meter's models are validated, and the bands of lead time that errors are kept
/// by.
/// </summary>
internal static class Holdout
{
    public const int Bands = 4;

    /// <summary>Hours between origins. It shares no factor with 24, so origins fall on every hour of the day.</summary>
    public const int Stride = 5;

    public const int MostHours = 21 * 24;

    /// <summary>The hours ahead in each band.</summary>
    public static IReadOnlyList<string> BandNames { get; } = ["1", "2-6", "7-24", "25-168"];

    /// <summary>The band of a lead, which is 0 for the first forecast hour.</summary>
    public static int Band(int lead) =>
        lead switch
        {
            0 => 0,
            < 6 => 1,
            < 24 => 2,
            _ => 3,
        };

    /// <summary>
    /// The index from which three weeks of observed hours remain, or a third of them where that is less.
    /// </summary>
    public static int Start(LoadWindow window)
    {
        var start = window.Length;
        var wanted = Math.Min(MostHours, window.Observed / 3);
        while (wanted > 0)
        {
            start--;
            wanted -= window.IsRead(start) ? 1 : 0;
        }

        return start;
    }
}

/// <summary>A model's errors on the holdout, in kWh.</summary>
/// <param name="HoursAhead">One of <see cref="Holdout.BandNames"/>.</param>
/// <param name="Mae">Of the median.</param>
/// <param name="Rmse">Of the mean.</param>
internal sealed record ValidationError(
    string Model,
    string HoursAhead,
    int Points,
    float Mae,
    float Rmse,
    float Pinball
)
{
    public static ValidationError Of(string model, int band, IEnumerable<(Estimate Estimate, double Actual)> points)
    {
        double count = 0;
        double absolute = 0;
        double squared = 0;
        double pinball = 0;
        foreach (var (estimate, actual) in points)
        {
            count++;
            absolute += Math.Abs(actual - estimate.Median);
            squared += (actual - estimate.Mean) * (actual - estimate.Mean);
            pinball += estimate.Pinball(actual);
        }

        return new ValidationError(
            model,
            Holdout.BandNames[band],
            (int)count,
            (float)(absolute / count),
            (float)Math.Sqrt(squared / count),
            (float)(pinball / count)
        );
    }
}
