using LoadForecast.Core.Forecasting.Quality;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.Api;

/// <summary>A meter as the API shows it.</summary>
/// <param name="Model">The model that is pinned for it, if any.</param>
/// <param name="Readings">The intervals that have an import.</param>
/// <param name="Quality">Null until its readings have been through the pipeline.</param>
/// <param name="ForecastModel">The model that made its forecast.</param>
/// <param name="DriftedAt">When its readings were last found to have left their forecast.</param>
internal sealed record MeterView(
    string Id,
    string? Group,
    string? Segment,
    string? TimeZone,
    string? Holidays,
    string? Model,
    DateTimeOffset? ActiveFrom,
    DateTimeOffset? ActiveTo,
    double? Latitude,
    double? Longitude,
    long Readings,
    DateTimeOffset? FirstStart,
    DateTimeOffset? LastEnd,
    DataQuality? Quality,
    DateTimeOffset? ForecastOrigin,
    string? ForecastModel,
    LiveView? Live,
    LiveView? LiveNet,
    LiveView? LiveExport,
    DateTimeOffset? DriftedAt
)
{
    public static MeterView Of(MeterRecord meter)
    {
        var info = meter.Info();
        return new MeterView(
            info.Id,
            info.Group,
            info.Segment,
            info.TimeZone,
            info.Holidays,
            info.Model,
            ApiJson.Time(info.ActiveFrom),
            ApiJson.Time(info.ActiveTo),
            info.Latitude,
            info.Longitude,
            meter.Months.Sum(month => (long)month.Readings),
            ApiJson.Time(meter.FirstStart()),
            ApiJson.Time(meter.End()),
            meter.Forecast?.Quality,
            ApiJson.Time(meter.Forecast?.Origin),
            meter.Forecast?.Model,
            LiveView.Of(meter.Live?.Errors ?? default),
            LiveView.Of(meter.Live?.NetErrors ?? meter.Live?.Errors ?? default),
            LiveView.Of(meter.Live?.ExportErrors ?? default),
            ApiJson.Time(meter.Live?.DriftedAt)
        );
    }
}
