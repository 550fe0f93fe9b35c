using LoadForecast.Core.Models;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.Quality;

/// <summary>
/// Large loads that are either on or off, such as a car, a pool pump or a storage heater. Models scale a whole home by
/// how busy it has been, and a blend averages "on" with "off". Both give values that such an hour never reads, so the
/// forecast is brought back to those that it does.
/// </summary>
internal sealed class SwitchedLoads
{
    private const int Days = 28;
    private const int FewestDays = 10;
    private const int FewestDaysOn = 3;

    /// <summary>"On" is at least this many times "off".</summary>
    private const double LeastStep = 2;

    /// <summary>A load is steady if its <see cref="HourOfDay.Scatter"/> is no more than this...</summary>
    private const double MostScatter = 0.3;

    /// <summary>...and no more than this share of that of the meter's lively hours.</summary>
    private const double MostRelativeScatter = 0.4;

    private readonly LoadWindow _window;
    private readonly HourOfDay?[] _hours;
    private readonly double _mostScatter;
    private readonly double _leastKwh;

    public SwitchedLoads(LoadWindow window)
    {
        _window = window;
        _hours = [.. Enumerable.Range(0, 24).Select(hour => HourOfDay.Of(window, hour))];

        // A meter that is smooth all day, such as a feeder, has no steady load: its models are right to move every
        // hour.
        var known = _hours.OfType<HourOfDay>().ToArray();
        var livelyScatter = OrderStatistics.Quantile(known.Select(hour => hour.Scatter), 0.75);
        _mostScatter = Math.Min(MostScatter, MostRelativeScatter * livelyScatter);
        _leastKwh = LeastStep * OrderStatistics.Quantile(known.Select(hour => hour.Median), 0.25);
    }

    /// <summary>Corrects a forecast of the hours that follow the window.</summary>
    public void Constrain(Span<Estimate> forecast)
    {
        var trustTimers = !TimerHasJustFailed();
        for (var lead = 0; lead < forecast.Length; lead++)
        {
            if (_hours[_window.Hours[_window.Length + lead].Hour] is { } hour)
            {
                forecast[lead] = Constrain(forecast[lead], hour, trustTimers && IsSteady(hour));
            }
        }
    }

    private static Estimate Constrain(Estimate estimate, HourOfDay hour, bool isSteady)
    {
        if (isSteady && (hour.Off.Length == 0 || estimate.Lower > hour.Threshold))
        {
            var mean = hour.WithinUsualOn(estimate.Mean);
            var median = hour.WithinUsualOn(estimate.Median);
            return Estimate.Of(mean, level => level == Estimate.MedianLevel ? median : hour.On(level));
        }

        if (hour.Off.Length == 0)
        {
            return estimate;
        }

        var moved = MedianOutsideGap(estimate.Median, hour, isSteady);
        var upper = isSteady ? UpperOfSteadyLoad(estimate, hour) : estimate.Upper;
        return Estimate.FromInterval(estimate.Mean, estimate.Lower, moved, upper).Ordered();
    }

    private static double MedianOutsideGap(double median, HourOfDay hour, bool isSteady)
    {
        if (median <= hour.Threshold)
        {
            return median > hour.Off[^1] ? OrderStatistics.Quantile(hour.Off.AsSpan(), 0.75) : median;
        }

        return isSteady || median < hour.On(0) ? hour.WithinUsualOn(median) : median;
    }

    /// <summary>
    /// The upper quantile is "on" where the mean gives that more of a chance than the quantile leaves out.
    /// </summary>
    private static double UpperOfSteadyLoad(Estimate estimate, HourOfDay hour)
    {
        var off = hour.Off.Average();
        var chanceOn = (estimate.Mean - off) / (hour.On(0.5) - off);
        var mayBeOn = estimate.Upper > hour.Threshold || chanceOn > 2 * (1 - Estimate.UpperLevel);
        return mayBeOn ? Math.Clamp(estimate.Upper, hour.On(0.75), hour.On(Estimate.UpperLevel)) : estimate.Upper;
    }

    private bool IsSteady(HourOfDay hour) => hour.Scatter <= _mostScatter && hour.On(0.5) >= _leastKwh;

    /// <summary>True where the last hour was the first of its time of day to find a steady load off.</summary>
    private bool TimerHasJustFailed() =>
        _hours[_window.Hours[_window.Length - 1].Hour] is { Off.Length: 1 } last
        && IsSteady(last)
        && _window.Kwh[^1] < last.Threshold;

    /// <summary>What one local hour read on the last days, split where a wide gap parts "off" from "on".</summary>
    private sealed class HourOfDay
    {
        private readonly double[] _on;

        private HourOfDay(double[] sorted, int firstOn)
        {
            Off = sorted[..firstOn];
            _on = sorted[firstOn..];
            Median = OrderStatistics.Quantile(sorted.AsSpan(), 0.5);
            Scatter = On(0.5) > 0 ? (On(0.9) - On(0.1)) / On(0.5) : 0;
        }

        /// <summary>Ascending; empty where there is no gap.</summary>
        public double[] Off { get; }

        public double Median { get; }

        /// <summary>The spread of the "on" readings, as a share of their median.</summary>
        public double Scatter { get; }

        /// <summary>The middle of the gap.</summary>
        public double Threshold => (Off[^1] + _on[0]) / 2;

        /// <summary>Null where the hour was read on too few days.</summary>
        public static HourOfDay? Of(LoadWindow window, int hour)
        {
            var read = new List<double>(Days);
            var i = window.LastAtHour(window.Length, hour);
            for (; i >= 0 && read.Count < Days; i = window.LastAtHour(i - 22, hour))
            {
                if (!double.IsNaN(window.Kwh[i]))
                {
                    read.Add(window.Kwh[i]);
                }
            }

            double[] sorted = [.. read];
            SmallSort.Sort(sorted);
            return sorted.Length < FewestDays ? null : new HourOfDay(sorted, FirstAboveGap(sorted));
        }

        /// <summary>A quantile of the "on" readings, which are all of them where there is no gap.</summary>
        public double On(double level) => OrderStatistics.Quantile(_on.AsSpan(), level);

        /// <summary>The nearest value in the middle of the "on" readings.</summary>
        public double WithinUsualOn(double kwh) => Math.Clamp(kwh, On(0.35), On(0.65));

        /// <summary>The index after a gap that takes up over half of the range; 0 where there is none.</summary>
        private static int FirstAboveGap(double[] sorted)
        {
            var range = sorted[^1] - sorted[0];
            for (var i = 1; i <= sorted.Length - FewestDaysOn; i++)
            {
                if (sorted[i] - sorted[i - 1] > range / 2 && sorted[i] >= LeastStep * sorted[i - 1])
                {
                    return i;
                }
            }

            return 0;
        }
    }
}
