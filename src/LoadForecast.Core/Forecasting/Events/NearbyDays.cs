using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.Events;

/// <summary>
/// The load that a meter would have had around a past event: the mean of the same hour on like days within three weeks,
/// corrected along one line for the temperature.
/// </summary>
internal sealed class NearbyDays
{
    private const int ReachHours = 21 * 24;
    private const int FewestDays = 2;

    /// <summary>
    /// A response is a share of the usual load, which is taken to be no less than this share of the mean.
    /// </summary>
    private const double LeastUsualShare = 0.1;

    private readonly LoadWindow _window;
    private readonly ILookup<int, int> _hoursBySlot;
    private readonly (double Kwh, double Celsius)[] _means;
    private readonly double _kwhPerDegree;
    private readonly double _leastKwh;

    /// <param name="centre">The index of the event's first hour.</param>
    public NearbyDays(LoadWindow window, int centre)
    {
        var from = Math.Max(0, centre - ReachHours);
        var to = Math.Min(window.Length, centre + ReachHours);

        // A window with nothing but events keeps their hours, which are no ordinary days.
        int[] ordinary = [.. Enumerable.Range(from, Math.Max(0, to - from)).Where(window.IsRead)];
        ordinary = ordinary.Length > 0 && window.History.HasEventIn(window.Times[ordinary[0]]) ? [] : ordinary;

        _window = window;
        _hoursBySlot = ordinary.ToLookup(hour => window.Hours[hour].Slot);
        _means = [.. Enumerable.Range(0, LocalHour.Slots).Select(MeansOf)];
        _leastKwh = LeastUsualShare * window.Mean(from, to);
        var squares = ordinary.Sum(hour => Warming(hour) * Warming(hour));
        var products = ordinary.Sum(hour => Warming(hour) * (window.Kwh[hour] - _means[window.Hours[hour].Slot].Kwh));
        _kwhPerDegree = products / (squares + ordinary.Length + 1);
    }

    /// <param name="cover">The share of the hour in which the event acted.</param>
    /// <returns>Null where the hour, or its usual load, is not known.</returns>
    public PhaseResponse? ResponseAt(int hour, double cover)
    {
        var alike = _hoursBySlot[_window.Hours[hour].Slot].ToList();
        var kwh = _window.History.At(_window.Times[hour]);
        if (alike.Count < FewestDays || double.IsNaN(kwh) || !(_leastKwh > 0))
        {
            return null;
        }

        var variance = alike.Sum(other => Math.Pow(_window.Kwh[other] - UsualAt(other), 2)) / (alike.Count - 1);
        var scale = Math.Max(_leastKwh, UsualAt(hour));
        return new PhaseResponse((kwh - UsualAt(hour)) / (scale * cover), variance / Math.Pow(scale * cover, 2), scale);
    }

    private (double Kwh, double Celsius) MeansOf(int slot) =>
        (
            _hoursBySlot[slot].Select(hour => _window.Kwh[hour]).DefaultIfEmpty().Average(),
            _hoursBySlot[slot]
                .Select(hour => _window.TemperatureC[hour])
                .Where(double.IsFinite)
                .DefaultIfEmpty(double.NaN)
                .Average()
        );

    private double UsualAt(int hour) =>
        Math.Max(0, _means[_window.Hours[hour].Slot].Kwh + (_kwhPerDegree * Warming(hour)));

    /// <summary>In °C above the usual; 0 where it is not known.</summary>
    private double Warming(int hour)
    {
        var degrees = _window.TemperatureC[hour] - _means[_window.Hours[hour].Slot].Celsius;
        return double.IsNaN(degrees) ? 0 : degrees;
    }
}
