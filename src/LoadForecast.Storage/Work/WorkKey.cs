using System.Globalization;
using System.Text.Json.Serialization;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Work;

/// <summary>The stages, upstream first. The numbers and the JSON names are stored.</summary>
internal enum WorkKind
{
    Ingest = 1,

    /// <summary>Fits, pairs and forecasts a cohort.</summary>
    [JsonStringEnumMemberName("fit")]
    Forecast = 2,

    /// <summary>No longer given out, but it may still be stored.</summary>
    Pair = 3,
    Totals = 4,
    Train = 5,

    /// <summary>Deletes what is older than the settings allow.</summary>
    Retention = 6,

    /// <summary>Predicts or settles an event that is too large for one request.</summary>
    Report = 7,

    /// <summary>Looks for what must be told, or sends notifications on. Its subject says which.</summary>
    Notify = 8,

    /// <summary>Fetches weather.</summary>
    Weather = 9,

    /// <summary>Works out the months ahead of every rated group, once somebody has asked for their ranking.</summary>
    Outlooks = 10,
}

/// <summary>
/// Names a piece of work. It says what to bring up to date, never with what, so repeating or reordering it is harmless.
/// </summary>
/// <param name="Subject">An upload's id, a cohort's or a branch's number, what is watched, or empty for the whole fleet.</param>
internal sealed record WorkKey(WorkKind Kind, string Subject)
{
    private const int LongestWord = 32;

    public static WorkKey Totals { get; } = new(WorkKind.Totals, "");

    public static WorkKey Retention { get; } = new(WorkKind.Retention, "");

    public static WorkKey Train { get; } = new(WorkKind.Train, "");

    public static WorkKey Weather { get; } = new(WorkKind.Weather, "");

    public static WorkKey Outlooks { get; } = new(WorkKind.Outlooks, "");

    public static WorkKey SendNotifications { get; } = new(WorkKind.Notify, "");

    public static WorkKey WatchReadings { get; } = new(WorkKind.Notify, "readings");

    public static WorkKey WatchSettlements { get; } = new(WorkKind.Notify, "settlements");

    /// <summary>Makes coming events follow their programmes' enrolments.</summary>
    public static WorkKey FollowEnrolments { get; } = new(WorkKind.Notify, "enrolments");

    public static WorkKey PublishToVtn { get; } = new(WorkKind.Notify, "vtn");

    public static WorkKey Ingest(string uploadId) => new(WorkKind.Ingest, uploadId);

    /// <summary>Stores one part of a large upload.</summary>
    public static WorkKey Ingest(string uploadId, int part) => new(WorkKind.Ingest, $"{uploadId}-{part:D6}");

    /// <summary>Deletes a cohort's readings that are past their retention.</summary>
    public static WorkKey CohortRetention(int cohort) => new(WorkKind.Retention, $"{cohort}");

    public static WorkKey Forecast(int cohort) => new(WorkKind.Forecast, cohort.ToString(CultureInfo.InvariantCulture));

    /// <summary>Takes one branch's next step in a round of the totals.</summary>
    public static WorkKey TotalsBranch(int number) =>
        new(WorkKind.Totals, number.ToString(CultureInfo.InvariantCulture));

    /// <summary>Null where the work is to lead the totals' round.</summary>
    public int? Branch() => Subject.Length > 0 ? int.Parse(Subject, CultureInfo.InvariantCulture) : null;

    public string UploadId() => Subject.Split('-')[0];

    /// <summary>Null where the work is a whole upload.</summary>
    public int? Part() => Subject.Split('-') is [_, var part] ? int.Parse(part, CultureInfo.InvariantCulture) : null;

    public static WorkKey Report(string id) => new(WorkKind.Report, id);

    /// <summary>An id, a number, a word or nothing, and so safe in a row's key.</summary>
    public bool HasValidSubject() =>
        RowKeys.IsKey(Subject) || (Subject.Length <= LongestWord && Subject.All(char.IsAsciiLetterLower));

    public int Cohort() => int.Parse(Subject, CultureInfo.InvariantCulture);

    /// <summary>
    /// Sorts upstream work first, so that one pass over the ledger cannot miss work that moves downstream meanwhile.
    /// </summary>
    public string RowKey() => $"{(int)Kind}-{Subject}";

    public string Queue() =>
        Kind switch
        {
            WorkKind.Ingest => StorageNames.IngestQueue,
            WorkKind.Forecast => StorageNames.ForecastQueue,
            WorkKind.Train => StorageNames.TrainQueue,
            WorkKind.Pair or WorkKind.Totals => StorageNames.TotalsQueue,
            _ => StorageNames.BackgroundQueue,
        };
}
