using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Risk;
using LoadForecast.Core.Network.Tree;

namespace LoadForecast.Functions.Network;

/// <summary>One local day of a group's forecast, with its peak and its risk of overload.</summary>
internal sealed class GroupDay
{
    private readonly ForecastDay _day;
    private readonly Rating _rating;

    private GroupDay(GroupInfo group, string timeZone, long origin, ForecastDay day)
    {
        Group = group;
        TimeZone = timeZone;
        Origin = origin;
        _day = day;
        _rating = group.RatingIn(day.Date.Month);
        Probability = day.Probability(_rating);
    }

    public GroupInfo Group { get; }

    public string TimeZone { get; }

    /// <summary>Of the forecast, in Unix seconds.</summary>
    public long Origin { get; }

    public DateOnly Date => _day.Date;

    /// <summary>In Unix seconds.</summary>
    public long Start => _day.Start;

    /// <summary>In Unix seconds.</summary>
    public long End => _day.End;

    /// <summary>That of its <see cref="Risk"/>.</summary>
    public double? Probability { get; }

    /// <summary>It costs far more than the probability, so it is worked out only for the days that are shown.</summary>
    public DayRisk Risk => field ??= _day.Risk(_rating);

    /// <returns>None for a group without a forecast.</returns>
    public static List<GroupDay> AllOf(GroupForecast forecast, GroupInfo group, Resolution resolution)
    {
        var timeZone = forecast.Clock.Zone().Id;
        return ForecastDay
            .AllOf(forecast, resolution)
            .ConvertAll(day => new GroupDay(group, timeZone, forecast.Forecast!.Origin, day));
    }

    /// <summary>Some days without the hours that ended by an instant, in Unix seconds. Null leaves them whole.</summary>
    public static IEnumerable<GroupDay> From(long? time, IEnumerable<GroupDay> days) =>
        time is { } from ? days.Where(day => day.End > from).Select(day => day.From(from)) : days;

    private GroupDay From(long time)
    {
        var rest = _day.From(time);
        return rest.Start == Start ? this : new GroupDay(Group, TimeZone, Origin, rest);
    }
}
