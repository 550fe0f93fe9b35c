using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Programs;

/// <summary>A time in a programme, in Unix seconds. Null is open, and the end is excluded.</summary>
/// <param name="Stamp">Of the upload that stated it.</param>
internal sealed record EnrolledSpan(long? Start, long? End, long Stamp)
{
    public bool Overlaps(long? from, long? to) => !(End <= from) && !(Start >= to);
}

/// <summary>One meter's times in one programme, in order and without overlaps.</summary>
internal sealed record Enrolment(string MeterId, EnrolledSpan[] Spans)
{
    public bool Covers(long time) => Overlaps(time, time + 1);

    public bool Overlaps(long? from, long? to) => Array.Exists(Spans, span => span.Overlaps(from, to));

    /// <summary>
    /// A span replaces those of earlier uploads that it overlaps. One without a start keeps the start of the last of
    /// them, so that a row with only an end ends the present enrolment.
    /// </summary>
    public Enrolment With(IEnumerable<EnrolledSpan> stated)
    {
        var spans = new List<EnrolledSpan>();
        foreach (var span in Spans.Concat(stated).OrderBy(span => span.Stamp))
        {
            var start = span.Start ?? spans.Where(other => other.Overlaps(null, span.End)).Max(other => other.Start);
            spans.RemoveAll(other => other.Overlaps(start, span.End));
            spans.Add(span with { Start = start });
        }

        return this with
        {
            Spans = [.. spans.OrderBy(span => span.Start)],
        };
    }
}

/// <summary>Enrolments: a partition for each programme, with a row for each meter.</summary>
internal sealed class EnrolmentStore(StorageAccount account)
{
    private const string Prefix = "enrolled-";

    private readonly RowTable _table = account.Table(StorageNames.EventsTable);

    /// <summary>In order of meter id.</summary>
    public IAsyncEnumerable<Enrolment> ListAsync(string program, CancellationToken cancel, string? after = null) =>
        _table.ListAsync(PartitionOf(program), cancel, after: after).Select(row => row.As<Enrolment>().Value);

    public Task MergeAsync(string program, IEnumerable<Enrolment> stated, CancellationToken cancel)
    {
        var byKey = stated.ToDictionary(enrolment => RowKeys.Of(enrolment.MeterId));
        Enrolment Merged(string key, Enrolment? stored) =>
            (stored ?? byKey[key] with { Spans = [] }).With(byKey[key].Spans);

        return _table.UpdateManyAsync<Enrolment>(PartitionOf(program), byKey.Keys, Merged, cancel);
    }

    /// <summary>Removes what uploads up to a stamp have said of some meters.</summary>
    public Task WithdrawAsync(string program, IEnumerable<string> meterIds, long stamp, CancellationToken cancel)
    {
        Enrolment? Later(string key, Enrolment? stored) =>
            stored?.Spans.Where(span => span.Stamp > stamp).ToArray() is [_, ..] spans
                ? stored with
                {
                    Spans = spans,
                }
                : null;

        return _table.UpdateManyAsync<Enrolment>(PartitionOf(program), meterIds.Select(RowKeys.Of), Later, cancel);
    }

    public Task ForgetProgramAsync(string program, CancellationToken cancel) =>
        _table.ClearAsync(PartitionOf(program), cancel);

    public async Task ForgetMeterAsync(string meterId, CancellationToken cancel)
    {
        await foreach (var partition in _table.PartitionsAsync(Prefix, Prefix + RowKeys.End, cancel))
        {
            await _table.DeleteAsync(partition, RowKeys.Of(meterId), cancel);
        }
    }

    private static string PartitionOf(string program) => Prefix + RowKeys.Hash(program, 32);
}
