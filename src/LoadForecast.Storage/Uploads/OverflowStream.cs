using Azure;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Blobs.Specialized;
using LoadForecast.Formats.Values;

namespace LoadForecast.Storage.Uploads;

/// <summary>
/// A temporary stream that fills the local disk as far as a budget allows, and goes on in a blob. Writes go to its
/// end. Like the readers that use it, it is synchronous.
/// </summary>
internal sealed class OverflowStream(DiskBudget budget, AppendBlobClient blob, CancellationToken cancel) : Stream
{
    private const int BlockBytes = 4 << 20;
    private const int PageBytes = 256 << 10;

    /// <summary>A spool is read at one place for each million values, and each place needs a page.</summary>
    private const int MostPages = 384;

    private readonly MemoryStream _unsent = new();
    private readonly Dictionary<long, (byte[] Bytes, long UsedAt)> _pages = [];
    private FileStream? _disk;
    private long _onDisk;
    private long _inBlob;
    private long _reads;

    public override bool CanRead => true;
    public override bool CanSeek => true;
    public override bool CanWrite => true;
    public override long Length => _onDisk + _inBlob + _unsent.Length;
    public override long Position { get; set; }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        cancel.ThrowIfCancellationRequested();
        if (Length == _onDisk && budget.TryTake(buffer.Length))
        {
            _onDisk += buffer.Length;
            _disk ??= TemporaryFile.Create();
            RandomAccess.Write(_disk.SafeFileHandle, buffer, _onDisk - buffer.Length);
        }
        else
        {
            Overflow(buffer);
        }

        Position = Length;
    }

    public override int Read(Span<byte> buffer)
    {
        var count =
            Position < _onDisk
                ? RandomAccess.Read(_disk!.SafeFileHandle, buffer, Position)
                : ReadOverflow(buffer, Position - _onDisk);
        Position += count;
        return count;
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = origin switch
        {
            SeekOrigin.Begin => offset,
            SeekOrigin.Current => Position + offset,
            _ => Length + offset,
        };

    public override void Flush() { }

    public override void SetLength(long value) => throw new NotSupportedException();

    /// <summary>
    /// The blob is left for <see cref="Staging.ClearTemporaryAsync"/>, which also finds those of a crash.
    /// </summary>
    protected override void Dispose(bool disposing)
    {
        _disk?.Dispose();
        budget.GiveBack(Interlocked.Exchange(ref _onDisk, 0));
        base.Dispose(disposing);
    }

    private void Overflow(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            var count = Math.Min(buffer.Length, BlockBytes - (int)_unsent.Length);
            _unsent.Write(buffer[..count]);
            buffer = buffer[count..];
            if (_unsent.Length == BlockBytes)
            {
                SendBlock();
            }
        }
    }

    private void SendBlock()
    {
        if (_inBlob == 0)
        {
            blob.Create(new AppendBlobCreateOptions(), cancel);
        }

        // The condition keeps a request that is sent twice from appending twice.
        var options = new AppendBlobAppendBlockOptions { Conditions = new() { IfAppendPositionEqual = _inBlob } };
        _unsent.Position = 0;
        blob.AppendBlock(_unsent, options, cancel);
        _inBlob += BlockBytes;
        _unsent.SetLength(0);
    }

    private int ReadOverflow(Span<byte> buffer, long offset)
    {
        var unsent = _unsent.GetBuffer().AsSpan(0, (int)_unsent.Length);
        var available =
            offset < _inBlob
                ? Page(offset / PageBytes).AsSpan((int)(offset % PageBytes))
                : unsent[(int)Math.Min(offset - _inBlob, unsent.Length)..];
        var count = Math.Min(available.Length, buffer.Length);
        available[..count].CopyTo(buffer);
        return count;
    }

    private byte[] Page(long number)
    {
        var bytes = _pages.TryGetValue(number, out var kept) ? kept.Bytes : Download(number);
        _pages[number] = (bytes, ++_reads);
        return bytes;
    }

    private byte[] Download(long number)
    {
        if (_pages.Count == MostPages)
        {
            _pages.Remove(_pages.MinBy(page => page.Value.UsedAt).Key);
        }

        var options = new BlobDownloadOptions { Range = new HttpRange(number * PageBytes, PageBytes) };
        return blob.DownloadContent(options, cancel).Value.Content.ToArray();
    }
}
