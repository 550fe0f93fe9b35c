namespace LoadForecast.Storage.Tables;

/// <summary>The version of everything that the service stores. Each row carries the version that wrote it.</summary>
internal static class StorageFormat
{
    public const int Version = 4;

    public static void Check(int found)
    {
        if (found > Version)
        {
            throw new NewerFormatException(found);
        }
    }
}

/// <summary>Stored data was written by a later release, and is left untouched.</summary>
internal sealed class NewerFormatException(int found)
    : Exception(
        $"The stored data has format version {found}, and this release reads up to version "
            + $"{StorageFormat.Version}. Upgrade LoadForecast."
    );
