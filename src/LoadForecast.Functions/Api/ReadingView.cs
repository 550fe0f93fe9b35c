using LoadForecast.Core.Series;

namespace LoadForecast.Functions.Api;

internal sealed record ReadingView(DateTimeOffset Start, DateTimeOffset End, double? Kwh, double? ExportKwh)
{
    public static ReadingView Of(Reading reading) =>
        new(
            ApiJson.Time(reading.Start),
            ApiJson.Time(reading.End),
            ApiJson.OrNull(reading.ImportKwh),
            ApiJson.OrNull(reading.ExportKwh)
        );
}
