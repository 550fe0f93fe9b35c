using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

internal enum Resolution
{
    Hour,

    /// <summary>01:00 to 06:00, to 10:00, to 17:00 and to 01:00, local time.</summary>
    Daypart,
    Day,
}

/// <summary>The forecast of one period.</summary>
/// <param name="Start">In Unix seconds.</param>
/// <param name="Hours">The hours that it covers: fewer than the whole period at either end of a forecast.</param>
internal readonly record struct ForecastPeriod(long Start, int Hours, Estimate Kwh);

/// <summary>Sums an hourly forecast to local days, or parts of days.</summary>
internal static class ForecastPeriods
{
    /// <summary>
    /// The correlation between the errors of a household's hours, at no distance and as it lasts through a day.
    /// </summary>
    private const double NearCorrelation = 0.45;
    private const double LastingCorrelation = 0.2;

    public static bool TryParse(string? text, out Resolution resolution) =>
        Enum.TryParse(text, ignoreCase: true, out resolution) && text!.All(char.IsAsciiLetter);

    /// <summary>Equal for the hours of one period, and different for the next.</summary>
    public static int PeriodOf(LocalHour hour, Resolution resolution) =>
        resolution == Resolution.Day ? hour.Day : (4 * hour.Day) + DaypartOf(hour.Hour);

    /// <summary>The periods of consecutive hours that begin at <paramref name="start"/>.</summary>
    public static List<ForecastPeriod> Sum(
        long start,
        ReadOnlySpan<Estimate> hours,
        Resolution resolution,
        LocalCalendar calendar
    )
    {
        var local = resolution == Resolution.Hour ? [] : calendar.Hours(start, hours.Length);
        bool BeginsPeriod(int hour) =>
            resolution == Resolution.Hour || PeriodOf(local[hour], resolution) != PeriodOf(local[hour - 1], resolution);

        List<ForecastPeriod> periods = [];
        var from = 0;
        for (var to = 1; to <= hours.Length; to++)
        {
            if (to == hours.Length || BeginsPeriod(to))
            {
                periods.Add(
                    new ForecastPeriod(start + ((long)from * UnixTime.Hour), to - from, Total(hours[from..to]))
                );
                from = to;
            }
        }

        return periods;
    }

    /// <summary>The hour after midnight belongs to the last part of the day before.</summary>
    private static int DaypartOf(int hour) =>
        hour switch
        {
            < 1 => -1,
            < 6 => 0,
            < 10 => 1,
            < 17 => 2,
            _ => 3,
        };

    /// <summary>Quantiles do not add, so the total is log-normal, with the variance of correlated hours.</summary>
    private static Estimate Total(ReadOnlySpan<Estimate> hours)
    {
        if (hours.Length == 1)
        {
            return hours[0];
        }

        var mean = 0.0;
        var least = 0.0;
        var variance = 0.0;
        for (var i = 0; i < hours.Length; i++)
        {
            mean += hours[i].Mean;
            least += hours[i].Least;
            for (var j = 0; j < hours.Length; j++)
            {
                variance += Correlation(Math.Abs(i - j)) * hours[i].Deviation * hours[j].Deviation;
            }
        }

        return Estimate.LogNormal(mean - least, variance).Less(-least);
    }

    private static double Correlation(int hoursApart) =>
        LastingCorrelation + ((1 - LastingCorrelation) * Math.Pow(NearCorrelation, hoursApart));
}
