using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.PerMeter;

/// <summary>
/// The de-seasonalised series that the autoregressive models train on: the rows, after as many hours as there are lags.
/// </summary>
internal sealed record LagTraining(DailyProfile Profile, double[] Deviations, int Lags)
{
    public const int MostLags = 240;

    /// <summary>The fewest observed hours that these models are fitted on.</summary>
    public const int FewestHours = 96;

    /// <summary>
    /// Takes up to <paramref name="rows"/> hours before <paramref name="end"/>; null where too few of them were read.
    /// </summary>
    public static LagTraining? From(LoadWindow window, int end, int rows, int mostLags = MostLags)
    {
        var observed = window.CountObserved(end - rows - mostLags, end);

        // A short history gives a fifth of its hours to lags, in whole days.
        var affordable = observed >= rows ? MostLags : observed / 5 / 24 * 24;
        var lags = Math.Min(mostLags, Math.Max(24, affordable));
        var from = Math.Max(0, end - rows - lags);
        if (observed < FewestHours || window.CountObserved(from + lags, end) < FewestHours / 2)
        {
            return null;
        }

        var profile = DailyProfile.Fit(window, from, end);
        return new LagTraining(profile, profile.Deviations(window, from, end), lags);
    }

    /// <summary>The design matrix, a row's lags 1 to p in order, and the targets.</summary>
    public (double[][] Features, double[] Targets) Rows()
    {
        var (reversed, rows) = LagLasso.Reverse(Deviations, Lags);
        return ([.. rows.Select(row => reversed[(row + 1)..(row + 1 + Lags)])], [.. rows.Select(row => reversed[row])]);
    }
}
