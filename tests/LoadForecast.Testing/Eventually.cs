using System.Diagnostics;
using Xunit;

namespace LoadForecast.Testing;

/// <summary>
/// Waits for something that happens in the background, with a deadline generous enough for a busy machine.
/// </summary>
internal static class Eventually
{
    private const int FirstPauseMilliseconds = 150;
    private const int LongestPauseMilliseconds = 1500;

    /// <param name="everyMilliseconds">A fixed pace, for catching a moment or timing one.</param>
    public static async Task<T> GetAsync<T>(
        Func<Task<T>> read,
        Func<T, bool> holds,
        string what,
        int seconds = 180,
        int? everyMilliseconds = null
    )
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(everyMilliseconds ?? PauseAfter(waited)))
        {
            var value = await read();
            if (holds(value))
            {
                return value;
            }

            Assert.True(waited.Elapsed.TotalSeconds < seconds, $"Waited {seconds} s for {what}; last saw {value}.");
        }
    }

    public static Task TrueAsync(Func<bool> holds, string what) =>
        GetAsync(() => Task.FromResult(holds()), value => value, what, everyMilliseconds: FirstPauseMilliseconds);

    /// <summary>Each look costs several requests to storage, which would slow the very work that is waited for.</summary>
    private static int PauseAfter(Stopwatch waited) =>
        (int)Math.Min(FirstPauseMilliseconds + (waited.ElapsedMilliseconds / 4), LongestPauseMilliseconds);
}
