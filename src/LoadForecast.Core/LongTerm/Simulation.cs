using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Solar;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.LongTerm;

/// <summary>Many ways in which the months after a history may turn out, hour by hour.</summary>
/// <param name="NetKw">By path, then by hour from the origin. Consecutive paths share their weather.</param>
/// <param name="Celsius">By weather path, then by hour; NaN without weather.</param>
internal sealed record Simulation(
    MeterHistory History,
    float[][] NetKw,
    double[][] Celsius,
    Sunshine Sunshine,
    Note[] Notes
)
{
    public const string ModelName = "long-term";
    public const int DrawsPerWeather = 4;
    public const int Paths = DrawsPerWeather * WeatherYears.Paths;

    /// <summary>The last that were asked for, since a backtest both scores and writes them.</summary>
    private ((Quantity, Resolution) Kind, List<ForecastPeriod> All)? _periods;

    public long Origin => History.Origin;

    public bool HasTemperature => !double.IsNaN(Celsius[0][0]);

    public int Hours => NetKw[0].Length;

    /// <summary>
    /// By the hour of the day, counted from the origin: the energy that has lately flowed both in and out within one
    /// hour, which net load does not show.
    /// </summary>
    private float[] BothWaysKwh => field ??= [.. Enumerable.Range(0, 24).Select(BothWaysAt)];

    public static int WeatherOf(int path) => path / DrawsPerWeather;

    /// <summary>A quantity's energy in a range of hours, on each path.</summary>
    public float[] Kwh(Quantity quantity, int first, int end)
    {
        var bothWays = BothWaysKwh;
        float SumOn(float[] netKw)
        {
            var sum = 0.0;
            for (var hour = first; hour < end; hour++)
            {
                var both = bothWays[hour % 24];
                sum += quantity.Of(Math.Max(0, netKw[hour]) + both, Math.Max(0, -netKw[hour]) + both);
            }

            return (float)sum;
        }

        return Array.ConvertAll(NetKw, SumOn);
    }

    /// <summary>Its hours, or their sums over local days or parts of days, with the quantiles of the paths.</summary>
    public List<ForecastPeriod> Periods(Quantity quantity, Resolution resolution)
    {
        ForecastPeriod Simulated(ForecastPeriod span)
        {
            var first = Months.HoursUntil(span.Start, Origin);
            return ForecastPeriod.OfSample(span.Start, span.Seconds, Kwh(quantity, first, first + span.Hours));
        }

        if (_periods is not { } made || made.Kind != (quantity, resolution))
        {
            var blank = new MeterForecast(Origin, ModelName, new Estimate[Hours], []);
            var spans = ForecastPeriods.Of(blank, resolution, History.Calendar);
            _periods = made = ((quantity, resolution), spans.ConvertAll(Simulated));
        }

        return made.All;
    }

    public static bool IsSouthern(MeterHistory history) => Irradiance.SunAt(history)?.Latitude < 0;

    private float BothWaysAt(int hourOfDay)
    {
        var sameHours = Enumerable.Range(1, 56).Select(days => History.Kwh.Length + hourOfDay - (24 * days));
        return (float)
            sameHours
                .Where(hour => hour >= 0 && !History.ExportKwh.IsEmpty)
                .Select(hour => Math.Min(History.Kwh.Span[hour], History.ExportKwh.Span[hour]))
                .Where(double.IsFinite)
                .DefaultIfEmpty()
                .Average();
    }
}
