namespace LoadForecast.Storage.Tables;

/// <summary>One read whose answer all requests share for a moment. So none of them may cancel it.</summary>
internal sealed class SharedRead<T>(TimeProvider clock, TimeSpan trustFor)
{
    private readonly Lock _gate = new();
    private Task<T>? _read;
    private long _askedAt;

    public Task<T> GetAsync(Func<CancellationToken, Task<T>> read)
    {
        lock (_gate)
        {
            if (_read is not { IsFaulted: false } || clock.GetElapsedTime(_askedAt) > trustFor)
            {
                _read = read(CancellationToken.None);
                _askedAt = clock.GetTimestamp();
            }

            return _read;
        }
    }

    public void Forget()
    {
        lock (_gate)
        {
            _read = null;
        }
    }
}
