using LoadForecast.Cli.Forecasting;

namespace LoadForecast.Cli.Service;

/// <summary>Puts the client's reports of progress into words, for <see cref="SlowProgress"/>.</summary>
internal sealed class OccasionalProgress<T>(Func<T, string> describe) : IProgress<T>
{
    private readonly SlowProgress _lines = new();

    public void Report(T value) => _lines.Report(describe(value));
}
