using LoadForecast.Core.LongTerm;
using LoadForecast.Functions.Forecasts;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Access;

namespace LoadForecast.Functions.LongTerm;

/// <summary>The months ahead, the ranking of the coming season, and scenarios.</summary>
internal static class LongTermRoutes
{
    public static readonly WholeParameter MonthCount = new(
        "months",
        "How many months, the present one included.",
        1,
        Months.Most
    )
    {
        Default = Months.Usual,
    };

    public static readonly TextParameter Season = new("season", "By default the first with at least 90 days to come.")
    {
        Choices = [Months.Winter, Months.Summer],
    };

    public static readonly Route GetMeterLongTerm = new("A meter's energy and peak in each month ahead")
    {
        Details = "It is worked out on request, which takes some seconds, and kept until its inputs change much.",
        Scopes = [Scope.Read],
        Audience = Audience.Everyone,
        Parameters = [MonthCount, ForecastQuery.QuantityParameter],
        Replies = [Reply.Ok<Wire.LongTermForecast>()],
    };

    public static readonly Route GetGroupLongTerm = new("A group's energy, peak and risk in each month ahead")
    {
        Details = GetMeterLongTerm.Details,
        Scopes = [Scope.Read],
        Parameters = GetMeterLongTerm.Parameters,
        Replies = GetMeterLongTerm.Replies,
    };

    public static readonly Route ListSeasonRisks = new(
        "The groups that have a capacity, by the coming season's risk and then its headroom"
    )
    {
        Details =
            "Asking starts the work in the background. Ask again while any is pending. Those whose risk is unknown come last.",
        Scopes = [Scope.Read],
        Parameters = [Season, .. Paging.Parameters],
        Replies = [Reply.Page<Wire.SeasonRisk>()],
    };

    public static readonly Route CreateScenario = new("A group's months ahead under stated changes")
    {
        Details = "It is not stored, and alters no forecast.",
        Scopes = [Scope.Read],
        Body = Content.Json<Wire.NewScenario>(),
        Replies = [Reply.Ok<Wire.ScenarioForecast>()],
        Refusals = [404, 422],
    };
}
