using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Access;

/// <summary>What the caller with this id in its tokens may see: some groups, some meters or some programmes.</summary>
/// <param name="Groups">With <c>all</c> among them, the whole fleet.</param>
internal sealed record GrantRecord(string Id, string[]? Groups, string[]? Meters, DateTimeOffset UpdatedAt)
{
    public string[]? Programs { get; init; }
}

/// <summary>The grants, in order of id.</summary>
internal sealed class GrantStore(StorageAccount account)
    : DocumentStore<GrantRecord>(account.Table(StorageNames.AccessTable), "grant");
