using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Work;

/// <summary>The CloudEvents types that the service publishes.</summary>
internal static class NotificationTypes
{
    public const string UploadIngested = "loadforecast.upload.ingested";
    public const string UploadRejected = "loadforecast.upload.rejected";
    public const string ForecastRenewed = "loadforecast.forecast.renewed";
    public const string RiskRaised = "loadforecast.risk.raised";
    public const string RiskCleared = "loadforecast.risk.cleared";
    public const string ReadingsStopped = "loadforecast.readings.stopped";
    public const string UseUnusual = "loadforecast.use.unusual";
    public const string WorkFailed = "loadforecast.work.failed";
    public const string SettlementFinal = "loadforecast.settlement.final";
    public const string EventCreated = "loadforecast.event.created";
    public const string EventAmended = "loadforecast.event.amended";
    public const string EventCancelled = "loadforecast.event.cancelled";
    public const string EventOptOut = "loadforecast.event.optout";

    /// <summary>Each item of these names an event, and is for those who may see that event.</summary>
    public static bool IsAboutEvents(string type) =>
        type is SettlementFinal or EventCreated or EventAmended or EventCancelled or EventOptOut;
}

/// <summary>It names neither the file nor its meters, since it may leave the service.</summary>
internal sealed record UploadData(
    string UploadId,
    UploadKind Kind,
    UploadState State,
    long? Rows,
    int Warnings,
    string? ReasonCode
);

/// <param name="Origin">Where the group's readings end, and its forecast begins.</param>
internal sealed record GroupData(string GroupId, DateTimeOffset Origin);

/// <param name="Above">How many of its own meters have begun to use far more than their forecast.</param>
internal sealed record UseData(string GroupId, int Above, int Below);

internal sealed record WorkData(WorkKind Stage, string Subject);

internal sealed record SettlementData(string EventId, DateTimeOffset Start, DateTimeOffset End);

internal sealed record EventData(
    string EventId,
    DateTimeOffset Start,
    DateTimeOffset End,
    string? Program = null,
    int Revision = 0
);
