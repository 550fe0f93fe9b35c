using System.Globalization;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Quality;

/// <summary>A run of nearly equal hours at the end of a history that used to vary: a stuck meter, or an empty home.</summary>
internal sealed record Flatline(int Hours, double Least, double Mean, double Most)
{
    /// <summary>Of the flag and of the forecast's note.</summary>
    public const string Code = "stuck";

    private const int FewestHours = 48;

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
        var tolerance = Math.Min(
            WidestRange,
            0.4 * window.Kwh[..start].Where(double.IsFinite).Average(kwh => Math.Abs(kwh - mean))
        );
        start = RunStart(window, window.Length, tolerance);
        var run = Enumerable.Range(start, window.Length - start).Where(i => !double.IsNaN(window.Kwh[i])).ToArray();

        // Premises that are flat every weekend are stuck only once working days are flat too.
        var telling = IsOftenFlat(window, start, tolerance) ? run.Count(i => window.Hours[i].IsWorkingDay) : run.Length;
        return telling < FewestHours || start == 0
            ? null
            : new Flatline(
                run.Length,
                run.Min(i => window.Kwh[i]),
                Math.Round(run.Average(i => window.Kwh[i]), 9),
                run.Max(i => window.Kwh[i])
            ).Ordered();
    }

    private Flatline Ordered() => this with { Mean = Math.Clamp(Mean, Least, Most) };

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
        double least = double.MaxValue,
            most = double.MinValue;
        for (var i = end - 1; i >= 0; i--)
        {
            (least, most) = (double.MinNumber(least, window.Kwh[i]), double.MaxNumber(most, window.Kwh[i]));
            if (most - least > tolerance)
            {
                return i + 1;
            }
        }

        return 0;
    }
}
