using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Reconciliation;

/// <summary>What a group's mean for its next 24 hours was blended from, in kWh.</summary>
/// <param name="Summed">The sum of the members' means.</param>
/// <param name="Blended">The group's own mean.</param>
/// <param name="Width">The mean width of its interval before calibration, as a share of the load.</param>
/// <param name="WeekKwh">The total of the week before, by which a later change of members shows.</param>
internal sealed record BlendedDay(float[] Summed, float[] Direct, float[] Blended, float Width, float WeekKwh)
{
    public const int Hours = 24;
}

/// <summary>What is still needed of a group's forecast from one origin.</summary>
/// <param name="Origin">In Unix seconds.</param>
/// <param name="Members">How many meters were in its total.</param>
/// <param name="Served">Its first hours as they were served, up to the origin of the forecast that replaced it.</param>
/// <param name="Day">Kept for one forecast a day, from which the <see cref="TrackRecord"/> learns.</param>
internal sealed record PastForecast(long Origin, int Members, Estimate[] Served, BlendedDay? Day)
{
    public long FirstHour => UtcHours.Of(Origin);
}

/// <summary>
/// A group's record of its recent forecasts, which each forecast hands on to the next. The blend is calibrated on it,
/// and the last week is shown beside it.
/// </summary>
/// <param name="All">In order of origin.</param>
internal sealed record PastForecasts(PastForecast[] All)
{
    private const int MostDays = 15;
    private const int LongestAgeHours = 28 * 24;

    public static PastForecasts None { get; } = new([]);

    /// <summary>The record as a new forecast finds it: with what has been served since, and without the old.</summary>
    /// <param name="earlier">The forecast that is replaced, as it was served.</param>
    /// <param name="origin">Of the new forecast, in Unix seconds.</param>
    public static PastForecasts Before(long origin, GroupForecast? earlier)
    {
        var all = earlier?.Past.All ?? [];
        if (earlier?.Forecast is { } served)
        {
            var day = Array.Find(all, past => past.Origin == served.Origin)?.Day;
            var replaced = new PastForecast(served.Origin, earlier.Members.Summed(), served.Hours, day);
            all = [.. all.Where(past => past.Origin < served.Origin), replaced];
        }

        var finished = all.Where(past => past.FirstHour < UtcHours.Of(origin)).Select(past => Trimmed(past, origin));
        return new PastForecasts([.. finished.Where(past => past.Served.Length > 0 || past.Day is not null)]);
    }

    /// <summary>With a new forecast's first day, unless the last one that was kept is still running.</summary>
    public PastForecasts With(long origin, int members, BlendedDay? day)
    {
        var days = Array.FindAll(All, past => past.Day is not null);
        var isRunning = days is [.., var last] && last.FirstHour + BlendedDay.Hours > UtcHours.Of(origin);
        if (day is null || isRunning)
        {
            return this;
        }

        var firstKept = days.Length < MostDays ? long.MinValue : days[^(MostDays - 1)].Origin;
        var kept = All.Select(past => past.Origin < firstKept ? past with { Day = null } : past);
        return new PastForecasts([.. kept, new PastForecast(origin, members, [], day)]);
    }

    /// <summary>
    /// By each hour's start, the forecast that stood before it was read, if that was for these members.
    /// </summary>
    public Dictionary<long, Estimate> ServedFor(MemberCounts members) =>
        All.Where(past => members.IsComparableTo(past.Members))
            .SelectMany(past => past.Served.Select((kwh, lead) => (past.Origin + ((long)lead * UnixTime.Hour), kwh)))
            .DistinctBy(hour => hour.Item1)
            .ToDictionary();

    private static PastForecast Trimmed(PastForecast past, long origin)
    {
        var age = UtcHours.Of(origin) - past.FirstHour;
        var hoursRead = (int)Math.Min(past.Served.Length, age);
        var reachesLastWeek = age - hoursRead < UtcHours.Week;
        return past with
        {
            Served = reachesLastWeek ? past.Served[..hoursRead] : [],
            Day = age <= LongestAgeHours ? past.Day : null,
        };
    }
}
