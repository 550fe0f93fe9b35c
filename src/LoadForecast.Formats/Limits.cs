namespace LoadForecast.Formats;

/// <summary>The most that one file may hold. docs/meter-files.md states each.</summary>
internal static class Limits
{
    /// <summary>Of a file, and of all that is unpacked from it.</summary>
    public const long Bytes = 4L << 30;

    /// <summary>Unpacked bytes for each packed byte, beyond <see cref="FreelyUnpackedBytes"/>.</summary>
    public const int PackingRatio = 200;

    public const long FreelyUnpackedBytes = 64 << 20;

    /// <summary>Of a workbook's shared strings or a Parquet row group, which are held in memory whole.</summary>
    public const long BytesInMemory = 128 << 20;

    public const int LineLength = 4 << 20;
    public const int Columns = 100_000;
    public const int Meters = 250_000;
    public const int ValuesPerMeter = 3_000_000;
    public const int Channels = 1000;
    public const int ArchiveEntries = 10_000;
    public const int ArchiveDepth = 3;
    public const int Sheets = 100;
    public const int SheetCells = 50_000_000;
    public const int RowGroupCells = 12_000_000;
    public const int XmlDepth = 64;

    /// <summary>Of a market document's time series, which is held in memory whole.</summary>
    public const int SeriesPoints = 600_000;

    /// <summary>The intervals that a market document leaves out because their value is unchanged.</summary>
    public const int RepeatedPoints = 10_000_000;

    public const int JsonDepth = 32;
    public const int JsonPathLength = 1000;

    /// <summary>Keys that records lack for each number that they have, beyond the next limit.</summary>
    public const int AbsentJsonNumberRatio = 1000;

    public const long FreelyAbsentJsonNumbers = 10_000_000;

    /// <summary>Of a meters, weather or events file.</summary>
    public const int ContextRows = 2_000_000;

    public const int EventDays = 31;

    /// <summary>For a part that a library holds in memory whole, and that did not fit.</summary>
    public static RefusalException OutOfMemory(string what) =>
        Exceeded($"bytes of memory that this process has for a {what}", GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

    /// <summary>Refuses the file if it has more of something than the limit allows.</summary>
    public static void Check(long count, long limit, string what, long? line = null)
    {
        if (count > limit)
        {
            throw Exceeded(what, limit, line);
        }
    }

    public static RefusalException Exceeded(string what, long limit, long? line = null) =>
        new(
            new Refusal(
                RefusalCode.Limit,
                $"{(line is null ? "The file" : $"Line {line}")} is over the limit of {limit:N0} {what}.",
                line,
                Expected: $"at most {limit:N0} {what}"
            )
        );
}
