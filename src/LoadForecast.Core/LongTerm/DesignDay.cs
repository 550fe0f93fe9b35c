namespace LoadForecast.Core.LongTerm;

/// <summary>Gives each year of a weather path one day with a stated mean temperature, amid a spell that leads to it.</summary>
internal sealed class DesignDay(double celsius, LocalMonth[] months)
{
    /// <summary>A design temperature below this is for a winter's day, and any other for a summer's.</summary>
    private const double ColdBelowCelsius = 15;

    /// <summary>The change fades over so many hours on each side of the day.</summary>
    private const int FadeHours = 48;

    private bool IsCold => celsius < ColdBelowCelsius;

    /// <summary>False where the months have no day of the right season.</summary>
    public bool Falls => Days().Any();

    /// <param name="path">The hourly temperatures, which are changed in place.</param>
    public void ApplyTo(double[] path)
    {
        double MeanOf(int first) => path[first..(first + 24)].Average();
        foreach (var year in Days().GroupBy(day => day.Year, day => day.FirstHour))
        {
            var extreme = year.MinBy(first => IsCold ? MeanOf(first) : -MeanOf(first));
            var change = celsius - MeanOf(extreme);
            for (
                var hour = Math.Max(0, extreme - FadeHours);
                hour < Math.Min(path.Length, extreme + 24 + FadeHours);
                hour++
            )
            {
                var hoursAway = Math.Max(0, Math.Max(extreme - hour, hour - (extreme + 23)));
                path[hour] += change * (1 - ((double)hoursAway / FadeHours));
            }
        }
    }

    /// <summary>The days of the right season. Years are counted by that season, so that none is cut in two.</summary>
    private IEnumerable<(int Year, int FirstHour)> Days()
    {
        var season = IsCold ? Months.Winter : Months.Summer;
        var year = 0;
        foreach (var month in months)
        {
            year += month.Season == season ? 0 : 1;
            for (
                var first = month.Hours.Start.Value;
                month.Season == season && first + 24 <= month.Hours.End.Value;
                first += 24
            )
            {
                yield return (year, first);
            }
        }
    }
}
