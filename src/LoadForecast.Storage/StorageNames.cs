namespace LoadForecast.Storage;

/// <summary>Every container, queue and table that the service uses.</summary>
internal static class StorageNames
{
    public const string Inbox = "inbox";
    public const string Models = "models";
    public const string Staging = "staging";

    public const string IngestQueue = "ingest";

    // The names are stored: a queue that was renamed would strand its messages.
    public const string ForecastQueue = "fit";
    public const string TotalsQueue = "pair";
    public const string TrainQueue = "train";
    public const string BackgroundQueue = "background";

    public const string AccessTable = "access";
    public const string AuditTable = "audit";
    public const string CohortsTable = "cohorts";
    public const string DirectoryTable = "directory";
    public const string EventsTable = "events";
    public const string FleetTable = "fleet";
    public const string NotificationsTable = "notifications";
    public const string PlannedTable = "planned";
    public const string UploadsTable = "uploads";
    public const string WeatherTable = "weather";
    public const string WorkTable = "work";

    public static IReadOnlyList<string> Containers { get; } = [Inbox, Models, Staging];

    public static IReadOnlyList<string> WorkQueues { get; } =
    [IngestQueue, ForecastQueue, TotalsQueue, TrainQueue, BackgroundQueue];

    public static IReadOnlyList<string> Queues { get; } = [.. WorkQueues, .. WorkQueues.Select(PoisonOf)];

    public static IReadOnlyList<string> Tables { get; } =
    [
        AccessTable,
        AuditTable,
        CohortsTable,
        DirectoryTable,
        EventsTable,
        FleetTable,
        NotificationsTable,
        PlannedTable,
        UploadsTable,
        WeatherTable,
        WorkTable,
    ];

    /// <summary>The name that Azure Functions gives a queue's poison queue.</summary>
    public static string PoisonOf(string queue) => queue + "-poison";
}
