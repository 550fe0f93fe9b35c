using LoadForecast.Core.Models;

namespace LoadForecast.Core.Network.Sums;

/// <summary>For each UTC hour, the sums of some forecasts' means and of each of their quantiles.</summary>
internal sealed class EstimateSums
{
    /// <summary>The mean, and then each of <see cref="Estimate.Levels"/>.</summary>
    public HourlySums[] Channels { get; } =
    [.. Enumerable.Range(0, 1 + Estimate.Levels.Length).Select(_ => new HourlySums())];

    public Estimate this[long hour]
    {
        get
        {
            Span<double> kwh = stackalloc double[Channels.Length];
            for (var channel = 0; channel < kwh.Length; channel++)
            {
                kwh[channel] = Channels[channel][hour] / GroupSums.UnitsPerKwh;
            }

            return Estimate.Of(kwh[0], kwh[1..]);
        }
    }

    /// <summary>Adds estimates for consecutive hours.</summary>
    public void Add(long firstHour, Estimate[] hours)
    {
        Channels[0].Add(firstHour, Array.ConvertAll(hours, kwh => GroupSums.Units(kwh.Mean)));
        for (var place = 0; place < Estimate.Levels.Length; place++)
        {
            var level = Estimate.Levels[place];
            Channels[1 + place].Add(firstHour, Array.ConvertAll(hours, kwh => GroupSums.Units(kwh.Quantile(level))));
        }
    }
}
