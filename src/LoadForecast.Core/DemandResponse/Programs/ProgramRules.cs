using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse.Programs;

/// <summary>Where a meter's negative result is raised to zero. The names are stored.</summary>
internal enum Floor
{
    None,
    Event,
    Period,
}

/// <summary>When a programme may call its meters, and what it pays them. It is stored, so its names are fixed.</summary>
internal sealed record ProgramRules
{
    private const int DaysInWeek = 7;

    public required string Strategy { get; init; }

    public string Baseline { get; init; } = DayRule.DefaultName;

    public Quantity Quantity { get; init; }

    public decimal RatePerKwh { get; init; }

    public decimal AmountPerEvent { get; init; }

    public decimal AmountPerSeason { get; init; }

    public string? Currency { get; init; }

    /// <summary>The decimal places of an amount.</summary>
    public int Decimals { get; init; } = 2;

    public Floor Floor { get; init; } = Floor.Period;

    /// <summary>The share of its events that a meter must stay in to be paid.</summary>
    public double MinParticipation { get; init; }

    /// <summary>The zone of its hours and days.</summary>
    public string TimeZone { get; init; } = "UTC";

    /// <summary>The earliest start, in hours after local midnight.</summary>
    public double FromHour { get; init; }

    /// <summary>The latest end, likewise. At or before <see cref="FromHour"/>, it lies on the next day.</summary>
    public double ToHour { get; init; } = 24;

    public double? MaxEventHours { get; init; }

    public int? MaxEventsPerWeek { get; init; }

    public int? MaxEventsPerSeason { get; init; }

    /// <summary>Null where each calendar year is a season.</summary>
    public Period? Season { get; init; }

    private LocalCalendar Calendar => LocalCalendar.For(new MeterInfo("", TimeZone: TimeZone));

    /// <returns>Why no event may be called for that time; null if one may.</returns>
    public string? Objection(Period period)
    {
        if (period.Hours > MaxEventHours)
        {
            return $"The programme's events last at most {MaxEventHours} hours.";
        }

        if (Season is { } season && (period.Start < season.Start || period.End > season.End))
        {
            return $"The programme's season is from {UnixTime.Format(season.Start)} to {UnixTime.Format(season.End)}.";
        }

        return IsWithinHours(period)
            ? null
            : $"The programme's events lie from hour {FromHour} to hour {ToHour} in {TimeZone}.";
    }

    /// <summary>Those of a meter's calls that lie in the season of an instant.</summary>
    /// <param name="starts">Of the programme's events that the meter was called in.</param>
    public int CallsInSeason(IEnumerable<long> starts, long time) =>
        Season is { } season
            ? starts.Count(start => start >= season.Start && start < season.End)
            : starts.Count(start => YearOf(start) == YearOf(time));

    /// <summary>Whether one more call keeps a meter within the limits. A week is any seven days in a row.</summary>
    /// <param name="starts">Of the programme's other events that the meter is called in, past and coming.</param>
    public bool MayCall(IReadOnlyList<long> starts, long start)
    {
        if (CallsInSeason(starts, start) >= MaxEventsPerSeason)
        {
            return false;
        }

        var days = starts.Select(each => Calendar.At(each).Day).ToList();
        var firstDaysOfWeeks = Enumerable.Range(Calendar.At(start).Day - DaysInWeek + 1, DaysInWeek);
        return !firstDaysOfWeeks.Any(first =>
            days.Count(day => day >= first && day < first + DaysInWeek) >= MaxEventsPerWeek
        );
    }

    private int YearOf(long time) => Baselines.Baseline.Date(Calendar.At(time).Day).Year;

    private bool IsWithinHours(Period period)
    {
        double LocalHours(long time) => (time + Calendar.OffsetSeconds(time)) / (double)UnixTime.Hour;

        var openHours = ToHour > FromHour ? ToHour - FromHour : ToHour + 24 - FromHour;
        var opened = (Math.Floor((LocalHours(period.Start) - FromHour) / 24) * 24) + FromHour;
        return openHours >= 24 || LocalHours(period.End) <= opened + openHours + 1e-6;
    }
}
