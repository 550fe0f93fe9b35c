using System.Buffers.Binary;
using Azure;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Totals;

/// <summary>
/// A cohort's shares, in one blob: the length of the index, the index, and then each share. Only the index and the
/// shares that are asked for are downloaded.
/// </summary>
internal sealed class ShareFile(ModelsContainer blobs, int cohort)
{
    /// <summary>Holds the usual index, and the whole file of a cohort with few groups.</summary>
    private const int FirstBytes = 32 * 1024;

    private readonly string _name = $"cohort-shares/{cohort:D7}";
    private ReadOnlyMemory<byte> _first;
    private int _sharesAt;
    private ETag? _version;

    public int Cohort => cohort;

    public bool Exists => _version is not null;

    public ShareIndex Index { get; private set; } = new(0, []);

    /// <summary>Reads the index as it is now.</summary>
    public async Task<ShareFile> OpenAsync(CancellationToken cancel)
    {
        while (await blobs.ReadRangeAsync(_name, new HttpRange(0, FirstBytes), null, cancel) is { } first)
        {
            _first = first.Value;
            _version = first.ETag;
            var indexLength = BinaryPrimitives.ReadInt32LittleEndian(_first.Span);
            _sharesAt = sizeof(int) + indexLength;
            if (await ReadRangeAsync(sizeof(int), indexLength, cancel) is { } index)
            {
                Index = Document.Decode<ShareIndex>(index.ToArray());
                break;
            }
        }

        return this;
    }

    /// <summary>The encoded shares of some groups.</summary>
    /// <returns>Null if the file has been replaced since it was opened.</returns>
    public async Task<Dictionary<string, ReadOnlyMemory<byte>>?> TryReadAsync(
        Func<string, bool> isWanted,
        CancellationToken cancel
    )
    {
        var wanted = new List<(ShareEntry Share, int Offset)>();
        var offset = _sharesAt;
        foreach (var share in Index.Shares)
        {
            if (share.Length > 0 && isWanted(share.Group))
            {
                wanted.Add((share, offset));
            }

            offset += share.Length;
        }

        if (wanted.Count == 0)
        {
            return [];
        }

        var from = wanted[0].Offset;
        var to = wanted[^1].Offset + wanted[^1].Share.Length;
        if (await ReadRangeAsync(from, to - from, cancel) is not { } bytes)
        {
            return null;
        }

        return wanted.ToDictionary(
            each => each.Share.Group,
            each => bytes.Slice(each.Offset - from, each.Share.Length)
        );
    }

    /// <returns>False if the file has been replaced since it was opened.</returns>
    public async Task<bool> TryReplaceAsync(
        ShareIndex index,
        IReadOnlyDictionary<string, ReadOnlyMemory<byte>> shares,
        CancellationToken cancel
    )
    {
        var heading = Document.Encode(index);
        using var file = new MemoryStream(sizeof(int) + heading.Length + index.Shares.Sum(share => share.Length));
        using var writer = new BinaryWriter(file);
        writer.Write(heading.Length);
        writer.Write(heading);
        foreach (var share in index.Shares.Where(share => share.Length > 0))
        {
            writer.Write(shares[share.Group].Span);
        }

        return await blobs.TryWriteAsync(_name, file.GetBuffer().AsMemory(0, (int)file.Length), _version, cancel);
    }

    private async Task<ReadOnlyMemory<byte>?> ReadRangeAsync(int offset, int length, CancellationToken cancel)
    {
        if (offset + length <= _first.Length)
        {
            return _first.Slice(offset, length);
        }

        return (await blobs.ReadRangeAsync(_name, new HttpRange(offset, length), _version, cancel))?.Value;
    }
}
