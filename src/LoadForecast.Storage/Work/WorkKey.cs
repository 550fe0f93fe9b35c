using System.Globalization;

namespace LoadForecast.Storage.Work;

/// <summary>The stages, upstream first. The numbers are stored.</summary>
internal enum WorkKind
{
    Ingest = 1,
    Fit = 2,
    Pair = 3,
    Totals = 4,
    Train = 5,
}

/// <summary>Names a piece of work. It says what to bring up to date, never with what, so repeating or reordering it is harmless.</summary>
/// <param name="Subject">An upload's id, a cohort's number, or empty for the whole fleet.</param>
internal sealed record WorkKey(WorkKind Kind, string Subject)
{
    public static WorkKey Totals { get; } = new(WorkKind.Totals, "");

    public static WorkKey Train { get; } = new(WorkKind.Train, "");

    public static WorkKey Ingest(string uploadId) => new(WorkKind.Ingest, uploadId);

    public static WorkKey Fit(int cohort) => new(WorkKind.Fit, cohort.ToString(CultureInfo.InvariantCulture));

    public static WorkKey Pair(int cohort) => new(WorkKind.Pair, cohort.ToString(CultureInfo.InvariantCulture));

    public int Cohort() => int.Parse(Subject, CultureInfo.InvariantCulture);

    /// <summary>Sorts upstream work first, so that one pass over the ledger cannot miss work that moves downstream meanwhile.</summary>
    public string RowKey() => $"{(int)Kind}-{Subject}";

    public string Queue() =>
        Kind switch
        {
            WorkKind.Ingest => StorageNames.IngestQueue,
            WorkKind.Fit => StorageNames.FitQueue,
            WorkKind.Train => StorageNames.TrainQueue,
            _ => StorageNames.PairQueue,
        };
}
