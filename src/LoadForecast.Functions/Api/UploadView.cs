using LoadForecast.Formats;
using LoadForecast.Storage.Uploads;

namespace LoadForecast.Functions.Api;

/// <summary>An upload as the API shows it. The counts are null until the file has been stored.</summary>
internal sealed record UploadView(
    string Id,
    string Name,
    UploadKind Kind,
    UploadState State,
    DateTimeOffset ReceivedAt,
    long Bytes,
    string? Format,
    int? Meters,
    long? Readings,
    long? Rows,
    double? ImportKwh,
    double? ExportKwh,
    DateTimeOffset? FirstStart,
    DateTimeOffset? LastStart,
    string[]? FirstMeterIds,
    FileWarning[] Warnings,
    UploadNote? Reason
)
{
    public static UploadView Of(UploadRecord upload)
    {
        var summary = upload.Summary;
        return new UploadView(
            upload.Id,
            upload.Name,
            upload.Kind,
            upload.State,
            upload.ReceivedAt,
            upload.Bytes,
            summary?.Format,
            summary?.Meters,
            Readings: upload.Kind == UploadKind.Readings ? summary?.Rows : null,
            summary?.Rows,
            summary?.ImportKwh,
            summary?.ExportKwh,
            ApiJson.Time(summary?.FirstStart),
            ApiJson.Time(summary?.LastStart),
            summary?.SomeMeterIds,
            Array.ConvertAll(upload.Warnings, warning => new FileWarning(warning.Code, warning.Message)),
            upload.Reason
        );
    }
}
