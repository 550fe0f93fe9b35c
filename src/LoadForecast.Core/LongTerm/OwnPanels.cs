using LoadForecast.Core.Models.Solar;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.LongTerm;

/// <summary>The output of the panels that a meter already has, by their yield for each hour of the day in its last four weeks.</summary>
internal sealed class OwnPanels
{
    private const int RecentHours = 28 * 24;

    /// <summary>Below this mean, an hour of the day is too dim to show the panels' yield.</summary>
    private const double LeastWm2 = 50;

    // By the hour of the day, counted from the origin.
    private readonly double[] _kwPerWm2 = new double[24];
    private readonly double[] _otherKw = new double[24];
    private readonly bool _isMeasured;

    public OwnPanels(BehindTheMeter behind)
    {
        var load = behind.Load;
        var irradiance = Irradiance.Of(load, hoursAhead: 0);
        _isMeasured = irradiance.IsMeasured;

        var recent = Enumerable
            .Range(1, Math.Min(RecentHours, load.Kwh.Length))
            .Select(back =>
                (
                    HourOfDay: (RecentHours - back) % 24,
                    Wm2: irradiance.Wm2[^back],
                    Added: behind.AddedBackAt(load.Origin - ((long)back * UnixTime.Hour))
                )
            )
            .ToList();
        var overall = recent.Sum(hour => hour.Added.GeneratedKwh) / Math.Max(1, recent.Sum(hour => hour.Wm2));
        foreach (var same in recent.GroupBy(hour => hour.HourOfDay))
        {
            var wm2 = same.Average(hour => hour.Wm2);
            _kwPerWm2[same.Key] = wm2 < LeastWm2 ? overall : same.Average(hour => hour.Added.GeneratedKwh) / wm2;
            _otherKw[same.Key] = same.First().Added.OtherKwh;
        }
    }

    /// <returns>In kW, for each hour ahead.</returns>
    public float[] OutputOn(int weatherPath, Sunshine sunshine)
    {
        // A yield that was learnt against a clear sky already allows for the usual clouds.
        var wm2 = _isMeasured ? sunshine.On(weatherPath) : sunshine.ClearSky;
        return [.. wm2.Select((sun, hour) => (float)((_kwPerWm2[hour % 24] * sun) + _otherKw[hour % 24]))];
    }
}
