using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Regression;

/// <summary>
/// Moving averages of a <see cref="HourlyRidge"/>'s errors in a window. They tell what its next errors will be, and how
/// large. Each is read only at hours before the origin.
/// </summary>
internal sealed class RecentErrors
{
    public const int CorrectionTerms = 15;
    public const int SpreadTerms = 8;

    private readonly LoadWindow _window;
    private readonly double[] _fitted;
    private readonly int _week;

    /// <summary>Over the last two weeks.</summary>
    private readonly double[] _level;

    /// <summary>Over the last hour, a few hours, a day and a few days.</summary>
    private readonly double[][] _latest;

    /// <summary>At the same hour of the day: yesterday, and over 3, 10 and 30 days.</summary>
    private readonly double[][] _sameHour;

    /// <summary>Over 10 days.</summary>
    private readonly double[] _usual;

    // What the hour of the week, and the hour on days of one kind, add to the usual error.
    private readonly double[] _sameWeekday;
    private readonly double[] _workingDays;
    private readonly double[] _otherDays;

    /// <summary>The share by which load has lately moved more than the model, over 5 and 25 days.</summary>
    private readonly double[][] _gains;
    private readonly double[] _usualFitted;

    // The size of what the usual error leaves.
    private readonly double[] _sizeAtHour;
    private readonly double[] _sizeToday;
    private readonly double[] _sizeLately;

    /// <param name="targets">For each past hour; NaN where it is not known.</param>
    /// <param name="fitted">The model's value for those hours and any after them.</param>
    public RecentErrors(LoadWindow window, double[] targets, double[] fitted)
    {
        _window = window;
        _fitted = fitted;
        _week = window.WeekHours;
        double[] Series(Func<int, double> valueAt) => [.. Enumerable.Range(0, targets.Length).Select(valueAt)];

        var errors = Series(hour => targets[hour] - fitted[hour]);
        _level = MovingAverage.Trailing(errors, 14 * 24);
        _latest = Array.ConvertAll([0.3, 4, 24, 96], hours => MovingAverage.Trailing(errors, hours));
        _sameHour = Array.ConvertAll([0.3, 3, 10, 30], days => MovingAverage.Trailing(errors, days, period: 24));
        _usual = _sameHour[2];

        var unusual = Series(hour => errors[hour] - _usual[hour]);
        double[] OnDays(bool areWorking) =>
            MovingAverage.Trailing(
                Series(hour => window.Hours[hour].IsWorkingDay == areWorking ? unusual[hour] : double.NaN),
                14,
                period: 24
            );

        _sameWeekday = MovingAverage.Trailing(unusual, 4, period: _week);
        _workingDays = OnDays(areWorking: true);
        _otherDays = OnDays(areWorking: false);

        _usualFitted = MovingAverage.Trailing(fitted, 7, period: 24);
        var swings = Series(hour => fitted[hour] - _usualFitted[hour]);
        var products = Series(hour => swings[hour] * (errors[hour] - _level[hour]));
        var squares = Series(hour => swings[hour] * swings[hour]);
        _gains = Array.ConvertAll([5 * 24, 25 * 24], hours => Slope(products, squares, hours));

        var sizes = Array.ConvertAll(unusual, Math.Abs);
        _sizeAtHour = MovingAverage.Trailing(sizes, 14, period: 24);
        _sizeToday = MovingAverage.Trailing(sizes, 24);
        _sizeLately = MovingAverage.Trailing(sizes, 10 * 24);
    }

    /// <summary>The model's value plus its recent mean error, to which a correction is added.</summary>
    public double Anchor(int origin, int lead) => _fitted[origin + lead] + _level[origin - 1];

    /// <summary>How far the model's value is from its usual one at that hour, mostly by the weather.</summary>
    public double Swing(int origin, int lead) => _fitted[origin + lead] - _usualFitted[SameHourBefore(origin, lead)];

    /// <param name="origin">At least a day into the window.</param>
    public void WriteCorrectionTerms(int origin, int lead, Span<double> row)
    {
        var terms = new TermWriter(row);
        var last = origin - 1;
        var target = origin + lead;
        var sameHour = SameHourBefore(origin, lead);
        var level = _level[last];
        foreach (var average in _latest)
        {
            terms.Add(average[last] - level);
        }

        foreach (var average in _sameHour)
        {
            terms.Add(average[sameHour] - level);
        }

        var weekBefore = origin + (lead % _week) - _week;
        terms.Add(weekBefore >= 0 ? _sameWeekday[weekBefore] : 0);
        terms.Add(_window.Hours[target].IsWorkingDay ? _workingDays[sameHour] : _otherDays[sameHour]);
        terms.Add(_usual[last] - level);

        var swing = Swing(origin, lead);
        terms.Add(swing);
        terms.Add(_fitted[target] - _fitted[sameHour]);
        foreach (var gain in _gains)
        {
            terms.Add(gain[last] * swing);
        }
    }

    public void WriteSpreadTerms(int origin, int lead, Span<double> row)
    {
        var terms = new TermWriter(row);
        var last = origin - 1;
        var when = _window.Hours[origin + lead];
        var lately = _sizeLately[last];
        var swing = Swing(origin, lead);
        terms.Add(lately);
        terms.Add(_sizeToday[last]);
        terms.Add(_sizeAtHour[SameHourBefore(origin, lead)]);
        terms.Add(Math.Abs(_latest[2][last] - _level[last]));
        terms.Add(Math.Max(0, swing));
        terms.Add(Math.Max(0, -swing));
        terms.Add(when.IsHoliday, lately);
        terms.Add(0.01);
    }

    private static int SameHourBefore(int origin, int lead) => origin + (lead % 24) - 24;

    private static double[] Slope(double[] products, double[] squares, int hours)
    {
        var variance = MovingAverage.Trailing(squares, hours);
        return
        [
            .. MovingAverage.Trailing(products, hours).Select((product, hour) => product / (variance[hour] + 1e-3)),
        ];
    }
}
