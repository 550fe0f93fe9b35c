using System.Net;

namespace LoadForecast.Client;

/// <summary>A caller's stream as a request's body. It reports its progress, and leaves the stream open.</summary>
/// <param name="start">Where each try begins, if the stream can seek.</param>
internal sealed class FileContent(Stream file, long start, long mostBytes, IProgress<long>? progress) : HttpContent
{
    protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context) =>
        SerializeToStreamAsync(stream, context, CancellationToken.None);

    protected override async Task SerializeToStreamAsync(
        Stream stream,
        TransportContext? context,
        CancellationToken cancellationToken
    )
    {
        if (file.CanSeek)
        {
            file.Position = start;
        }

        var buffer = new byte[1 << 16];
        var sent = 0L;
        while (await file.ReadAsync(buffer, cancellationToken).ConfigureAwait(false) is > 0 and var count)
        {
            BodyLimits.Check(sent + count, mostBytes);
            await stream.WriteAsync(buffer.AsMemory(0, count), cancellationToken).ConfigureAwait(false);
            sent += count;
            progress?.Report(sent);
        }
    }

    protected override bool TryComputeLength(out long length)
    {
        length = file.CanSeek ? file.Length - start : 0;
        return file.CanSeek;
    }
}
