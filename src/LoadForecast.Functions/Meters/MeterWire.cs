using LoadForecast.Core.Forecasting.Quality;
using LoadForecast.Core.Scoring;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.Meters;

/// <summary>Meters and readings as the API gives them.</summary>
internal static class MeterWire
{
    public static Wire.Meter ToWire(this PlacedMeter placed, MeterSearch search, Caller caller)
    {
        var meter = placed.Record;
        var listed = ListedMeter.Of(placed.Cohort.Number, meter);
        var info = listed.Info;
        return new()
        {
            Id = info.Id,
            Group = info.Group,
            Role = MeterRoles.Of(info),
            Segment = info.Segment,
            TimeZone = info.TimeZone,
            Holidays = info.Holidays,
            Model = info.Model,
            ActiveFrom = ApiJson.Time(info.ActiveFrom),
            ActiveTo = ApiJson.Time(info.ActiveTo),
            Latitude = info.Latitude,
            Longitude = info.Longitude,
            Readings = meter.Months.Sum(month => (long)month.Readings),
            FirstStart = ApiJson.Time(meter.FirstStart()),
            LastEnd = ApiJson.Time(meter.End()),
            Quality = meter.Forecast?.Quality.ToWire(),
            ForecastOrigin = ApiJson.Time(meter.Forecast?.Origin),
            ForecastModel = meter.Forecast?.Model,
            Live = meter.Live?.Errors.ToWire(),
            LiveNet = (meter.Live?.NetErrors ?? meter.Live?.Errors)?.ToWire(),
            LiveExport = meter.Live?.ExportErrors?.ToWire(),
            DriftedAt = ApiJson.Time(meter.Live?.DriftedAt),
            Silent = search.Is(MeterCondition.Silent, listed),
            UnusualUse = search.Is(MeterCondition.Unusual, listed),
            UseRatio = listed.Use.Ratio() is { } ratio ? Math.Round(ratio, 3) : null,
            Moves = caller.IsLimited ? null : MovesOf(info),
        };
    }

    public static Wire.MeterReading ToWire(this Reading reading) =>
        new()
        {
            Start = ApiJson.Time(reading.Start),
            End = ApiJson.Time(reading.End),
            Kwh = reading.ImportKwh,
            ExportKwh = reading.ExportKwh,
            Estimated = reading.IsEstimated,
        };

    /// <returns>Null before any hour has been scored.</returns>
    public static Wire.LiveErrors? ToWire(this ErrorSums sums) =>
        sums.Hours == 0
            ? null
            : new()
            {
                Hours = int.CreateSaturating(sums.Hours),
                MaeKwh = Math.Round(sums.MaeKwh(), 6),
                RelativeError = Math.Round(sums.RelativeError(), 4),
                Coverage = Math.Round(sums.Coverage(), 4),
            };

    private static List<Wire.MeterMove>? MovesOf(MeterInfo meter)
    {
        var moves = meter
            .DatedMoves()
            .Select(stay => new Wire.MeterMove
            {
                At = ApiJson.Time(stay.Since),
                FromGroup = meter.AsOf(stay.Since - 1).Group,
                ToGroup = stay.Group,
            })
            .ToList();
        return moves.Count > 0 ? moves : null;
    }

    private static Wire.MeterQuality ToWire(this DataQuality quality) =>
        new()
        {
            Hours = quality.Hours,
            MissingHours = quality.MissingHours,
            Flags = quality.Flags.ToWire(),
        };
}
