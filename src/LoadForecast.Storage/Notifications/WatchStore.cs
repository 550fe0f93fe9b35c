using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Notifications;

/// <summary>For each thing that is watched, what has already been told of it, so that only changes are told.</summary>
internal sealed class WatchStore(StorageAccount account)
{
    private readonly RowTable _table = account.Table(StorageNames.NotificationsTable);

    /// <param name="watch">Names what is watched for, in letters.</param>
    /// <returns>Nothing for a subject of which nothing has been told.</returns>
    public async Task<ILookup<string, string>> ToldAsync(
        string watch,
        IEnumerable<string> subjects,
        CancellationToken cancel
    )
    {
        var subjectOfKey = subjects.Distinct().ToDictionary(RowKeys.Of);
        var rows = await _table.GetScatteredAsync(watch, subjectOfKey.Keys, cancel);
        return rows.SelectMany(row => row.As<string[]>().Value, (row, told) => (row.Key, told))
            .ToLookup(each => subjectOfKey[each.Key], each => each.told);
    }

    /// <summary>Replaces what has been told of some subjects.</summary>
    public Task SaveAsync(string watch, Dictionary<string, string[]> told, CancellationToken cancel)
    {
        var byKey = told.ToDictionary(each => RowKeys.Of(each.Key), each => each.Value);
        return _table.UpdateManyAsync<string[]>(
            watch,
            byKey.Keys,
            (key, _) => byKey[key].Length > 0 ? byKey[key] : null,
            cancel
        );
    }

    /// <summary>Forgets the subjects that sort before some text.</summary>
    public Task ForgetBeforeAsync(string watch, string subject, CancellationToken cancel) =>
        _table.DeleteAsync(_table.RangeAsync(watch, "0", RowKeys.Of(subject), cancel), cancel);
}
