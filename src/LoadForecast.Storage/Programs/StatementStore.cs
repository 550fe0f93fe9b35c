using System.Security.Cryptography;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Programs;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Programs;

/// <summary>What a statement pays one meter.</summary>
/// <param name="MeterId">Null once the meter has been erased.</param>
/// <param name="TrueUps">By the id of the earlier statement that each corrects.</param>
internal sealed record StatementLine(string? MeterId, Payment Payment, Dictionary<string, decimal> TrueUps)
{
    public decimal Adjustment() => TrueUps.Values.Sum();

    public decimal Due() => Payment.Amount + Adjustment();
}

/// <summary>The readings and the baseline that one event of a line was settled on.</summary>
/// <param name="StatementId">The statement whose period the event lies in.</param>
/// <param name="Settlement">Null if the meter opted out.</param>
internal sealed record EventEvidence(string StatementId, string EventId, Period Period, MeterSettlement? Settlement);

/// <summary>The lines of statements and the evidence behind them: a partition of each for every statement.</summary>
internal sealed class StatementStore(StorageAccount account)
{
    private const string Lines = "statement-";
    private const string Evidence = "evidence-";

    private readonly RowTable _table = account.Table(StorageNames.EventsTable);

    /// <summary>Ids sort by their time of issue, the newest first.</summary>
    public static string NewId(DateTimeOffset now) =>
        RowKeys.NewestFirst(now) + RandomNumberGenerator.GetHexString(8, lowercase: true);

    public Task WriteAsync(
        string id,
        IEnumerable<StatementLine> lines,
        Dictionary<string, List<EventEvidence>> evidence,
        CancellationToken cancel
    ) =>
        _table.TryWriteUnorderedAsync(
            lines
                .Select(line => RowWrite.Put(Lines + id, KeyOf(line.MeterId!), Document.Encode(line)))
                .Concat(
                    evidence.Select(meter =>
                        RowWrite.Put(Evidence + id, KeyOf(meter.Key), Document.Encode(meter.Value))
                    )
                ),
            cancel
        );

    /// <param name="meterIds">Null for all lines.</param>
    /// <returns>In order of meter id, with those of erased meters first.</returns>
    public async Task<List<StatementLine>> LinesAsync(
        string id,
        IEnumerable<string>? meterIds,
        CancellationToken cancel
    )
    {
        var rows = meterIds is null
            ? await _table.ListAsync(Lines + id, cancel).ToListAsync(cancel)
            : await _table.GetScatteredAsync(Lines + id, meterIds.Select(KeyOf), cancel);
        return
        [
            .. rows.Select(row => row.As<StatementLine>().Value).OrderBy(line => line.MeterId, StringComparer.Ordinal),
        ];
    }

    /// <returns>Null if it is past its retention, or the meter has no line.</returns>
    public Task<List<EventEvidence>?> EvidenceAsync(string id, string meterId, CancellationToken cancel) =>
        _table.FindAsync<List<EventEvidence>>(Evidence + id, KeyOf(meterId), cancel);

    /// <summary>For a statement that could not be issued.</summary>
    public async Task DiscardAsync(string id, CancellationToken cancel)
    {
        await _table.ClearAsync(Evidence + id, cancel);
        await _table.ClearAsync(Lines + id, cancel);
    }

    /// <summary>Deletes a meter's evidence, and leaves its amounts without its id, so that totals still add up.</summary>
    public async Task ForgetMeterAsync(string meterId, CancellationToken cancel)
    {
        var key = KeyOf(meterId);
        await foreach (var partition in _table.PartitionsAsync(Lines, Lines + RowKeys.End, cancel))
        {
            await _table.DeleteAsync(Evidence + partition[Lines.Length..], key, cancel);
            if (await _table.GetAsync<StatementLine>(partition, key, cancel) is { } line)
            {
                var nameless = Document.Encode(line.Value with { MeterId = null });
                var newKey = RandomNumberGenerator.GetHexString(key.Length, lowercase: true);
                await _table.TryWriteAsync(
                    [RowWrite.Delete(partition, key, line.ETag), RowWrite.Put(partition, newKey, nameless)],
                    cancel
                );
            }
        }
    }

    public async Task DeleteEvidenceIssuedBeforeAsync(DateTimeOffset time, CancellationToken cancel)
    {
        await foreach (
            var partition in _table.PartitionsAsync(
                Evidence + RowKeys.NewestFirst(time),
                Evidence + RowKeys.End,
                cancel
            )
        )
        {
            await _table.ClearAsync(partition, cancel);
        }
    }

    private static string KeyOf(string meterId) => RowKeys.Hash(meterId, 32);
}
