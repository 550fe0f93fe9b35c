using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Uploads;

/// <param name="Json">The mapping, as the readers parse it.</param>
internal sealed record StoredMapping(string Name, string Json, DateTimeOffset UpdatedAt);

/// <summary>The mappings that uploads can name, in order of name.</summary>
internal sealed class MappingStore(StorageAccount account)
    : DocumentStore<StoredMapping>(account.Table(StorageNames.UploadsTable), "mapping");
