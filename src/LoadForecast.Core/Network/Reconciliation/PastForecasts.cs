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
    /// <summary>For the same hours; null where none was expected.</summary>
    public Estimate[]? Export { get; init; }

    /// <summary>For the same hours; null where nothing was planned.</summary>
    public PlannedHour[]? Planned { get; init; }

    /// <summary>True for one that was stored without its export and its overrides, which are then not known.</summary>
    public bool IsImportOnly { get; init; }

    public long FirstHour => UtcHours.Of(Origin);

    public MeterForecast AsForecast() =>
        new(Origin, ModelNames.Auto, Served, []) { Export = Export, Planned = Planned };
}

/// <summary>
/// A group's record of its recent forecasts, which each forecast hands on to the next. The blend is calibrated on it,
/// and the last week is charted and scored beside it.
/// </summary>
/// <param name="All">In order of origin.</param>
internal sealed record PastForecasts(PastForecast[] All)
{
    private const int MostDays = 15;
    private const int LongestAgeHours = 28 * 24;

    public static PastForecasts None { get; } = new([]);

    /// <summary>Whether it has the export and the overrides of all its hours.</summary>
    public bool IsWhole() => !Array.Exists(All, past => past.IsImportOnly && past.Served.Length > 0);

    /// <summary>The record as a new forecast finds it: with what has been served since, and without the old.</summary>
    /// <param name="earlier">The forecast that is replaced, as it was served.</param>
    /// <param name="origin">Of the new forecast, in Unix seconds.</param>
    public static PastForecasts Before(long origin, GroupForecast? earlier)
    {
        var all = earlier?.Past.All ?? [];
        if (earlier?.Forecast is { } served)
        {
            var day = Array.Find(all, past => past.Origin == served.Origin)?.Day;
            var replaced = new PastForecast(served.Origin, earlier.Members.Summed(), served.Hours, day)
            {
                Export = served.Export,
                Planned = served.Planned,
            };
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

    /// <summary>The forecasts that were for these members, each with the hours for which it stood.</summary>
    public IEnumerable<MeterForecast> StoodFor(MemberCounts members) =>
        All.Where(past => members.IsComparableTo(past.Members)).Select(past => past.AsForecast());

    /// <summary>The same by each hour's start, as it was served.</summary>
    public Dictionary<long, Estimate> ServedFor(MemberCounts members, Quantity quantity = Quantity.Import) =>
        StoodFor(members)
            .Select(forecast => forecast.AsServed(withEvents: false).As(quantity))
            .SelectMany(forecast => forecast.Hours.Select((kwh, lead) => (Start: forecast.StartOf(lead), Kwh: kwh)))
            .DistinctBy(hour => hour.Start)
            .ToDictionary();

    private static PastForecast Trimmed(PastForecast past, long origin)
    {
        var age = UtcHours.Of(origin) - past.FirstHour;
        var hoursRead = (int)Math.Min(past.Served.Length, age);
        var reachesLastWeek = age - hoursRead < UtcHours.Week;
        var kept = reachesLastWeek ? hoursRead : 0;
        return past with
        {
            Served = past.Served[..kept],
            Export = past.Export?[..kept],
            Planned = past.Planned?[..kept],
            Day = age <= LongestAgeHours ? past.Day : null,
        };
    }
}
