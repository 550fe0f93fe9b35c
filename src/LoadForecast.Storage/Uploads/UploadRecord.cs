namespace LoadForecast.Storage.Uploads;

/// <summary>What a file holds; in lower case, also its folder in the inbox. The names are stored.</summary>
internal enum UploadKind
{
    Readings,
    Meters,
    Weather,
    Events,
    Network,
    Inputs,
    Enrolments,
}

internal enum UploadState
{
    Pending,
    Ingested,

    /// <summary>The file is at fault, and changed nothing.</summary>
    Rejected,

    /// <summary>The service is at fault; a retry takes the file up again.</summary>
    Failed,
}

/// <summary>A warning about a file, or the reason that it was not taken.</summary>
internal sealed record UploadNote(
    string Code,
    string Message,
    long? Line = null,
    string? Column = null,
    string? Found = null,
    string? Expected = null
);

/// <summary>What was understood of a file.</summary>
/// <param name="Rows">Readings, meters, weather rows or events, by the file's kind.</param>
/// <param name="FirstStart">Unix seconds.</param>
internal sealed record UploadSummary(
    string Format,
    long Rows,
    int? Meters = null,
    double? ImportKwh = null,
    double? ExportKwh = null,
    long? FirstStart = null,
    long? LastStart = null,
    string[]? SomeMeterIds = null
)
{
    /// <summary>Of a file whose rows each have a time.</summary>
    public static UploadSummary OfTimes(string format, List<long?> times) =>
        new(format, times.Count, FirstStart: times.Min(), LastStart: times.Max());
}

/// <summary>What has been taken back of an upload. It names no meter, so an erasure leaves it alone.</summary>
/// <param name="ReplacedFrom">The start of the first reading that the upload had replaced, in Unix seconds.</param>
internal sealed record Reversal(DateTimeOffset At, long Readings, long? ReplacedFrom, long? ReplacedTo)
{
    /// <summary>With what an earlier request took back.</summary>
    public Reversal After(Reversal? earlier) =>
        new(
            earlier?.At ?? At,
            Readings + (earlier?.Readings ?? 0),
            new[] { ReplacedFrom, earlier?.ReplacedFrom }.Min(),
            new[] { ReplacedTo, earlier?.ReplacedTo }.Max()
        );
}

/// <summary>One file, from its arrival to its outcome.</summary>
/// <param name="Id">Sorts newer uploads first, to the second.</param>
/// <param name="Blob">The file's name in the inbox.</param>
/// <param name="ReceivedAt">Decides which of two uploads is the later.</param>
/// <param name="Options">The reading options, by their camelCase names.</param>
internal sealed record UploadRecord(
    string Id,
    string Name,
    UploadKind Kind,
    string Blob,
    DateTimeOffset ReceivedAt,
    Dictionary<string, string> Options
)
{
    /// <summary>The blob's snapshot that holds this upload, where the blob's name may be used again.</summary>
    public string? Snapshot { get; init; }

    public long Bytes { get; init; }

    /// <summary>The key that sent it; null for a file put straight into the inbox.</summary>
    public string? KeyId { get; init; }

    /// <summary>The only groups that it may write to, with those below them; null for any.</summary>
    public string[]? Groups { get; init; }

    public UploadState State { get; init; }

    /// <summary>Set once a large file has passed its check, and been cut into so many parts.</summary>
    public int? Parts { get; init; }

    public UploadSummary? Summary { get; init; }

    public UploadNote[] Warnings { get; init; } = [];

    public UploadNote? Reason { get; init; }

    /// <summary>The zone that its meters take if they have none.</summary>
    public string? MetersZone { get; init; }

    /// <summary>Those that hold its readings. Null where that was not noted, and then neither is what it replaced.</summary>
    public int[]? Cohorts { get; init; }

    public Reversal? TakenBack { get; init; }

    /// <summary>Meters that were erased while it was pending, which its outcome must not quote.</summary>
    public string[]? ErasedMeters { get; init; }

    /// <summary>Orders uploads and other changes: the greater is the later.</summary>
    public long Stamp() => ReceivedAt.UtcTicks;

    /// <summary>Whether it says which meters and groups there are, on which the meaning of other files depends.</summary>
    public bool DescribesFleet() => Kind is UploadKind.Meters or UploadKind.Network;

    public UploadRecord Rejected(UploadNote reason) => this with { State = UploadState.Rejected, Reason = reason };
}
