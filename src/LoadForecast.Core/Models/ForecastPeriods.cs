using LoadForecast.Core.Models.SubHour;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

/// <summary>The forecast of one period.</summary>
/// <param name="Start">In Unix seconds.</param>
/// <param name="Seconds">What it covers: less than a whole day or day-part at either end of a forecast.</param>
internal readonly record struct ForecastPeriod(long Start, int Seconds, Estimate Kwh)
{
    /// <summary>The whole hours that it covers.</summary>
    public int Hours => Seconds / UnixTime.Hour;

    public long End => Start + Seconds;

    /// <summary>The parts of its mean by name; null unless it has been explained.</summary>
    public IReadOnlyDictionary<string, double>? PartsKwh { get; init; }

    /// <summary>Its kWh on each of many simulated paths, ascending; null where it was not simulated.</summary>
    public float[]? Sample { get; init; }

    /// <summary>The period that a sample of its kWh describes. The sample is sorted in place.</summary>
    public static ForecastPeriod OfSample(long start, int seconds, float[] kwh)
    {
        Array.Sort(kwh);
        var estimate = Estimate.Of(kwh.Average(), level => OrderStatistics.Quantile<float>(kwh, level));
        return new ForecastPeriod(start, seconds, estimate) { Sample = kwh };
    }

    public double Quantile(double level) =>
        Sample is null ? Kwh.Quantile(level) : OrderStatistics.Quantile<float>(Sample, level);
}

/// <summary>Sums an hourly forecast to local days or parts of days, or splits it into minutes.</summary>
internal static class ForecastPeriods
{
    /// <summary>The periods of some of a forecast's hours, or of all.</summary>
    public static List<ForecastPeriod> Of(
        MeterForecast forecast,
        Resolution resolution,
        LocalCalendar calendar,
        Range? hours = null
    )
    {
        var (first, count) = (hours ?? ..).GetOffsetAndLength(forecast.Hours.Length);
        var parts = resolution.PartsPerHour();
        if (parts == 1)
        {
            return Sum(
                forecast.StartOf(first),
                forecast.Hours.AsSpan(first, count),
                resolution,
                calendar,
                forecast.Correlation
            );
        }

        var (flows, quantity) = forecast.Source ?? (forecast, Quantity.Import);
        var splitter = new HourSplitter(flows, parts, calendar);
        var seconds = UnixTime.Hour / parts;
        IEnumerable<ForecastPeriod> PartsOf(int lead) =>
            splitter
                .Split(quantity, lead)
                .Select((kwh, part) => new ForecastPeriod(forecast.StartOf(lead) + (part * seconds), seconds, kwh));

        return [.. Enumerable.Range(first, count).SelectMany(PartsOf)];
    }

    /// <summary>A forecast's notes, and one more where its readings are too coarse for the resolution.</summary>
    public static Note[] NotesOf(MeterForecast forecast, Resolution resolution)
    {
        if (resolution.PartsPerHour() <= forecast.PartsRead)
        {
            return forecast.Notes;
        }

        var message =
            $"The readings show nothing shorter than {60 / forecast.PartsRead} minutes. "
            + "Within those the forecast follows a smooth curve, and its quantiles are assumed.";
        return [.. forecast.Notes, new Note("coarse-readings", message)];
    }

    /// <summary>Equal for the hours of one period, and different for the next.</summary>
    public static int PeriodOf(LocalHour hour, Resolution resolution) =>
        resolution == Resolution.Day ? hour.Day : (4 * hour.Day) + DaypartOf(hour.Hour);

    /// <summary>The periods of consecutive hours that begin at <paramref name="start"/>.</summary>
    private static List<ForecastPeriod> Sum(
        long start,
        ReadOnlySpan<Estimate> hours,
        Resolution resolution,
        LocalCalendar calendar,
        HourCorrelation correlation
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
                    new ForecastPeriod(
                        start + ((long)from * UnixTime.Hour),
                        (to - from) * UnixTime.Hour,
                        Total(hours[from..to], correlation)
                    )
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
    private static Estimate Total(ReadOnlySpan<Estimate> hours, HourCorrelation correlation)
    {
        if (hours.Length == 1)
        {
            return hours[0];
        }

        var byHoursApart = Enumerable.Range(0, hours.Length).Select(correlation.At).ToArray();
        var mean = 0.0;
        var least = 0.0;
        var variance = 0.0;
        for (var i = 0; i < hours.Length; i++)
        {
            mean += hours[i].Mean;
            least += hours[i].Least;
            for (var j = 0; j < hours.Length; j++)
            {
                variance += byHoursApart[Math.Abs(i - j)] * hours[i].Deviation * hours[j].Deviation;
            }
        }

        return Estimate.LogNormal(mean - least, variance).Less(-least);
    }
}
