namespace LoadForecast.EndToEnd.Tests.Harness;

/// <summary>A clock that runs at the real speed, so that leases and timers work, but can be put to any day.</summary>
internal sealed class ShiftedClock : TimeProvider
{
    private long _shiftTicks;

    public void JumpTo(long unixSeconds) =>
        Interlocked.Exchange(
            ref _shiftTicks,
            (DateTimeOffset.FromUnixTimeSeconds(unixSeconds) - base.GetUtcNow()).Ticks
        );

    public override DateTimeOffset GetUtcNow() => base.GetUtcNow().AddTicks(Interlocked.Read(ref _shiftTicks));

    public void Advance(TimeSpan by) => Interlocked.Add(ref _shiftTicks, by.Ticks);
}
