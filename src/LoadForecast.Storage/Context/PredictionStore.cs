using LoadForecast.Core.DemandResponse.Prediction;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Context;

/// <summary>One meter's prediction for an event, as it was issued.</summary>
/// <param name="MadeAt">In Unix seconds.</param>
internal sealed record KeptPrediction(
    string MeterId,
    int Cohort,
    string Strategy,
    long MadeAt,
    MeterPrediction Prediction
);

/// <summary>
/// Issued predictions: a partition for each event, with a row for each variant and meter. An empty row in a partition
/// of the meter's cohort points at each, so that a meter can be erased without looking through every event.
/// </summary>
internal sealed class PredictionStore(StorageAccount account)
{
    private const string SealPrefix = "seal-";

    /// <summary>As many as a row holds.</summary>
    private const int MostReasons = 30_000;

    private readonly RowTable _table = account.Table(StorageNames.EventsTable);

    /// <param name="variant">Names the method and the baseline.</param>
    public async Task<Dictionary<string, Stored<KeptPrediction>>> LoadAsync(
        string eventId,
        string variant,
        IEnumerable<string> meterIds,
        CancellationToken cancel
    )
    {
        var rows = await _table.GetScatteredAsync(
            PartitionOf(eventId),
            meterIds.Select(id => KeyOf(variant, id)),
            cancel
        );
        return rows.Select(row => row.As<KeptPrediction>()).ToDictionary(kept => kept.Value.MeterId);
    }

    /// <param name="before">What was loaded. A row that has changed since is left as it is.</param>
    /// <returns>False if any had.</returns>
    public async Task<bool> TrySaveAsync(
        string eventId,
        string variant,
        IReadOnlyList<KeptPrediction> made,
        IReadOnlyDictionary<string, Stored<KeptPrediction>> before,
        CancellationToken cancel
    )
    {
        await _table.TryWriteUnorderedAsync(
            made.Where(kept => !before.ContainsKey(kept.MeterId))
                .Select(kept =>
                    RowWrite.Put(PointersOf(kept.Cohort), PointerTo(kept, eventId, KeyOf(variant, kept.MeterId)), [])
                ),
            cancel
        );
        return await _table.TryWriteUnorderedAsync(
            made.Select(kept =>
                RowWrite.Save(
                    PartitionOf(eventId),
                    KeyOf(variant, kept.MeterId),
                    Document.Encode(kept),
                    before.GetValueOrDefault(kept.MeterId)?.ETag
                )
            ),
            cancel
        );
    }

    /// <summary>Notes that an event's whole prediction has been given, and why each meter that it lacks is missing.</summary>
    /// <param name="hasStarted">A note that is already there then stands.</param>
    public Task SealAsync(
        string eventId,
        string variant,
        IEnumerable<(string MeterId, Note Reason)> unestimated,
        bool hasStarted,
        CancellationToken cancel
    )
    {
        var reasons = unestimated.Take(MostReasons).ToDictionary(meter => Hash(meter.MeterId), meter => meter.Reason);
        Dictionary<string, Note> Sealed(Dictionary<string, Note>? stored) =>
            stored is not null && (hasStarted || stored.SequenceEqual(reasons)) ? stored : reasons;

        return _table.UpdateAsync<Dictionary<string, Note>>(
            PartitionOf(eventId),
            SealPrefix + Hash(variant),
            Sealed,
            cancel
        );
    }

    /// <returns>Gives a meter's reason, or null if it had none. It is itself null unless the prediction is sealed.</returns>
    public async Task<Func<string, Note?>?> SealedReasonsAsync(string eventId, string variant, CancellationToken cancel)
    {
        var seal = await _table.GetAsync<Dictionary<string, Note>>(
            PartitionOf(eventId),
            SealPrefix + Hash(variant),
            cancel
        );
        return seal is null ? null : meterId => seal.Value.GetValueOrDefault(Hash(meterId));
    }

    public async Task ForgetEventAsync(string eventId, CancellationToken cancel)
    {
        var (rows, pointers) = (new List<RowWrite>(), new List<RowWrite>());
        await foreach (var row in _table.ListAsync(PartitionOf(eventId), cancel))
        {
            rows.Add(RowWrite.Delete(row.Partition, row.Key));
            if (!row.Key.StartsWith(SealPrefix, StringComparison.Ordinal))
            {
                var kept = row.As<KeptPrediction>().Value;
                pointers.Add(RowWrite.Delete(PointersOf(kept.Cohort), PointerTo(kept, eventId, row.Key)));
            }
        }

        // Pointers go last, so that no prediction is ever out of an erasure's reach.
        await _table.TryWriteUnorderedAsync(rows, cancel);
        await _table.TryWriteUnorderedAsync(pointers, cancel);
    }

    public async Task ForgetMeterAsync(string meterId, int cohort, CancellationToken cancel)
    {
        await foreach (var pointer in _table.ListAsync(PointersOf(cohort), cancel, Hash(meterId)))
        {
            var parts = pointer.Key.Split('-', 3);
            await _table.DeleteAsync(PartitionOf(parts[1]), parts[2], cancel);
            await _table.DeleteAsync(pointer.Partition, pointer.Key, cancel);
        }
    }

    /// <summary>Deletes the predictions for events that started before an instant.</summary>
    public async Task ForgetEventsBeforeAsync(DateTimeOffset time, CancellationToken cancel)
    {
        var firstKept = PartitionOf(EventRecord.PrefixOf(time.ToUnixTimeSeconds()));
        await foreach (var partition in _table.PartitionsAsync(PartitionOf(""), firstKept, cancel))
        {
            await ForgetEventAsync(partition[PartitionOf("").Length..], cancel);
        }
    }

    private static string Hash(string text) => RowKeys.Hash(text, 24);

    private static string KeyOf(string variant, string meterId) => $"{Hash(variant)}-{Hash(meterId)}";

    private static string PartitionOf(string eventId) => $"prediction-{eventId}";

    private static string PointersOf(int cohort) => $"predicted-{cohort}";

    private static string PointerTo(KeptPrediction kept, string eventId, string key) =>
        $"{Hash(kept.MeterId)}-{eventId}-{key}";
}
