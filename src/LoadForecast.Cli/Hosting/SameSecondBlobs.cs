using Azure;
using Azure.Storage.Blobs;
using LoadForecast.Functions.Uploads;

namespace LoadForecast.Cli.Hosting;

/// <summary>
/// Closes a gap in the WebJobs blob listener. Its poll takes only blobs that are newer, to the second, than the newest
/// it has seen, so it never reports one that is written later in that same second. Event Grid, which is the source in
/// Azure, has no such gap.
/// </summary>
internal sealed class SameSecondBlobs(InboxWatch inbox, TimeProvider clock)
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private DateTimeOffset _lastChecked;

    /// <summary>
    /// Once the second in which a reported blob was written is over, queues the files that shared it.
    /// </summary>
    public async Task CatchUpAsync(BlobClient reported, CancellationToken cancel)
    {
        DateTimeOffset written;
        try
        {
            written = (await reported.GetPropertiesAsync(cancellationToken: cancel)).Value.LastModified;
        }
        catch (RequestFailedException gone) when (gone.Status == 404)
        {
            return;
        }

        lock (_gate)
        {
            if (written == _lastChecked)
            {
                return;
            }

            _lastChecked = written;
        }

        var left = written + Second - clock.GetUtcNow();
        await Task.Delay(TimeSpan.FromTicks(Math.Clamp(left.Ticks, 0, Second.Ticks)), clock, cancel);
        await inbox.EnqueueUnseenAsync(written, written, cancel);
    }
}
