using LoadForecast.Core.Models;

namespace LoadForecast.Core.Scoring;

/// <summary>
/// About the last day of a meter's import, beside what had been forecast for it. Each figure is a sum over hours, in
/// which an hour's weight halves every twelve. The names are stored.
/// </summary>
/// <param name="LowerKwh">Of the hours' p10.</param>
/// <param name="UpperKwh">Of the hours' p90.</param>
internal readonly record struct RecentUse(
    double Weight,
    double ReadKwh,
    double MeanKwh,
    double LowerKwh,
    double UpperKwh
)
{
    /// <summary>About 20 hours have this weight, and no number of them has more than 18.</summary>
    private const double LeastWeight = 12;

    private const double UnusualRatio = 2;
    private const double LeastDifferenceKw = 0.1;

    private static readonly double Fade = Math.Pow(0.5, 1.0 / 12);

    /// <summary>What was read over what was forecast; null with too few hours, or if nothing was expected.</summary>
    public double? Ratio() => Weight >= LeastWeight && MeanKwh > 0 ? ReadKwh / MeanKwh : null;

    /// <summary>Whether it is twice the forecast or half of it, by an amount that matters and that the band does not allow for.</summary>
    public bool IsUnusual()
    {
        var isHigh = ReadKwh > Math.Max(UnusualRatio * MeanKwh, UpperKwh);
        var isLow = ReadKwh < Math.Min(MeanKwh / UnusualRatio, LowerKwh);
        var matters = Math.Abs(ReadKwh - MeanKwh) >= LeastDifferenceKw * Weight;
        return Weight >= LeastWeight && matters && (isHigh || isLow);
    }

    public RecentUse With(Estimate forecast, double readKwh) =>
        new(
            (Fade * Weight) + 1,
            (Fade * ReadKwh) + readKwh,
            (Fade * MeanKwh) + forecast.Mean,
            (Fade * LowerKwh) + forecast.Lower,
            (Fade * UpperKwh) + forecast.Upper
        );
}
