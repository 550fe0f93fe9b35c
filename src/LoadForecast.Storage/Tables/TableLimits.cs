namespace LoadForecast.Storage.Tables;

/// <summary>
/// What Azure Table Storage refuses and Azurite accepts, checked before every write so that both behave alike.
/// </summary>
internal static class TableLimits
{
    /// <summary>A binary property holds 64 KiB, which Azurite measures after Base64.</summary>
    public const int PropertyBytes = 45_000;

    /// <summary>17 properties: under an entity's 1 MiB even after Base64, and far under its 252 properties.</summary>
    public const int RowBytes = 17 * PropertyBytes;

    public const int KeyCharacters = 512;
    public const int BatchRows = 100;

    /// <summary>A batch's request may be 4 MB, counted after Base64 and with each part's headers.</summary>
    public const int BatchBytes = 2_600_000;

    public static void Check(RowWrite write)
    {
        CheckKey(write.Partition);
        CheckKey(write.Key);
        Require(
            !(write.Data?.Length > RowBytes),
            $"A row of {write.Data?.Length} bytes is over the limit of {RowBytes}."
        );
    }

    public static void Check(IReadOnlyList<RowWrite> batch)
    {
        foreach (var write in batch)
        {
            Check(write);
        }

        Require(batch.Count <= BatchRows, $"A batch of {batch.Count} rows is over the limit of {BatchRows}.");
        Require(SizeOf(batch) <= BatchBytes, $"A batch of {SizeOf(batch)} bytes is over the limit of {BatchBytes}.");
        Require(batch.All(write => write.Partition == batch[0].Partition), "A batch must stay in one partition.");
        Require(batch.DistinctBy(write => write.Key).Count() == batch.Count, "A batch must name each row once.");
    }

    public static int SizeOf(IEnumerable<RowWrite> writes) => writes.Sum(write => write.Data?.Length ?? 0);

    private static void CheckKey(string key)
    {
        Require(key.Length <= KeyCharacters, $"A key of {key.Length} characters is over the limit of {KeyCharacters}.");
        Require(
            !key.Any(c => c is '/' or '\\' or '#' or '?' || char.IsControl(c)),
            "A key must not hold / \\ # ? or a control character."
        );
    }

    private static void Require(bool holds, string message)
    {
        if (!holds)
        {
            throw new StorageLimitException(message);
        }
    }
}

/// <summary>A write that Azure would refuse for its size or shape.</summary>
internal sealed class StorageLimitException(string message) : Exception(message);
