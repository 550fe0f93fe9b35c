using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Risk;
using LoadForecast.Core.Network.Tree;

namespace LoadForecast.Functions.Network;

/// <summary>One coming local day of a group, with its peak and its risk of overload.</summary>
internal sealed record GroupDay(GroupInfo Group, string TimeZone, DateOnly Date, DayRisk Risk)
{
    /// <returns>None for a group without a forecast.</returns>
    public static List<GroupDay> AllOf(GroupForecast forecast, GroupTree tree)
    {
        var group = tree.Find(forecast.Id) ?? new GroupInfo(forecast.Id);
        var days = forecast.Forecast is null ? [] : ForecastDay.AllOf(forecast);
        return days.ConvertAll(day => new GroupDay(
            group,
            forecast.Clock.Zone().Id,
            day.Date,
            day.Risk(group.CapacityKw, group.ExportCapacityKw)
        ));
    }
}
