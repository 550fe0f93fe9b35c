using LoadForecast.Functions.Forecasts;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Access;

namespace LoadForecast.Functions.Network;

/// <summary>Groups, the forecasts of their totals, and their risks of overload.</summary>
internal static class NetworkRoutes
{
    public static readonly NumberParameter MinProbability = new(
        "minProbability",
        "Leaves out days that are less likely to overload.",
        0,
        1
    )
    {
        Default = 0,
    };

    public static readonly Route ListGroups = new Route("List groups, with all")
    {
        Scopes = [Scope.Read],
        Parameters = Paging.Parameters,
        Replies = [Reply.Page<Wire.MeterGroup>()],
    }.Lenient();

    public static readonly Route GetGroupForecast = new Route("The forecast of a group's total")
    {
        Details = "The group all holds every meter. CSV on Accept: text/csv.",
        Scopes = [Scope.Read],
        Parameters = ForecastRoutes.GetForecast.Parameters,
        Replies = [Reply.Ok<Wire.GroupForecast>(ForecastRoutes.Csv("group", "north")) with { HasETag = true }],
    }.Lenient();

    public static readonly Route GetGroupRisk = new Route("A group's daily peaks, and its risk of overload")
    {
        Details = "Each local day that the forecast reaches the end of.",
        Scopes = [Scope.Read],
        Replies = [Reply.Ok<Wire.GroupRisk>()],
    }.Lenient();

    public static readonly Route ListRisks = new Route(
        "The days of the groups that have a capacity, the likeliest overload first"
    )
    {
        Scopes = [Scope.Read],
        Parameters = [MinProbability, .. Paging.Parameters],
        Replies = [Reply.Page<Wire.Risk>()],
    }.Lenient();
}
