using System.Text.Json;
using System.Text.Json.Serialization;

namespace LoadForecast.Client;

/// <summary>Something that was assumed, or that needs attention.</summary>
public sealed record Note
{
    /// <summary>Stable, for programs.</summary>
    public required string Code { get; init; }

    /// <summary>For people.</summary>
    public required string Message { get; init; }
}

/// <summary>The answer to a health check.</summary>
/// <example>{"status": "ok"}</example>
public sealed record Health
{
    /// <summary>Always ok.</summary>
    [Choices("ok")]
    public required string Status { get; init; }
}

/// <summary>The counts of the fleet, and the state of the service's work.</summary>
/// <example>
/// {"meters": 36, "forecasts": 36, "pending": 0, "failed": 0, "flagged": 1, "live": {"hours": 336, "maeKwh": 0.14,
/// "relativeError": 0.31, "coverage": 0.81}, "failures": [], "training": {"state": "training", "model": "boosted",
/// "progress": 0.4, "serving": [], "notPromoted": []}}
/// </example>
public sealed record ServiceStatus
{
    /// <summary>The fetched weather. Null if none is fetched, and for a limited key.</summary>
    public WeatherStatus? Weather { get; init; }

    /// <summary>The number of meters.</summary>
    public required int Meters { get; init; }

    /// <summary>The number of meters that have a forecast.</summary>
    public required int Forecasts { get; init; }

    /// <summary>
    /// 0 only when every accepted upload has reached its forecasts and pairings. At most 1 for a limited key.
    /// </summary>
    public required int Pending { get; init; }

    /// <summary>Work that was given up on.</summary>
    public required int Failed { get; init; }

    /// <summary>Meters whose data has a quality flag.</summary>
    public required int Flagged { get; init; }

    /// <summary>The recent errors of the forecasts of import; null until some can be scored.</summary>
    public LiveErrors? Live { get; init; }

    /// <summary>The first 50.</summary>
    public required IReadOnlyList<FailedWork> Failures { get; init; }

    /// <summary>Null for a limited key.</summary>
    public TrainingStatus? Training { get; init; }
}

/// <summary>A piece of work that was given up.</summary>
public sealed record FailedWork
{
    /// <summary>One of ingest, fit, pair, totals, train, retention, report, notify or weather.</summary>
    [Choices("ingest", "fit", "pair", "totals", "train", "retention", "report", "notify", "weather")]
    public required string Stage { get; init; }

    /// <summary>An upload's id, with a part's number if the file is large, or a cohort's number.</summary>
    public required string Subject { get; init; }

    /// <summary>The cause, for people.</summary>
    public string? Reason { get; init; }
}

/// <summary>The state of the pooled models.</summary>
public sealed record TrainingStatus
{
    /// <summary>One of idle, queued, training or failed.</summary>
    [Choices("idle", "queued", "training", "failed")]
    public required string State { get; init; }

    /// <summary>The model's name.</summary>
    public string? Model { get; init; }

    /// <summary>The share that is done, from 0 to 1.</summary>
    public double? Progress { get; init; }

    /// <summary>The pooled models that are in use.</summary>
    public required IReadOnlyList<PooledModel> Serving { get; init; }

    /// <summary>Validated worse than those that serve.</summary>
    public required IReadOnlyList<PooledModel> NotPromoted { get; init; }
}

/// <summary>The state of the weather that the service fetches.</summary>
public sealed record WeatherStatus
{
    /// <summary>The points of the grid that weather is fetched for.</summary>
    public required int Places { get; init; }

    /// <summary>Those that lack their first forecast, or some of their history.</summary>
    public required int Incomplete { get; init; }

    /// <summary>The last fetch at the place where it is longest ago.</summary>
    public DateTimeOffset? FetchedAt { get; init; }

    /// <summary>The hours since that fetch.</summary>
    public double? AgeHours { get; init; }

    /// <summary>Why the last call failed; null if it did not.</summary>
    public string? Failure { get; init; }
}

/// <summary>One version of a model that is trained on many meters.</summary>
public sealed record PooledModel
{
    /// <summary>Its name.</summary>
    public required string Name { get; init; }

    /// <summary>The set of similar households.</summary>
    public string? Segment { get; init; }

    /// <summary>The version.</summary>
    public required int Version { get; init; }

    /// <summary>The meters that it was trained on.</summary>
    public required int Meters { get; init; }

    /// <summary>When it was trained.</summary>
    public DateTimeOffset? TrainedAt { get; init; }

    /// <summary>Its pinball loss on a held-back week.</summary>
    public double? Score { get; init; }

    /// <summary>That of the version before it.</summary>
    public double? ScoreToBeat { get; init; }
}

/// <summary>What a retry of failed work took up.</summary>
/// <example>{"retried": 2}</example>
public sealed record RetryResult
{
    /// <summary>The number of pieces of work.</summary>
    public required int Retried { get; init; }
}

/// <summary>What an instance has used. Of the instance that answers, since it started.</summary>
/// <example>
/// {"version": "1.0.0", "formatVersion": 1, "cpuSeconds": 12.5, "peakMemoryBytes": 310000000,
/// "storageRequests": {"table": 812, "queue": 40}}
/// </example>
public sealed record ServiceDiagnostics
{
    /// <summary>The version.</summary>
    public required string Version { get; init; }

    /// <summary>The version of the stored data's format.</summary>
    public required int FormatVersion { get; init; }

    /// <summary>The processor time.</summary>
    public required double CpuSeconds { get; init; }

    /// <summary>The most memory in use at once.</summary>
    public required long PeakMemoryBytes { get; init; }

    /// <summary>The number of requests, by storage service.</summary>
    public required IReadOnlyDictionary<string, long> StorageRequests { get; init; }
}

/// <summary>Something that happened. A CloudEvent 1.0.</summary>
/// <example>
/// {"specversion": "1.0", "id": "5f0c1b7e52a9d3006a4548104f1c0b7e", "source": "/loadforecast",
/// "type": "loadforecast.forecast.renewed", "subject": "groups", "time": "2026-07-01T17:04:10Z",
/// "datacontenttype": "application/json", "sequence": "0000000000000042", "data": {"items": [{"groupId": "north",
/// "origin": "2026-07-01T17:00:00Z"}]}}
/// </example>
public sealed record Notification
{
    /// <summary>The version of CloudEvents.</summary>
    [JsonPropertyName("specversion")]
    public required string SpecVersion { get; init; }

    /// <summary>Its id.</summary>
    public required string Id { get; init; }

    /// <summary>The service that raised it.</summary>
    public required string Source { get; init; }

    /// <summary>Such as loadforecast.upload.rejected.</summary>
    public required string Type { get; init; }

    /// <summary>What it is about.</summary>
    public required string Subject { get; init; }

    /// <summary>When it happened.</summary>
    public required DateTimeOffset Time { get; init; }

    /// <summary>The media type of its data.</summary>
    [JsonPropertyName("datacontenttype")]
    public required string DataContentType { get; init; }

    /// <summary>As a cursor, it lists the notifications after this one.</summary>
    public required string Sequence { get; init; }

    /// <summary>It depends on the type.</summary>
    public required JsonElement Data { get; init; }
}
