using System.Text;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Uploads;

/// <summary>What Azure Blob Storage refuses and Azurite accepts, checked so that both behave alike.</summary>
internal static class BlobLimits
{
    /// <summary>Of all names and values together.</summary>
    public const int MetadataBytes = 8000;

    public static int SizeOf(IDictionary<string, string> metadata) =>
        metadata.Sum(pair => Encoding.UTF8.GetByteCount(pair.Key) + Encoding.UTF8.GetByteCount(pair.Value));

    public static void Check(IDictionary<string, string> metadata)
    {
        if (SizeOf(metadata) is > MetadataBytes and var size)
        {
            throw new StorageLimitException($"Blob metadata of {size} bytes is over the limit of {MetadataBytes}.");
        }
    }
}
