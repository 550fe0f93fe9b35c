using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Risk;
using LoadForecast.Core.Network.Tree;

namespace LoadForecast.Functions.Network;

/// <summary>One local day of a group's forecast, with its peak and its risk of overload.</summary>
/// <param name="Origin">Of the forecast, in Unix seconds.</param>
internal sealed record GroupDay(GroupInfo Group, string TimeZone, long Origin, DateOnly Date, DayRisk Risk)
{
    /// <summary>Its probability of overload once the called events are counted. Only <see cref="WithAndWithoutEvents"/> sets it.</summary>
    public double? ProbabilityWithEvents { get; private init; }

    /// <summary>The days of ordinary load, each with its <see cref="ProbabilityWithEvents"/>.</summary>
    public static IEnumerable<GroupDay> WithAndWithoutEvents(GroupForecast forecast, GroupTree tree)
    {
        var ordinary = AllOf(forecast.AsServed(withEvents: false), tree, from: null);
        var isAnyPlanned = forecast.Forecast?.Planned is not null;
        var withEvents = isAnyPlanned ? AllOf(forecast.AsServed(withEvents: true), tree, from: null) : ordinary;
        return ordinary.Zip(withEvents, (day, called) => day with { ProbabilityWithEvents = called.Risk.Probability });
    }

    /// <param name="from">Hours that ended by this instant are left out. In Unix seconds.</param>
    /// <returns>None for a group without a forecast.</returns>
    public static List<GroupDay> AllOf(
        GroupForecast forecast,
        GroupTree tree,
        long? from,
        Resolution resolution = Resolution.Hour
    )
    {
        var group = tree.Find(forecast.Id) ?? new GroupInfo(forecast.Id);
        return ForecastDay
            .AllOf(forecast, resolution)
            .FindAll(day => !(day.End <= from))
            .ConvertAll(day => new GroupDay(
                group,
                forecast.Clock.Zone().Id,
                forecast.Forecast!.Origin,
                day.Date,
                day.From(from ?? day.Start).Risk(group.RatingIn(day.Date.Month))
            ));
    }
}
