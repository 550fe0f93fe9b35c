using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Comparison;

/// <summary>A window as a series of hours, day-parts or days, with the features of the single-home models.</summary>
/// <param name="Kwh">The mean kWh an hour in each past period; NaN where one of its hours is missing.</param>
/// <param name="When">The first hour of each period, future ones too.</param>
/// <param name="Weather">Mean temperature, humidity and precipitation.</param>
internal sealed record PeriodSeries(
    Resolution Resolution,
    double[] Kwh,
    long[] Starts,
    LocalHour[] When,
    double[][] Weather
)
{
    /// <summary>The first three are those of the polynomial kernel.</summary>
    public static IReadOnlyList<string> FeatureNames { get; } =
    [
        "previous",
        "second-previous",
        "temperature",
        "third-previous",
        "yesterday",
        "humidity",
        "precipitation",
        "day-off",
        "weekday",
        "winter",
        "spring",
    ];

    public int PerDay =>
        Resolution switch
        {
            Resolution.Hour => 24,
            Resolution.Daypart => 4,
            _ => 1,
        };

    public static PeriodSeries Of(LoadWindow window, Resolution resolution)
    {
        double[][] weather = [window.TemperatureC, window[SeriesNames.Humidity], window[SeriesNames.Precipitation]];
        if (resolution == Resolution.Hour)
        {
            return new PeriodSeries(resolution, window.Kwh, window.Times, window.Hours, weather);
        }

        // The first and the last period may be cut short.
        int[][] periods =
        [
            .. Enumerable
                .Range(0, window.Length)
                .GroupBy(i => ForecastPeriods.PeriodOf(window.Hours[i], resolution))
                .Skip(1)
                .SkipLast(1)
                .Select(hours => hours.ToArray()),
        ];
        double[] Means(double[] values) => [.. periods.Select(hours => hours.Average(i => values[i]))];
        return new PeriodSeries(
            resolution,
            Means(window.Kwh),
            [.. periods.Select(hours => window.Times[hours[0]])],
            [.. periods.Select(hours => window.Hours[hours[0]])],
            [.. weather.Select(Means)]
        );
    }

    /// <summary>Which of the day's periods this is, from 0.</summary>
    public int Kind(int period) =>
        Resolution == Resolution.Hour
            ? When[period].Hour
            : ((ForecastPeriods.PeriodOf(When[period], Resolution) % PerDay) + PerDay) % PerDay;

    public double[] Features(int period) => Features(period, earlier => Kwh[earlier]);

    /// <summary>
    /// NaN where not known. For days, "yesterday" is a week ago, as the previous period is already yesterday.
    /// </summary>
    public double[] Features(int period, Func<int, double> load)
    {
        double Back(int periods) => period >= periods ? load(period - periods) : double.NaN;
        var when = When[period];
        return
        [
            Back(1),
            Back(2),
            Weather[0][period],
            Back(3),
            Back(PerDay > 1 ? PerDay : 7),
            Weather[1][period],
            Weather[2][period],
            when.IsWorkingDay ? 0 : 1,
            when.Weekday,
            Math.Cos(when.YearAngle),
            Math.Sin(when.YearAngle),
        ];
    }

    /// <summary>The periods of one kind that were read, before <paramref name="end"/>.</summary>
    public int[] Rows(int kind, int end) =>
        [.. Enumerable.Range(0, end).Where(period => Kind(period) == kind && !double.IsNaN(Kwh[period]))];
}
