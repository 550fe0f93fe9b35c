using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Regression;

/// <summary>
/// The model <c>regression</c>, for smooth load such as a feeder's or a large building's. It learns the calendar and
/// the weather from years of history, so a season's first cold or hot spell is no surprise. A second regression carries
/// its recent errors forward. Once fitted, it forecasts from the usual window of recent readings.
/// </summary>
/// <param name="ScaleKwh">The mean load. The target is ln(1 + load / scale), which is defined at zero load too.</param>
/// <param name="Corrections">By band of lead time.</param>
internal sealed record SeasonalRegression(
    double ScaleKwh,
    TermChoice Terms,
    HourlyRidge Ridge,
    ErrorCorrection[] Corrections
)
{
    /// <summary>The days of readings that it is fitted on.</summary>
    public const int HistoryDays = 4 * 365;

    public const int FewestHours = 28 * 24;

    /// <summary>Fits the hours before <paramref name="end"/>; null where they are too few, or all zero.</summary>
    public static SeasonalRegression? Fit(LoadWindow window, int end)
    {
        var scale = window.Mean(0, end);
        if (window.CountObserved(0, end) < FewestHours || scale <= 0)
        {
            return null;
        }

        var terms = RegressionTerms.Choose(window, end);
        var targets = Targets(window, end, scale);
        for (var hour = 0; hour < end; hour++)
        {
            targets[hour] = terms.LacksWeather(hour) ? double.NaN : targets[hour];
        }

        var ridge = HourlyRidge.Fit(window, terms, targets);
        var errors = new RecentErrors(window, targets, ridge.Predict(window, terms, end));
        var corrections = ErrorCorrection.FitEachBand(errors, targets);
        return corrections is null ? null : new SeasonalRegression(scale, terms.Choice, ridge, corrections);
    }

    /// <summary>The model, tied to a window of recent readings.</summary>
    public IQuantileModel For(LoadWindow window) => new Bound(this, window);

    private static double[] Targets(LoadWindow window, int end, double scale) =>
        Array.ConvertAll(window.Kwh[..end], kwh => Math.Log(1 + (kwh / scale)));

    private sealed class Bound : IQuantileModel
    {
        private readonly SeasonalRegression _model;
        private readonly LoadWindow _window;
        private readonly RegressionTerms _terms;
        private readonly RecentErrors _errors;

        /// <summary>How far the weather usually moves the target, as a root mean square.</summary>
        private readonly double _weatherDeviation;

        public Bound(SeasonalRegression model, LoadWindow window)
        {
            _model = model;
            _window = window;
            _terms = new RegressionTerms(window, model.Terms);
            var fitted = model.Ridge.Predict(window, _terms, window.Hours.Length);
            _errors = new RecentErrors(window, Targets(window, window.Length, model.ScaleKwh), fitted);

            // Two hours a week apart differ by two weathers, and not by the calendar.
            var weeklyChanges = fitted[..window.Length].Zip(fitted.Skip(7 * 24), (before, after) => after - before);
            _weatherDeviation = Math.Sqrt(
                weeklyChanges.SkipLast(7 * 24).Select(change => change * change / 2).DefaultIfEmpty().Average()
            );
        }

        public void Predict(int origin, int firstLead, Span<Estimate> hours)
        {
            if (_window.CountObserved(origin - (7 * 24), origin) < 24)
            {
                // Without recent errors the level is unknown.
                new AdaptiveProfile(_window).Predict(origin, firstLead, hours);
                return;
            }

            for (var i = 0; i < hours.Length; i++)
            {
                var lead = firstLead + i;
                var target = _model.Corrections[ErrorCorrection.BandOf(lead)].Predict(_errors, origin, lead);
                hours[i] = ToKwh(_terms.LacksWeather(origin + lead) ? WithUnknownWeather(target, lead) : target);
            }
        }

        /// <summary>Adds the weather's variance, which builds up over the first day.</summary>
        private Estimate WithUnknownWeather(Estimate target, int lead)
        {
            var added = _weatherDeviation * Math.Min(1, (lead + 1) / 24.0);
            var factor = double.Hypot(1, added / (target.Deviation + 1e-9));
            return target.Stretched(factor, factor);
        }

        private Estimate ToKwh(Estimate target)
        {
            double Kwh(double value) => _model.ScaleKwh * (Math.Exp(Math.Min(value, 10)) - 1);

            return Estimate.Of(Kwh(target.Mean), level => Kwh(target.Quantile(level))).Ordered();
        }
    }
}
