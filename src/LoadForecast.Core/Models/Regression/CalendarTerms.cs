using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Regression;

/// <summary>
/// The calendar's part of the <see cref="SeasonalRegression"/>. The ridge is the same for all terms, so one that is
/// written smaller needs more evidence.
/// </summary>
internal sealed class CalendarTerms(LoadWindow window, bool hasSeasons)
{
    private const int Harmonics = 4;
    private const double HolidayByMonth = 0.4;

    private readonly LocalCalendar _calendar = window.History.Calendar;
    private readonly Dictionary<int, double[]> _byDay = [];

    public void Write(int hour, ref TermWriter terms)
    {
        var day = window.Hours[hour].Day;
        if (!_byDay.TryGetValue(day, out var values))
        {
            _byDay[day] = values = OfDay(hour);
        }

        terms.Add(values);
    }

    private double[] OfDay(int hour)
    {
        Span<double> row = stackalloc double[RegressionTerms.MostTerms];
        var terms = new TermWriter(row);
        var when = window.Hours[hour];
        for (var weekday = 0; weekday < 7; weekday++)
        {
            terms.Add(when.Weekday == weekday && !when.IsHoliday);
        }

        WriteHolidays(hour, ref terms);
        terms.Add(!when.IsWorkingDay);
        if (hasSeasons)
        {
            WriteSeasons(when, ref terms);
        }

        return [.. row[..terms.Count]];
    }

    private void WriteHolidays(int hour, ref TermWriter terms)
    {
        var when = window.Hours[hour];
        var date = DateTime.UnixEpoch.AddDays(when.Day);
        terms.Add(when.IsHoliday);

        // Some holidays close everything and others hardly show. The half of the month tells most of them apart.
        var halfMonth = (2 * (date.Month - 1)) + (date.Day > 15 ? 1 : 0);
        for (var half = 0; half < 24; half++)
        {
            terms.Add(when.IsHoliday && halfMonth == half, HolidayByMonth);
        }

        var noon = window.Times[hour] + ((12L - when.Hour) * UnixTime.Hour);
        terms.Add(when.IsWorkingDay && _calendar.At(noon - UnixTime.Day).IsHoliday);
        terms.Add(when.IsWorkingDay && _calendar.At(noon + UnixTime.Day).IsHoliday);
        terms.Add(when.IsWorkingDay && date is { Month: 12, Day: >= 24 });
    }

    private static void WriteSeasons(LocalHour when, ref TermWriter terms)
    {
        for (var harmonic = 1; harmonic <= Harmonics; harmonic++)
        {
            var (sine, cosine) = Math.SinCos(harmonic * when.YearAngle);
            terms.Add(sine / Math.Sqrt(harmonic));
            terms.Add(cosine / Math.Sqrt(harmonic));
        }

        var dayOff = when.IsWorkingDay ? 0 : 0.6;
        terms.Add(dayOff * Math.Sin(when.YearAngle));
        terms.Add(dayOff * Math.Cos(when.YearAngle));
    }
}
