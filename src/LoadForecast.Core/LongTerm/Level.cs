using LoadForecast.Core.Numerics;

namespace LoadForecast.Core.LongTerm;

/// <summary>
/// Where the slow part of a regression's errors is heading: the last weeks' level, which fades into the last year's,
/// and growth that is damped. All is in the units of the regression's target.
/// </summary>
internal sealed class Level
{
    private const int YearHours = 365 * 24;
    private const int SpanHours = 56 * 24;

    /// <summary>The last weeks' departure from the year lasts if it is well over this, which is about 6% of the load.</summary>
    private const double PassingStep = 0.03;

    private const double LatestMemoryHours = 10 * 24;
    private const double FadeDays = 40;

    /// <summary>The share of the past growth that is expected to go on. It fades by the factor e in a year.</summary>
    private const double GrowthShare = 0.5;

    private const double LeastYearlyDrift = 0.01;

    /// <summary>A year's drift, as a multiple of the median change from one span to the next.</summary>
    private const double DriftPerChange = 1.5;

    /// <summary>Stands for the drift of a history that is too short to show it.</summary>
    private const double UnknownDrift = 0.05;

    private readonly double _lasting;
    private readonly double _passing;
    private readonly double _growthPerYear;

    /// <param name="errors">For each past hour; NaN where it is not known. At least one is known.</param>
    public Level(double[] errors)
    {
        double MeanBack(int hours, int before = 0) =>
            errors.SkipLast(before).TakeLast(hours).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();

        var latest = MovingAverage.Trailing(errors, LatestMemoryHours)[^1];
        var year = Known(MeanBack(YearHours), latest);
        var span = Known(MeanBack(SpanHours), latest);

        // A step, such as a new customer, is no growth. So the yearly change is held to a passing step.
        var yearBefore = errors.Length >= 1.9 * YearHours ? MeanBack(YearHours, before: YearHours) : double.NaN;
        var change = Known(year - yearBefore, 0);
        var earlierChange = Known(yearBefore - MeanBack(YearHours, before: 2 * YearHours), change);
        _growthPerYear = GrowthShare * Math.Clamp((change + earlierChange) / 2, -PassingStep, PassingStep);

        var expected = year + (_growthPerYear / 2);
        var step = span - expected;
        _lasting = expected + (step * step * step / ((step * step) + (PassingStep * PassingStep)));
        _passing = latest - _lasting;

        var changes = Enumerable
            .Range(0, errors.Length / SpanHours)
            .Select(back => MeanBack(SpanHours, back * SpanHours) - MeanBack(SpanHours, (back + 1) * SpanHours))
            .Where(double.IsFinite)
            .Select(Math.Abs);
        var typicalChange = OrderStatistics.Quantile(changes.DefaultIfEmpty(UnknownDrift), 0.5);
        YearlyDrift = double.Hypot(LeastYearlyDrift, DriftPerChange * typicalChange);
    }

    /// <summary>The standard deviation of the level a year ahead, which grows with the root of the time.</summary>
    public double YearlyDrift { get; }

    public double At(double daysAhead)
    {
        var growth = _growthPerYear * (1 - Math.Exp(-daysAhead / Months.DaysInYear));
        return _lasting + growth + (_passing * Math.Exp(-daysAhead / FadeDays));
    }

    private static double Known(double value, double otherwise) => double.IsNaN(value) ? otherwise : value;
}
