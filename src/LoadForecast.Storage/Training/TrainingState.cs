using System.Text.Json.Serialization;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Training;

/// <summary>One version of one pooled model.</summary>
/// <param name="Segment">Null for the model of every meter.</param>
/// <param name="Version">The number of the run that trained it.</param>
internal sealed record ModelVersion(string Name, string? Segment, int Version)
{
    /// <summary>The meters that it was trained on.</summary>
    public int Meters { get; init; }

    public DateTimeOffset? TrainedAt { get; init; }

    /// <summary>Its loss on the sample's held-back week.</summary>
    public double? Score { get; init; }

    /// <summary>The loss on the same week of the version that was serving, if one was.</summary>
    public double? ScoreToBeat { get; init; }

    public bool ValidatesNoWorse() => Score is { } score && double.IsFinite(score) && !(score > ScoreToBeat);

    public string BlobName() => $"pooled/{Name}/{(Segment is null ? "all" : RowKeys.Of(Segment))}/{Version}";
}

/// <summary>The fleet as a run of training found it, which tells when the next is due.</summary>
/// <param name="Origin">The end of the fleet's readings, in Unix seconds.</param>
/// <param name="Hours">Its recent hours of readings.</param>
/// <param name="Asked">The models in use that call for pooled ones, and how they are to be trained.</param>
internal sealed record TrainingMark(long Origin, long Hours, string Asked);

/// <summary>The pooled models that serve, and the latest run of training.</summary>
internal sealed record TrainingState
{
    public ModelVersion[] Serving { get; init; } = [];

    /// <summary>Counts the runs.</summary>
    public int Run { get; init; }

    public TrainingMark? Mark { get; init; }

    /// <summary>What the latest run has yet to train, the one in hand first.</summary>
    public ModelVersion[] Waiting { get; init; } = [];

    /// <summary>Of the one in hand, from 0 to 1.</summary>
    public double Progress { get; init; }

    /// <summary>What the latest run has trained, promoted or not.</summary>
    public ModelVersion[] Trained { get; init; } = [];

    /// <summary>Models were promoted, and the cohorts have not been told yet.</summary>
    [JsonPropertyName("refitsOwed")]
    public bool NeedsRefits { get; init; }

    /// <summary>Replaced versions, kept until the next run begins for hosts that are still loading them.</summary>
    public ModelVersion[] Retired { get; init; } = [];

    /// <summary>Ends a run: each model that validates no worse than the version in service replaces it.</summary>
    public TrainingState Promoted()
    {
        ModelVersion[] serving =
        [
            .. Trained.Where(model => model.ValidatesNoWorse()).UnionBy(Serving, model => (model.Name, model.Segment)),
        ];
        return this with
        {
            Serving = serving,
            Retired = [.. Serving.Concat(Trained).Except(serving)],
            NeedsRefits = serving.Except(Serving).Any(),
        };
    }
}
