using System.Globalization;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.Quality;

/// <summary>
/// A run of nearly equal hours at the end of a history that used to vary: a stuck meter, or an empty home.
/// </summary>
/// <param name="Start">The index in the window of its first hour.</param>
internal sealed record Flatline(int Start, int Hours, double Least, double Mean, double Most)
{
    /// <summary>Of the flag and of the forecast's note.</summary>
    public const string Code = "stuck";

    public const int FewestHours = 48;

    /// <summary>The range, in kWh, of four quarter-hours that flicker by one digit of 0.01.</summary>
    private const double WidestRange = 0.0401;

    public string Description =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"The meter has read about {Mean:0.###} kWh an hour for the last {Hours} hours."
        );

    public static Flatline? Find(LoadWindow window)
    {
        var start = RunStart(window, window.Length, WidestRange);
        if (window.CountObserved(start, window.Length) < FewestHours || window.CountObserved(0, start) < 24)
        {
            return null;
        }

        // Flat is also relative: a small meter's ordinary day may fit inside the widest range.
        var mean = window.Mean(0, start);
        var meanDeviation = window.Kwh[..start].Where(double.IsFinite).Average(kwh => Math.Abs(kwh - mean));
        var tolerance = Math.Min(WidestRange, 0.4 * meanDeviation);
        start = RunStart(window, window.Length, tolerance);
        var run = Enumerable.Range(start, window.Length - start).Where(i => !double.IsNaN(window.Kwh[i])).ToArray();

        // Premises that are flat every weekend are stuck only once working days are flat too.
        var telling = IsOftenFlat(window, start, tolerance) ? run.Count(i => window.Hours[i].IsWorkingDay) : run.Length;
        if (telling < FewestHours || start == 0)
        {
            return null;
        }

        var kwh = Array.ConvertAll(run, i => window.Kwh[i]);
        var level = Math.Clamp(Math.Round(kwh.Average(), 9), kwh.Min(), kwh.Max());
        return new Flatline(start, kwh.Length, kwh.Min(), level, kwh.Max());
    }

    /// <summary>A forecast that stays on the flat line, with an upper quantile that allows for ordinary load.</summary>
    public Estimate[] Hold(LoadWindow window, int hours)
    {
        // The models have followed the flat hours down, so ordinary load is taken from the hours before them.
        var ordinary = new Estimate[hours];
        new AdaptiveProfile(window.Without(Start..)).Predict(window.Length, 0, ordinary);
        return Array.ConvertAll(ordinary, usual => Estimate.Of(Mean, level => QuantileAt(level, usual)));
    }

    public Note Describe() =>
        new(Code, $"{Description} The forecast assumes that it stays there; p90 allows for ordinary load to return.");

    private double QuantileAt(double level, Estimate ordinary) =>
        level switch
        {
            < Estimate.MedianLevel => Least,
            > Estimate.MedianLevel => Math.Max(Most, ordinary.Quantile(level)),
            _ => Mean,
        };

    private static bool IsOftenFlat(LoadWindow window, int end, double tolerance)
    {
        var runs = 0;
        while (end > 0 && runs < 2)
        {
            var start = RunStart(window, end, tolerance);
            runs += window.CountObserved(start, end) >= 24 ? 1 : 0;
            end = start;
        }

        return runs == 2;
    }

    private static int RunStart(LoadWindow window, int end, double tolerance)
    {
        double least = double.MaxValue;
        double most = double.MinValue;
        for (var i = end - 1; i >= 0; i--)
        {
            least = double.MinNumber(least, window.Kwh[i]);
            most = double.MaxNumber(most, window.Kwh[i]);
            if (most - least > tolerance)
            {
                return i + 1;
            }
        }

        return 0;
    }
}
