using LoadForecast.Core.Models;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.Quality;

/// <summary>
/// Large premises that have stood idle for their last working days. Models that follow a strong weekly rhythm would go
/// on forecasting a part of it.
/// </summary>
/// <param name="Start">The index in the window of the first idle hour.</param>
internal sealed record Shutdown(int Start, long Time)
{
    public const string Code = "shut-down";

    /// <summary>
    /// In kWh an hour. A home's absences are common enough for the pooled models to have learnt them.
    /// </summary>
    private const double LeastMeanKwh = 3;

    private const int FewestWorkingHours = 2 * 24;
    private const int MostHours = 21 * 24;
    private const int FewestHoursBefore = 21 * 24;

    /// <summary>Work at least doubles the load, and an idle hour has under this share of what it adds.</summary>
    private const double MostActivity = 0.15;

    /// <summary>The chance that work resumes on any one day.</summary>
    private const double DailyReturn = 0.12;

    public static Shutdown? Find(LoadWindow window)
    {
        var before = window.Length - FewestWorkingHours;
        if (before < FewestHoursBefore || !(window.Mean(0, before) >= LeastMeanKwh))
        {
            return null;
        }

        var workingDay = DailyProfile.Fit(window, 0, before).Kwh[..24];
        var (idleKwh, busyKwh) = (workingDay.Min(), workingDay.Max());
        var ceiling = idleKwh + (MostActivity * (busyKwh - idleKwh));
        var start = Array.FindLastIndex(window.Kwh, kwh => kwh > ceiling) + 1;
        var idleHours = Enumerable
            .Range(start, window.Length - start)
            .Count(hour => window.IsRead(hour) && window.Hours[hour].IsWorkingDay);
        var isShut =
            busyKwh >= 2 * idleKwh
            && idleHours >= FewestWorkingHours
            && start >= FewestHoursBefore
            && window.Length - start <= MostHours;
        return isShut && !IsOftenIdle(window, start, ceiling) ? new Shutdown(start, window.Times[start]) : null;
    }

    /// <summary>A forecast whose median stays idle. Its mean and its upper quantile allow for work to resume.</summary>
    public Estimate[] Hold(LoadWindow window, int hours)
    {
        var ordinary = new Estimate[hours];
        new AdaptiveProfile(window.Without(Start..)).Predict(window.Length, 0, ordinary);
        var idleHours = Enumerable.Range(Start, window.Length - Start).Where(window.IsRead).ToList();
        var profile = DailyProfile.Fit(window, Start, window.Length);
        var spread = Estimate.OfSample([.. idleHours.Select(hour => window.Kwh[hour]).Order()]);
        Estimate At(Estimate usual, int lead)
        {
            var idle = profile.At(window.Hours[window.Length + lead]);
            var resumed = 1 - Math.Pow(1 - DailyReturn, 1 + (lead / 24));
            return Estimate
                .FromInterval(
                    double.Lerp(idle, usual.Mean, resumed),
                    spread.Lower,
                    idle,
                    Math.Max(spread.Upper, usual.Median)
                )
                .Ordered();
        }

        return [.. ordinary.Select(At)];
    }

    public Note Describe() =>
        new(
            Code,
            $"The premises seem to have been shut since {UnixTime.Format(Time)}. The median assumes that they stay so; the mean and p90 allow for work to resume."
        );

    /// <summary>Premises that are idle on a fifth of their working days keep a rhythm of their own.</summary>
    private static bool IsOftenIdle(LoadWindow window, int end, double ceiling)
    {
        var days = Enumerable
            .Range(0, end)
            .Where(hour => window.IsRead(hour) && window.Hours[hour].IsWorkingDay)
            .GroupBy(hour => window.Hours[hour].Day)
            .ToList();
        return 5 * days.Count(day => day.All(hour => window.Kwh[hour] <= ceiling)) >= days.Count;
    }
}
