using LoadForecast.Core.Models;
using LoadForecast.Functions.Forecasts;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Meters;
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

    public static readonly TimeParameter From = new("from", "Leaves out the days and hours that ended by this time.")
    {
        TakesNow = true,
    };

    public static readonly ChoiceParameter<Resolution> RiskResolution = new(
        "resolution",
        "The interval whose mean load is held against the rating. A group with coarser readings is judged on theirs."
    )
    {
        Default = Resolution.Hour,
        Choices = [Resolution.FiveMinutes, Resolution.FifteenMinutes, Resolution.ThirtyMinutes, Resolution.Hour],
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
        Details = "Each local day that the forecast reaches the end of. CSV on Accept: text/csv.",
        Scopes = [Scope.Read],
        Parameters = [From, RiskResolution, ForecastQuery.WithEventsParameter],
        Replies = [Reply.Ok<Wire.GroupRisk>(new Content(Content.Csv))],
    }.Lenient();

    public static readonly Route ListRisks = new Route(
        "The days of the groups that have a capacity, the likeliest overload first"
    )
    {
        Details =
            "CSV on Accept: text/csv, with every day and no pages. Groups without a forecast are in risks/unknown.",
        Scopes = [Scope.Read],
        Parameters = [MinProbability, From, RiskResolution, ForecastQuery.WithEventsParameter, .. Paging.Parameters],
        Replies = [Reply.Ok<Wire.Page<Wire.Risk>>(new Content(Content.Csv))],
    }.Lenient();

    public static readonly Route ListUnknownRisks = new("The groups that have a capacity, but whose risk is unknown")
    {
        Details = "They have no forecast, or one that ends before from.",
        Scopes = [Scope.Read],
        Parameters = [From, .. Paging.Parameters],
        Replies = [Reply.Page<Wire.UnknownRisk>()],
    };

    public static readonly Route GetGroupReadings = new("A group's past load, by the hour")
    {
        Details =
            "The sums of its head meters' readings, or else its present members'; by default those of the last week. CSV on Accept: text/csv.",
        Scopes = [Scope.Read],
        Parameters = [MeterRoutes.From, MeterRoutes.To],
        Replies = [Reply.Ok<Wire.GroupReadings>(new Content(Content.Csv))],
        Refusals = [422],
    };
}
