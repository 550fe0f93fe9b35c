using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.Quality;

/// <summary>
/// The times that a home stood empty, once its people are back. Averages over the last weeks would mix empty days with
/// ordinary ones, so models are shown the window without them.
/// </summary>
/// <param name="Last">The hours of the latest absence, as indices in the window.</param>
/// <param name="AtHome">The window with every absence taken as missing.</param>
internal sealed record Absences(Range Last, LoadWindow AtHome)
{
    private const int FewestDays = 2;
    private const int FewestDaysBefore = 5;
    private const int FewestHoursOfADay = 16;

    /// <summary>With more absences than this in a window, being empty is part of the home's ordinary life.</summary>
    private const int MostAbsences = 4;

    /// <summary>An ordinary day is this quantile of the days, so that it is found even if most were empty.</summary>
    private const double OrdinaryLevel = 0.8;

    /// <summary>The load that runs by itself, such as a fridge or a timer, is this quantile of each hour.</summary>
    private const double StandbyLevel = 0.1;

    /// <summary>
    /// An empty day has at most these shares of an ordinary day's load, and of its load above standby.
    /// </summary>
    private const double MostLoad = 0.7;
    private const double MostActivity = 0.12;

    /// <summary>A return takes so many hours above standby, and this share of the usual load above it.</summary>
    private const int FewestActiveHours = 4;
    private const double LeastActivityOnReturn = 0.5;

    /// <summary>A lull that is this many °C from the weather on both sides is put down to the weather.</summary>
    private const double MostWarming = 4;

    /// <summary>A quiet day at home is this quantile of each hour.</summary>
    private const double QuietLevel = 0.2;

    private const int FewestHoursLacking = 2;

    private const int DaysNoted = 14;

    /// <summary>Null where there was no absence, or the home is still empty.</summary>
    public static Absences? Find(LoadWindow window)
    {
        var days = WholeDays(window);
        var runs = Runs(days, EmptyDays(window, days));
        if (runs.Count is 0 or > MostAbsences)
        {
            return null;
        }

        var quietDay = HourlyQuantile.Of(window.Without(runs), ..window.Length, QuietLevel);
        var absences = runs.Where(run => window.CountObserved(0, run.Start.Value) >= FewestDaysBefore * 24)
            .Where(run => !ComesWithWeather(window, run) && LacksDailyLife(window, run, quietDay))
            .Select(run => Extend(window, run))
            .ToList();
        if (absences.Count == 0)
        {
            return null;
        }

        var atHome = window.Without(absences);
        return HasReturned(window, atHome, absences[^1]) ? new Absences(absences[^1], atHome) : null;
    }

    /// <summary>Whether a fit made at an origin took the latest absence for ordinary load.</summary>
    public bool MisledFitAt(long origin) =>
        origin > AtHome.Times[Last.Start.Value] && origin < AtHome.Times[Last.End.Value + FewestActiveHours];

    /// <summary>Null once the return is old news.</summary>
    public Note? Describe()
    {
        if (AtHome.Length - Last.End.Value > DaysNoted * 24)
        {
            return null;
        }

        var from = UnixTime.Format(AtHome.Times[Last.Start.Value]);
        var to = UnixTime.Format(AtHome.Times[Last.End.Value]);
        return new Note(
            "back-from-absence",
            $"The premises seem to have been empty from {from} to {to}. "
                + "The forecast leaves those hours out, and assumes that ordinary load is back."
        );
    }

    /// <summary>The local days of which most hours were read.</summary>
    private static List<Day> WholeDays(LoadWindow window)
    {
        List<Day> days = [];
        for (int start = 0, end = 1; end <= window.Length; end++)
        {
            if (window.Hours[end].Day == window.Hours[start].Day)
            {
                continue;
            }

            if (window.CountObserved(start, end) >= FewestHoursOfADay)
            {
                days.Add(new Day(start, end, window.Hours[start].IsWorkingDay));
            }

            start = end;
        }

        return days;
    }

    private static bool[] EmptyDays(LoadWindow window, List<Day> days)
    {
        var isLow = AreBelow(MostLoad, days, day => window.Mean(day.Start, day.End));
        if (Runs(days, isLow).Count == 0)
        {
            return isLow;
        }

        var standby = HourlyQuantile.Of(window, ..window.Length, StandbyLevel);
        var isStill = AreBelow(MostActivity, days, day => Activity(window, day.Start..day.End, standby));
        return [.. isLow.Zip(isStill, (low, still) => low && still)];
    }

    /// <summary>For each day, whether a measure is below a share of that of an ordinary day of its kind.</summary>
    private static bool[] AreBelow(double share, List<Day> days, Func<Day, double> measure)
    {
        double[] values = [.. days.Select(measure)];
        double Ordinary(bool isWorkingDay) =>
            OrderStatistics.Quantile(values.Where((_, i) => days[i].IsWorkingDay == isWorkingDay), OrdinaryLevel);

        var working = Ordinary(isWorkingDay: true);
        var other = Ordinary(isWorkingDay: false);
        return [.. days.Select((day, i) => values[i] < share * (day.IsWorkingDay ? working : other))];
    }

    /// <summary>The hours of each run of empty days.</summary>
    private static List<Range> Runs(List<Day> days, bool[] isEmpty)
    {
        List<Range> runs = [];
        var length = 0;
        for (var i = 0; i <= days.Count; i++)
        {
            if (i < days.Count && isEmpty[i])
            {
                length++;
                continue;
            }

            if (length >= FewestDays)
            {
                runs.Add(days[i - length].Start..days[i - 1].End);
            }

            length = 0;
        }

        return runs;
    }

    /// <summary>
    /// Days without a car to charge are low too, but they have the rest of the home's life. An absence lacks, for some
    /// hours of the day, load that nearly every other day has.
    /// </summary>
    private static bool LacksDailyLife(LoadWindow window, Range run, double[] quietDay)
    {
        var during = HourlyQuantile.Of(window, run, 0.5);
        return during.Zip(quietDay).Count(hour => hour.First < MostLoad * hour.Second) >= FewestHoursLacking;
    }

    private static bool ComesWithWeather(LoadWindow window, Range run)
    {
        var start = run.Start.Value;
        var end = run.End.Value;
        var during = window.MeanTemperature(run);
        var before = window.MeanTemperature(Math.Max(0, start - 72)..start);
        var after = window.MeanTemperature(end..(end + 72));
        var wasWarmer = during - Math.Max(before, after) > MostWarming;
        var wasCooler = Math.Min(before, after) - during > MostWarming;
        return wasWarmer || wasCooler;
    }

    /// <summary>Adds the empty hours of the days of leaving and of coming back.</summary>
    private static Range Extend(LoadWindow window, Range run)
    {
        var ceiling = Ceiling(window, run);
        bool IsActive(int i) => window.Kwh[i] > ceiling[window.Hours[i].Hour];

        var start = run.Start.Value;
        while (start > run.Start.Value - 24 && !IsActive(start - 1))
        {
            start--;
        }

        var end = run.End.Value;
        while (end < window.Length && !IsActive(end))
        {
            end++;
        }

        return start..end;
    }

    /// <summary>By hour of day, the load above which somebody is taken to be at home.</summary>
    private static double[] Ceiling(LoadWindow window, Range absence)
    {
        var empty = HourlyQuantile.Of(window, absence, 0.5);
        var margin = 0.2 * window.Mean(0, absence.Start.Value);
        return Array.ConvertAll(empty, kwh => kwh + margin);
    }

    private static bool HasReturned(LoadWindow window, LoadWindow atHome, Range absence)
    {
        var end = absence.End.Value;
        var ceiling = Ceiling(window, absence);
        var since = Enumerable.Range(end, window.Length - end).Where(i => !double.IsNaN(window.Kwh[i])).ToArray();
        if (since.Count(i => window.Kwh[i] > ceiling[window.Hours[i].Hour]) < FewestActiveHours)
        {
            return false;
        }

        var empty = HourlyQuantile.Of(window, absence, 0.5);
        var usual = DailyProfile.Fit(atHome, 0, end);
        var usualActivity = since.Average(i => Math.Max(0, usual.At(window.Hours[i]) - empty[window.Hours[i].Hour]));
        return Activity(window, end..window.Length, empty) >= LeastActivityOnReturn * usualActivity;
    }

    /// <summary>The mean load above a level that is given by hour of day.</summary>
    private static double Activity(LoadWindow window, Range hours, double[] standby)
    {
        var sum = 0.0;
        for (var i = hours.Start.Value; i < hours.End.Value; i++)
        {
            sum += double.MaxNumber(0, window.Kwh[i] - standby[window.Hours[i].Hour]);
        }

        return sum / window.CountObserved(hours.Start.Value, hours.End.Value);
    }

    private readonly record struct Day(int Start, int End, bool IsWorkingDay);
}
