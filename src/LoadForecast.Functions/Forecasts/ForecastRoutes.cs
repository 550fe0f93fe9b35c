using LoadForecast.Formats.Output;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Meters;
using LoadForecast.Storage.Access;

namespace LoadForecast.Functions.Forecasts;

/// <summary>Meters' forecasts, their models and their errors.</summary>
internal static class ForecastRoutes
{
    public static readonly TimeParameter AsOf = new("asOf", "Gives the forecast that was being served at this time.");

    public static readonly ChoiceParameter<ExportFormat> Format = new(
        "format",
        "By default by the Accept header, else csv."
    );

    public static readonly Route GetForecast = new Route("A meter's forecast")
    {
        Details = "CSV on Accept: text/csv.",
        Scopes = [Scope.Read],
        Audience = Audience.Everyone,
        Parameters = [.. ForecastQuery.ParametersWith(ForecastQuery.DayOfHours), AsOf],
        Replies = [Reply.Ok<Wire.MeterForecast>(Csv("meter_id", "home-001")) with { HasETag = true }],
    }.Lenient();

    public static readonly Route GetModel = new Route("A meter's model, partners and validation errors")
    {
        Scopes = [Scope.Read],
        Audience = Audience.Everyone,
        Replies = [Reply.Ok<Wire.ModelReport>()],
    }.Lenient();

    public static readonly Route ExportForecasts = new Route("Stream every meter's forecast")
    {
        Details = "If storage fails midway, the connection is cut rather than the file ended.",
        Scopes = [Scope.Read],
        Audience = Audience.Everyone,
        Parameters = [MeterRoutes.Group, Format, .. ForecastQuery.ParametersWith(ForecastQuery.AllHours)],
        Replies = [new(200, "The answer.", Csv("meter_id", "home-001"), new(ForecastParquet.ContentType))],
    }.Lenient();

    public static readonly Route GetMeterErrors = new Route("How a meter's forecasts on record turned out")
    {
        Scopes = [Scope.Read],
        Audience = Audience.Everyone,
        Parameters = [ForecastQuery.QuantityParameter],
        Replies = [Reply.Ok<Wire.ForecastErrors>(new Content(Content.Csv))],
    }.Lenient();

    public static readonly Route GetGroupErrors = new Route("How a group's forecasts turned out in the last week")
    {
        Scopes = [Scope.Read],
        Parameters = [ForecastQuery.QuantityParameter],
        Replies = [Reply.Ok<Wire.ForecastErrors>(new Content(Content.Csv))],
    }.Lenient();

    public static readonly Route GetMeterExplanation = new("Why a meter's forecast is what it is")
    {
        Details = "Each mean is split into parts that add up to it.",
        Scopes = [Scope.Read],
        Audience = Audience.Everyone,
        Parameters = GetForecast.Parameters,
        Replies = [Reply.Ok<Wire.Explanation>()],
    };

    public static readonly Route GetGroupExplanation = new("Why a group's forecast is what it is")
    {
        Details = "Each mean is split into parts that add up to it.",
        Scopes = [Scope.Read],
        Parameters = GetForecast.Parameters,
        Replies = [Reply.Ok<Wire.Explanation>()],
    };

    public static readonly Route ListOverrides = new("List overrides, newest first")
    {
        Scopes = [Scope.Read],
        Parameters = Paging.Parameters,
        Replies = [Reply.Page<Wire.ForecastOverride>()],
    };

    public static readonly Route CreateOverride = new("Override a meter's or a group's forecast for a span")
    {
        Details = "It acts on import, and has reached the totals and the risks once nothing is pending.",
        Scopes = [Scope.Operate],
        Body = Content.Json<Wire.NewOverride>(),
        Replies = [Reply.Created<Wire.ForecastOverride>()],
        Refusals = [404, 422],
    };

    public static readonly Route DeleteOverride = new("Withdraw an override")
    {
        Details = "The forecasts on record keep it.",
        Scopes = [Scope.Operate],
        Replies = [Reply.Done],
    };

    public static Content Csv(string idColumn, string id) =>
        new(
            Content.Csv,
            Example: $"{idColumn},origin,timestamp,model,mean_kwh,p10_kwh,p50_kwh,p90_kwh\n"
                + $"{id},2026-07-01T17:00:00Z,2026-07-01T17:00:00Z,auto,0.92,0.41,0.78,1.63\n"
        );
}

internal enum ExportFormat
{
    Csv,
    Parquet,
}
