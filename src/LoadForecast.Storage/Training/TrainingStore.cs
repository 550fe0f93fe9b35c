using Azure;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Training;

/// <summary>The state of training in a row, and pooled models and their checkpoints in blobs.</summary>
internal sealed class TrainingStore(StorageAccount account, ModelsContainer blobs)
{
    private const string Training = "training";

    private readonly RowTable _table = account.Table(StorageNames.FleetTable);

    public async Task<TrainingState> StateAsync(CancellationToken cancel) =>
        await _table.FindAsync<TrainingState>(Training, Training, cancel) ?? new TrainingState();

    /// <returns>
    /// False if the state is no longer <paramref name="before"/>, because another worker has moved it on.
    /// </returns>
    public async Task<bool> TryReplaceAsync(TrainingState before, TrainingState after, CancellationToken cancel)
    {
        var expected = Document.Encode(before);
        var stored = await _table.UpdateAsync<TrainingState>(
            Training,
            Training,
            found => Document.Encode(found ?? new TrainingState()).AsSpan().SequenceEqual(expected) ? after : found,
            cancel
        );
        return ReferenceEquals(stored, after);
    }

    public async Task<PooledModel> ModelAsync(ModelVersion version, CancellationToken cancel) =>
        PooledModel.FromBytes(
            await blobs.ReadAsync(version.BlobName(), cancel)
                ?? throw new InvalidDataException(
                    $"Version {version.Version} of the pooled model {version.Name} is missing from storage."
                )
        );

    public Task SaveModelAsync(ModelVersion version, byte[] model, CancellationToken cancel) =>
        blobs.TryWriteAsync(version.BlobName(), model, ETag.All, cancel);

    public Task DeleteModelAsync(ModelVersion version, CancellationToken cancel) =>
        blobs.DeleteAsync(version.BlobName(), cancel);

    public Task<byte[]?> CheckpointAsync(ModelVersion version, CancellationToken cancel) =>
        blobs.ReadAsync(CheckpointName(version), cancel);

    public Task SaveCheckpointAsync(ModelVersion version, byte[] checkpoint, CancellationToken cancel) =>
        blobs.TryWriteAsync(CheckpointName(version), checkpoint, ETag.All, cancel);

    public Task DeleteCheckpointAsync(ModelVersion version, CancellationToken cancel) =>
        blobs.DeleteAsync(CheckpointName(version), cancel);

    private static string CheckpointName(ModelVersion version) => version.BlobName() + ".checkpoint";
}
