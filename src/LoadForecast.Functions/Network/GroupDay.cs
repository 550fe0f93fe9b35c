using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Risk;
using LoadForecast.Core.Network.Tree;

namespace LoadForecast.Functions.Network;

/// <summary>One local day of a group's forecast, with its peak and its risk of overload.</summary>
/// <param name="Origin">Of the forecast, in Unix seconds.</param>
internal sealed record GroupDay(GroupInfo Group, string TimeZone, long Origin, DateOnly Date, DayRisk Risk)
{
    /// <param name="from">Hours that ended by this instant are left out. In Unix seconds.</param>
    /// <returns>None for a group without a forecast.</returns>
    public static List<GroupDay> AllOf(GroupForecast forecast, GroupTree tree, long? from)
    {
        var group = tree.Find(forecast.Id) ?? new GroupInfo(forecast.Id);
        return ForecastDay
            .AllOf(forecast)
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
