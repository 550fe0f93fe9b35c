namespace LoadForecast.Storage.Uploads;

/// <summary>The temporary disk that all the files being read on this instance may use between them.</summary>
internal sealed class DiskBudget(long bytes)
{
    private long _used;

    public bool TryTake(long count)
    {
        if (Interlocked.Add(ref _used, count) <= bytes)
        {
            return true;
        }

        GiveBack(count);
        return false;
    }

    public void GiveBack(long count) => Interlocked.Add(ref _used, -count);
}
