using System.Numerics.Tensors;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Regression;

/// <summary>
/// The weather's part of the <see cref="SeasonalRegression"/>. Buildings warm and cool slowly, so the temperature is
/// smoothed over several spans, and load follows each along a line that bends at knots.
/// </summary>
internal sealed class WeatherTerms
{
    /// <summary>Temperatures enter in tens of degrees.</summary>
    private const double PerDegree = 0.1;

    private const double MildCelsius = 15;
    private const double CoolingFrom = 18;
    private const double HeatingFrom = 14;

    // Places in Smoothings.
    private const int ThreeHours = 1;
    private const int TenHours = 2;
    private const int ThirtyHours = 3;

    private const int Knots = 6;

    /// <summary>The memory in hours of each smoothed temperature, and its number of knots.</summary>
    private static readonly (double Hours, int Knots)[] Smoothings =
    [
        (0.01, Knots),
        (3, Knots),
        (10, Knots),
        (30, Knots),
        (100, 2),
    ];

    private readonly LoadWindow _window;
    private readonly double[] _celsius;
    private readonly double[][] _smoothed;
    private readonly double[] _dayHigh;
    private readonly double[] _dayLow;
    private readonly double[] _usualHumidity;

    public WeatherTerms(LoadWindow window)
    {
        _window = window;
        _celsius = WithGapsFilled(window.TemperatureC);
        _smoothed = Array.ConvertAll(Smoothings, smoothing => MovingAverage.Trailing(_celsius, smoothing.Hours));
        _usualHumidity = MovingAverage.Trailing(window[SeriesNames.Humidity], memory: 21, period: 24);
        _dayHigh = new double[_celsius.Length];
        _dayLow = new double[_celsius.Length];
        for (var hour = 0; hour < _celsius.Length; hour++)
        {
            var lastDay = _celsius.AsSpan(Math.Max(0, hour - 23)..(hour + 1));
            _dayHigh[hour] = TensorPrimitives.Max<double>(lastDay);
            _dayLow[hour] = TensorPrimitives.Min<double>(lastDay);
        }
    }

    public SunTerms Sun() => new(_window, _smoothed[TenHours]);

    /// <summary>For each smoothed temperature, evenly spaced quantiles of it in the hours before an index.</summary>
    public float[][] ChooseKnots(int end)
    {
        float[] KnotsOf(double[] celsius, int count)
        {
            // Every seventh hour is enough, and falls on each hour of the day in turn.
            var sorted = celsius.Take(end).Where((_, hour) => hour % 7 == 0).Order().ToArray();
            var levels = Enumerable.Range(0, count).Select(knot => (knot + 0.7) / (count + 0.4));
            return [.. levels.Select(level => (float)OrderStatistics.Quantile(sorted.AsSpan(), level))];
        }

        return [.. _smoothed.Zip(Smoothings, (celsius, smoothing) => KnotsOf(celsius, smoothing.Knots))];
    }

    public void Write(int hour, float[][] knots, bool hasSeasons, ref TermWriter terms)
    {
        for (var span = 0; span < _smoothed.Length; span++)
        {
            var celsius = _smoothed[span][hour];
            terms.Add(PerDegree * (celsius - MildCelsius));
            foreach (var knot in knots[span])
            {
                terms.Add(knot > MildCelsius ? Above(celsius, knot) : Above(knot, celsius));
            }
        }

        // The hours just ahead stand in for sunshine, which warms buildings before it warms the air.
        WriteDegrees(_celsius[Math.Min(hour + 2, _celsius.Length - 1)], ref terms);
        WriteDegrees(_smoothed[TenHours][Math.Min(hour + 10, _celsius.Length - 1)], ref terms);
        WriteDegrees(_dayHigh[hour] - 5, ref terms);
        WriteDegrees(_dayLow[hour] + 5, ref terms);
        WriteInteractions(hour, hasSeasons, ref terms);
    }

    /// <summary>
    /// The degrees of cooling and of heating, written large so that the ridge hardly holds them back. A short history
    /// has a strong ridge, under which a first cold or hot spell would be forecast too low.
    /// </summary>
    public void WriteMainSlopes(int hour, ref TermWriter terms)
    {
        const double Size = 3;
        foreach (var span in (ReadOnlySpan<int>)[ThreeHours, TenHours])
        {
            terms.Add(Size * Above(_smoothed[span][hour], CoolingFrom));
            terms.Add(Size * Above(HeatingFrom, _smoothed[span][hour]));
        }
    }

    private static double Above(double celsius, double threshold) =>
        PerDegree * double.MaxNative(0, celsius - threshold);

    private static void WriteDegrees(double celsius, ref TermWriter terms)
    {
        terms.Add(Above(celsius, CoolingFrom));
        terms.Add(Above(HeatingFrom, celsius));
    }

    /// <summary>An hour without a temperature gets the mean of that hour on the last days that had one.</summary>
    private static double[] WithGapsFilled(double[] celsius)
    {
        var usual = MovingAverage.Trailing(celsius, memory: 5, period: 24);
        var first = Array.FindIndex(celsius, double.IsFinite);
        var filled = new double[celsius.Length];
        for (var hour = 0; hour < filled.Length; hour++)
        {
            var standIn = first >= 0 && hour >= first + 24 ? usual[hour] : MildCelsius;
            filled[hour] = double.IsNaN(celsius[hour]) ? standIn : celsius[hour];
        }

        return filled;
    }

    private void WriteInteractions(int hour, bool hasSeasons, ref TermWriter terms)
    {
        var when = _window.Hours[hour];
        var cooling = Above(_smoothed[ThreeHours][hour], CoolingFrom);
        var heating = Above(HeatingFrom, _smoothed[ThreeHours][hour]);
        terms.Add(cooling * Above(_smoothed[ThirtyHours][hour], CoolingFrom));
        terms.Add(heating * Above(HeatingFrom, _smoothed[ThirtyHours][hour]));
        terms.Add(!when.IsWorkingDay, cooling);
        terms.Add(!when.IsWorkingDay, heating);

        // Damp air adds to cooling, and by day it stands in for cloud.
        var humidity = _window[SeriesNames.Humidity][hour];
        var dampness = double.IsNaN(humidity) ? 0 : (humidity - _usualHumidity[hour]) / 30;
        terms.Add(dampness);
        terms.Add(dampness * cooling);
        if (hasSeasons)
        {
            var (sine, cosine) = Math.SinCos(when.YearAngle);
            terms.Add(0.7 * cooling * sine);
            terms.Add(0.7 * cooling * cosine);
            terms.Add(0.7 * heating * sine);
            terms.Add(0.7 * heating * cosine);
        }
    }
}
