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
    /// <summary>The correlation between the errors of a household's hours, at no distance and as it lasts through a day.</summary>
    private const double NearCorrelation = 0.45;
    private const double LastingCorrelation = 0.2;
    private const double Z90 = 1.2815515655446004;

    public static bool TryParse(string? text, out Resolution resolution) =>
        Enum.TryParse(text, ignoreCase: true, out resolution) && text!.All(char.IsAsciiLetter);

    /// <summary>Equal for the hours of one period, and different for the next.</summary>
    public static int PeriodOf(LocalHour hour, Resolution resolution) =>
        resolution == Resolution.Day
            ? hour.Day
            : (4 * hour.Day)
                + hour.Hour switch
                {
                    < 1 => -1,
                    < 6 => 0,
                    < 10 => 1,
                    < 17 => 2,
                    _ => 3,
                };

    /// <summary>The periods of consecutive hours that begin at <paramref name="start"/>.</summary>
    public static List<ForecastPeriod> Sum(
        long start,
        ReadOnlySpan<Estimate> hours,
        Resolution resolution,
        LocalCalendar calendar
    )
    {
        var local = resolution == Resolution.Hour ? [] : calendar.Hours(start, hours.Length);
        List<ForecastPeriod> periods = [];
        for (int from = 0, to = 1; from < hours.Length; to++)
        {
            if (
                to == hours.Length
                || resolution == Resolution.Hour
                || PeriodOf(local[to], resolution) != PeriodOf(local[from], resolution)
            )
            {
                periods.Add(
                    new ForecastPeriod(start + ((long)from * UnixTime.Hour), to - from, Total(hours[from..to]))
                );
                from = to;
            }
        }

        return periods;
    }

    /// <summary>Quantiles do not add: the total is taken as log-normal, with the summed mean and the variance of correlated hours.</summary>
    private static Estimate Total(ReadOnlySpan<Estimate> hours)
    {
        if (hours.Length == 1)
        {
            return hours[0];
        }

        static double Deviation(Estimate hour) => (hour.P90 - hour.P10) / (2 * Z90);
        double mean = 0,
            variance = 0;
        for (var i = 0; i < hours.Length; i++)
        {
            mean += hours[i].Mean;
            for (var j = 0; j < hours.Length; j++)
            {
                var correlation =
                    LastingCorrelation + ((1 - LastingCorrelation) * Math.Pow(NearCorrelation, Math.Abs(i - j)));
                variance += correlation * Deviation(hours[i]) * Deviation(hours[j]);
            }
        }

        if (mean <= 0)
        {
            return new Estimate(0, 0, 0, Z90 * Math.Sqrt(variance));
        }

        var sigma = Math.Sqrt(Math.Log(1 + Math.Min(variance / (mean * mean), 1e6)));
        var median = mean * Math.Exp(-sigma * sigma / 2);
        return new Estimate(mean, median * Math.Exp(-Z90 * sigma), median, median * Math.Exp(Z90 * sigma));
    }
}
