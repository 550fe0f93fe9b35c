using System.Diagnostics;
using Xunit;

namespace LoadForecast.Testing;

/// <summary>
/// Waits for something that happens in the background, with a deadline generous enough for a busy machine.
/// </summary>
internal static class Eventually
{
    public static async Task<T> GetAsync<T>(
        Func<Task<T>> read,
        Func<T, bool> holds,
        string what,
        int seconds = 180,
        int everyMilliseconds = 150
    )
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(everyMilliseconds))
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
        GetAsync(() => Task.FromResult(holds()), value => value, what);
}
