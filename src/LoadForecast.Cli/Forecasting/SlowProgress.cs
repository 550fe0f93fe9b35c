using System.Diagnostics;

namespace LoadForecast.Cli.Forecasting;

/// <summary>
/// Tells standard error what is being done, at most every two seconds, so that quick work stays silent.
/// </summary>
internal sealed class SlowProgress
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private readonly Stopwatch _sinceLast = Stopwatch.StartNew();

    public void Report(string doing)
    {
        lock (_sinceLast)
        {
            // Training is long and has no further news, so it is always announced.
            if (_sinceLast.Elapsed >= Interval || doing.StartsWith("training", StringComparison.Ordinal))
            {
                Console.Error.WriteLine(doing);
                _sinceLast.Restart();
            }
        }
    }
}
