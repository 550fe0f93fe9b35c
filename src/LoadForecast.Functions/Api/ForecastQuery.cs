using System.Text.Json.Serialization;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Functions.Api;

/// <summary>
/// One period of a forecast. Forecasts are stored as float32, and are written with the digits that it holds.
/// </summary>
internal readonly record struct ForecastPoint(
    DateTimeOffset Start,
    DateTimeOffset End,
    float MeanKwh,
    float P10Kwh,
    float P50Kwh,
    float P90Kwh
)
{
    /// <summary>The quantiles that were asked for, by <see cref="QuantileLevel.Key"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Dictionary<string, float>? QuantilesKwh { get; init; }
}

/// <summary>The part of a stored forecast that a request asks for.</summary>
/// <param name="From">In Unix seconds; null for the forecast's origin.</param>
internal sealed record ForecastQuery(
    int Hours,
    long? From,
    Resolution Resolution,
    QuantileLevel[] Quantiles,
    Quantity Quantity
)
{
    /// <summary>The quantiles that get a column of their own, after the standard ones.</summary>
    public QuantileLevel[] FurtherColumns => QuantileLevel.BeyondStandard(Quantiles);

    public static ForecastQuery Of(ApiCall call, int defaultHours = 24) =>
        new(
            call.Number("hours", 1, Forecaster.MostHours) ?? defaultHours,
            call.Text("from") == "now" ? call.ReceivedAt.ToUnixTimeSeconds() : call.Time("from"),
            ResolutionOf(call),
            QuantilesOf(call),
            call.Choice<Quantity>("quantity") ?? Quantity.Import
        );

    /// <summary>The asked hours that the forecast has, which may be none, at the resolution.</summary>
    public List<ForecastPoint> PointsOf(MeterForecast forecast, LocalCalendar calendar)
    {
        var first = (long)Math.Floor(((From ?? forecast.Origin) - forecast.Origin) / (double)UnixTime.Hour);
        var from = (int)Math.Clamp(first, 0, forecast.Hours.Length);
        var to = (int)Math.Clamp(first + Hours, 0, forecast.Hours.Length);
        return from == to
            ? []
            : ForecastPeriods.Of(forecast.As(Quantity), Resolution, calendar, from..to).ConvertAll(PointOf);
    }

    /// <summary>
    /// As <see cref="PointsOf"/>, but a request for hours that the forecast does not have ends with a 400.
    /// </summary>
    public List<ForecastPoint> RequirePointsOf(MeterForecast forecast, LocalCalendar calendar) =>
        PointsOf(forecast, calendar) is [_, ..] points
            ? points
            : throw new ApiException(
                400,
                "forecast-out-of-range",
                $"The forecast covers {UnixTime.Format(forecast.Origin)} to "
                    + $"{UnixTime.Format(forecast.StartOf(forecast.Hours.Length))}."
            );

    private static Resolution ResolutionOf(ApiCall call) =>
        Resolutions.ByName.TryGetValue(call.Text("resolution") ?? "hour", out var resolution)
            ? resolution
            : throw ApiException.BadParameter("resolution", $"one of {string.Join(", ", Resolutions.ByName.Keys)}");

    private static QuantileLevel[] QuantilesOf(ApiCall call)
    {
        if (call.Text("quantiles") is not { } text)
        {
            return [];
        }

        return QuantileLevel.ParseList(text) ?? throw ApiException.BadParameter("quantiles", QuantileLevel.ListRule);
    }

    private ForecastPoint PointOf(ForecastPeriod period)
    {
        var kwh = period.Kwh;

        return new ForecastPoint(
            ApiJson.Time(period.Start),
            ApiJson.Time(period.End),
            (float)kwh.Mean,
            (float)kwh.Lower,
            (float)kwh.Median,
            (float)kwh.Upper
        )
        {
            QuantilesKwh =
                Quantiles.Length == 0
                    ? null
                    : Quantiles.ToDictionary(level => level.Key, level => (float)kwh.Quantile(level.Value)),
        };
    }
}
