using System.Runtime.ExceptionServices;

namespace LoadForecast.Formats.Containers;

/// <summary>
/// A view of a seekable stream that libraries cannot close, and that tells the stream's own faults
/// from their complaints about its content.
/// </summary>
internal sealed class SourceStream(Stream inner) : Stream
{
    private ExceptionDispatchInfo? _fault;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length { get; } = inner.Length;

    public override long Position { get; set; }

    /// <summary>
    /// Runs a library on the content. Whatever it throws is a refusal, unless the stream itself failed.
    /// </summary>
    public T Decode<T>(string what, Func<T> decode)
    {
        try
        {
            return decode();
        }
        catch (Exception failure) when (failure is not RefusalException)
        {
            _fault?.Throw();
            throw failure is OutOfMemoryException ? Limits.OutOfMemory(what) : Damaged(what);
        }
    }

    public static RefusalException Damaged(string what) =>
        new(RefusalCode.Damaged, $"The {what} is damaged, cut short or locked with a password. Download it again.");

    /// <summary>A view from the start with a position of its own, so that one pass cannot disturb another.</summary>
    public SourceStream Rewound() => new(this);

    public override int Read(Span<byte> buffer)
    {
        if (Position < 0 || Position >= Length)
        {
            return 0;
        }

        try
        {
            if (inner.Position != Position)
            {
                inner.Position = Position;
            }

            var count = inner.Read(buffer);
            Position += count;
            return count;
        }
        catch (Exception fault)
        {
            _fault = ExceptionDispatchInfo.Capture(fault);
            throw;
        }
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        new(Read(buffer.Span));

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        Task.FromResult(Read(buffer, offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        Position =
            offset
            + origin switch
            {
                SeekOrigin.Begin => 0,
                SeekOrigin.Current => Position,
                _ => Length,
            };

    public override void Flush() { }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
