using System.Text.Json;

namespace LoadForecast.Client;

/// <summary>A file that was sent, and what became of it.</summary>
/// <example>
/// {"id": "fe5c1b0a77e3a41f0c9d22b8", "name": "july.csv", "kind": "readings", "state": "ingested",
/// "receivedAt": "2026-07-01T17:00:00Z", "bytes": 1480, "format": "csv-long", "meters": 1, "readings": 48,
/// "rows": 48, "importKwh": 11.2, "exportKwh": 0, "firstStart": "2026-06-30T17:00:00Z",
/// "lastStart": "2026-07-01T16:30:00Z", "firstMeterIds": ["home-001"], "warnings": [], "reason": null}
/// </example>
public sealed record Upload
{
    /// <summary>Its id.</summary>
    public required string Id { get; init; }

    /// <summary>Its name.</summary>
    public required string Name { get; init; }

    /// <summary>One of readings, meters, weather, events, network, inputs or enrolments.</summary>
    [Choices("readings", "meters", "weather", "events", "network", "inputs", "enrolments")]
    public required string Kind { get; init; }

    /// <summary>
    /// Rejected: the file is at fault, and changed nothing. Failed: the service is, and a retry takes it up again. One
    /// of pending, ingested, rejected or failed.
    /// </summary>
    [Choices("pending", "ingested", "rejected", "failed")]
    public required string State { get; init; }

    /// <summary>When the service took it.</summary>
    public required DateTimeOffset ReceivedAt { get; init; }

    /// <summary>Its size.</summary>
    public required long Bytes { get; init; }

    /// <summary>The format that it was read as, such as csv-long.</summary>
    public string? Format { get; init; }

    /// <summary>The number of meters.</summary>
    public int? Meters { get; init; }

    /// <summary>The number of readings.</summary>
    public long? Readings { get; init; }

    /// <summary>Readings, meters, weather rows or events.</summary>
    public long? Rows { get; init; }

    /// <summary>The total import.</summary>
    public double? ImportKwh { get; init; }

    /// <summary>The energy sent to the grid.</summary>
    public double? ExportKwh { get; init; }

    /// <summary>The start of the first reading.</summary>
    public DateTimeOffset? FirstStart { get; init; }

    /// <summary>The start of the last reading.</summary>
    public DateTimeOffset? LastStart { get; init; }

    /// <summary>The first ten.</summary>
    public IReadOnlyList<string>? FirstMeterIds { get; init; }

    /// <summary>What was assumed or left out.</summary>
    public required IReadOnlyList<Note> Warnings { get; init; }

    /// <summary>Null unless it was rejected or failed.</summary>
    public UploadReason? Reason { get; init; }

    /// <summary>Null unless its readings have been taken back.</summary>
    public TakenBack? TakenBack { get; init; }
}

/// <summary>What has been taken back of an upload in all.</summary>
public sealed record TakenBack
{
    /// <summary>When it was first taken back.</summary>
    public required DateTimeOffset At { get; init; }

    /// <summary>The number of readings that were deleted.</summary>
    public required long Readings { get; init; }

    /// <summary>The start of the first reading that it had replaced; null if it had replaced none.</summary>
    public DateTimeOffset? ReplacedFrom { get; init; }

    /// <summary>The end of the last one.</summary>
    public DateTimeOffset? ReplacedTo { get; init; }
}

/// <summary>What one request took back of an upload.</summary>
/// <example>
/// {"uploadId": "fe5c1b0a77e3a41f0c9d22b8", "meters": 1, "readings": 48, "replaced": [{"meterId": "home-001",
/// "start": "2026-06-30T17:00:00Z", "end": "2026-07-01T00:00:00Z"}], "notes": []}
/// </example>
public sealed record UploadTakeBack
{
    /// <summary>The upload's id.</summary>
    public required string UploadId { get; init; }

    /// <summary>The number of meters that lost readings.</summary>
    public required int Meters { get; init; }

    /// <summary>The number of readings that were deleted.</summary>
    public required long Readings { get; init; }

    /// <summary>Where it had replaced other readings. Send those again.</summary>
    public required IReadOnlyList<ReplacedSpan> Replaced { get; init; }

    /// <summary>Why that list may lack some.</summary>
    public required IReadOnlyList<Note> Notes { get; init; }
}

/// <summary>A span in which an upload had replaced a meter's readings.</summary>
public sealed record ReplacedSpan
{
    /// <summary>The meter.</summary>
    public required string MeterId { get; init; }

    /// <summary>Included.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }
}

/// <summary>The stored readings that a file would replace.</summary>
public sealed record Replacement
{
    /// <summary>The number of meters that have some.</summary>
    public required int Meters { get; init; }

    /// <summary>The number of readings.</summary>
    public required long Readings { get; init; }

    /// <summary>How many of them would get other values.</summary>
    public required long Changed { get; init; }

    /// <summary>The start of the first; null if there are none.</summary>
    public DateTimeOffset? Start { get; init; }

    /// <summary>The end of the last.</summary>
    public DateTimeOffset? End { get; init; }

    /// <summary>The first ten of those meters.</summary>
    public required IReadOnlyList<string> FirstMeterIds { get; init; }
}

/// <summary>Why a file was rejected, or failed.</summary>
public sealed record UploadReason
{
    /// <summary>Stable, for programs.</summary>
    public required string Code { get; init; }

    /// <summary>For people.</summary>
    public required string Message { get; init; }

    /// <summary>The file's line, from 1.</summary>
    public long? Line { get; init; }

    /// <summary>The column's header.</summary>
    public string? Column { get; init; }

    /// <summary>What the file has there.</summary>
    public string? Found { get; init; }

    /// <summary>What it should have.</summary>
    public string? Expected { get; init; }
}

/// <summary>How a file would be read. Only a file of readings has totals and points.</summary>
public sealed record UploadPreview
{
    /// <summary>The format that it was read as, such as csv-long.</summary>
    public required string Format { get; init; }

    /// <summary>The number of meters.</summary>
    public required int Meters { get; init; }

    /// <summary>The number of readings, or of rows in a file of another kind.</summary>
    public required long Readings { get; init; }

    /// <summary>The total import.</summary>
    public required double ImportKwh { get; init; }

    /// <summary>The energy sent to the grid.</summary>
    public required double ExportKwh { get; init; }

    /// <summary>The start of the first reading.</summary>
    public DateTimeOffset? FirstStart { get; init; }

    /// <summary>The start of the last reading.</summary>
    public DateTimeOffset? LastStart { get; init; }

    /// <summary>The first ten.</summary>
    public required IReadOnlyList<string> FirstMeterIds { get; init; }

    /// <summary>What was assumed or left out.</summary>
    public required IReadOnlyList<Note> Warnings { get; init; }

    /// <summary>The first three days of the first meter.</summary>
    public required IReadOnlyList<MeterReading> Points { get; init; }

    /// <summary>
    /// The layout that was guessed, as a mapping. Null for a standard format, or where a mapping was used.
    /// </summary>
    public JsonElement? Mapping { get; init; }

    /// <summary>Why that mapping needs correcting, if it does.</summary>
    public string? MappingWarning { get; init; }

    /// <summary>Null for a file of another kind than readings, and for a caller without the scope read.</summary>
    public Replacement? Replaces { get; init; }
}

/// <summary>A mapping that uploads can name.</summary>
public sealed record StoredMapping
{
    /// <summary>Its name.</summary>
    public required string Id { get; init; }

    /// <summary>When it was last stored.</summary>
    public required DateTimeOffset UpdatedAt { get; init; }
}
