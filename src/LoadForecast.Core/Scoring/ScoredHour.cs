using LoadForecast.Core.Models;

namespace LoadForecast.Core.Scoring;

/// <summary>An hour of a forecast, beside what was then read.</summary>
/// <param name="Start">In Unix seconds.</param>
/// <param name="Lead">The hours from the forecast's origin to the start.</param>
internal readonly record struct ScoredHour(long Start, int Lead, Estimate Forecast, double ActualKwh)
{
    /// <summary>What the models forecast; null where nobody overrode them.</summary>
    public Estimate? WithoutOverrides { get; init; }

    /// <summary>The hours of a forecast that can be scored.</summary>
    /// <param name="kwhAt">The ordinary load of an hour; NaN where it is not known, as during an event.</param>
    public static IEnumerable<ScoredHour> Of(MeterForecast forecast, Func<long, double> kwhAt)
    {
        for (var lead = 0; lead < forecast.Hours.Length; lead++)
        {
            var start = forecast.StartOf(lead);
            var actual = kwhAt(start);
            if (!double.IsNaN(actual))
            {
                yield return new ScoredHour(start, lead, forecast.Hours[lead], actual);
            }
        }
    }
}
