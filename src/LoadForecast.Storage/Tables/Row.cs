using Azure;

namespace LoadForecast.Storage.Tables;

/// <summary>A table entity as the service uses it: two keys and some bytes.</summary>
internal sealed record Row(string Partition, string Key, byte[] Data, ETag ETag)
{
    public Stored<T> As<T>() => new(Document.Decode<T>(Data), ETag);
}

/// <summary>A value, with the version of its row that a later write must still find.</summary>
internal sealed record Stored<T>(T Value, ETag ETag);

/// <summary>One change to one row.</summary>
/// <param name="Data">Null deletes the row.</param>
/// <param name="Expected">
/// The version that must be there; null if the row must not exist; <see cref="ETag.All"/> for whatever is there.
/// </param>
internal sealed record RowWrite(string Partition, string Key, byte[]? Data, ETag? Expected)
{
    public static RowWrite Save(string partition, string key, byte[] data, ETag? expected) =>
        new(partition, key, data, expected);

    public static RowWrite Put(string partition, string key, byte[] data) => new(partition, key, data, ETag.All);

    public static RowWrite Delete(string partition, string key, ETag? expected = null) =>
        new(partition, key, null, expected ?? ETag.All);
}
