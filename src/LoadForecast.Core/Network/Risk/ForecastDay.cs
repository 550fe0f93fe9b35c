using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Risk;

/// <summary>A day's peak, and its risk of overload.</summary>
/// <param name="Start">In Unix seconds, as are <paramref name="End"/> and <paramref name="PeakStart"/>.</param>
/// <param name="Probability">That some hour's mean net load passes a capacity; null without any.</param>
/// <param name="PeakKw">The expected highest hourly load, which is more than the highest expected load.</param>
/// <param name="PeakStart">The hour that is likeliest to have it.</param>
internal sealed record DayRisk(long Start, long End, double? Probability, double PeakKw, long PeakStart)
{
    /// <summary>That the reverse flow alone passes the export capacity; null without one.</summary>
    public double? ExportProbability { get; init; }

    /// <summary>That some hour passes the emergency rating; null without one.</summary>
    public double? EmergencyProbability { get; init; }

    /// <summary>What the day was judged by.</summary>
    public Rating Rating { get; init; }

    /// <summary>True where reverse flow is the likelier overload. The peak is then the lowest net load.</summary>
    public bool IsReversed { get; init; }

    /// <summary>The length of the intervals whose mean load was judged.</summary>
    public int IntervalSeconds { get; init; } = UnixTime.Hour;

    /// <summary>The expected number of hours beyond a capacity; null without any.</summary>
    public double? HoursAbove { get; init; }

    /// <summary>The expected energy beyond a capacity; null without any.</summary>
    public double? KwhAbove { get; init; }
}

/// <summary>The hours that a group's forecast has of one local day.</summary>
/// <param name="Start">In Unix seconds.</param>
/// <param name="IsWhole">False for the rest of the day on which the forecast begins.</param>
internal sealed record ForecastDay(
    DateOnly Date,
    long Start,
    Estimate[] Hours,
    bool IsWhole,
    HourCorrelation Correlation
)
{
    public long End => StartOf(Hours.Length);

    /// <summary>For the same hours, where the risk is judged on shorter intervals; else empty.</summary>
    public HourInParts[] Parts { get; init; } = [];

    private int PartsPerHour => Parts is [var hour, ..] ? hour.OffsetsKw.Length : 1;

    /// <summary>
    /// The days that a forecast reaches the end of. A day that is cut off before its evening would mislead.
    /// </summary>
    /// <param name="resolution">Of the risk. Readings that are coarser give their own.</param>
    public static List<ForecastDay> AllOf(GroupForecast group, Resolution resolution = Resolution.Hour)
    {
        if (group.Forecast?.As(Quantity.Net) is not { } forecast)
        {
            return [];
        }

        var calendar = LocalCalendar.For(group.Clock);
        var parts = HourInParts.AllOf(group.Forecast, resolution, calendar);
        var days = new List<ForecastDay>();
        var local = calendar.Hours(forecast.Origin - UnixTime.Hour, forecast.Hours.Length + 2);
        int DayAt(int lead) => local[lead + 1].Day;

        var first = 0;
        for (var end = 1; end <= forecast.Hours.Length; end++)
        {
            var day = DayAt(first);
            if (DayAt(end) != day)
            {
                var hours = forecast.Hours[first..end];
                var date = DateOnly.FromDateTime(DateTime.UnixEpoch).AddDays(day);
                var isWhole = DayAt(first - 1) != day;
                var correlation = forecast.HasUncalibratedPeak
                    ? forecast.Correlation
                    : forecast.Correlation.AtPeakOf(hours);
                days.Add(
                    new ForecastDay(date, forecast.StartOf(first), hours, isWhole, correlation)
                    {
                        Parts = parts is [] ? [] : parts[first..end],
                    }
                );
                first = end;
            }
        }

        return days;
    }

    public long StartOf(int hour) => Start + ((long)hour * UnixTime.Hour);

    public double[][] Paths() => LoadPaths.Of(Hours, Correlation);

    /// <summary>Without the hours that ended by an instant before its end, in Unix seconds.</summary>
    public ForecastDay From(long time)
    {
        var ended = (int)Math.Max(0, (time - Start) / UnixTime.Hour);
        return ended == 0
            ? this
            : this with
            {
                Start = StartOf(ended),
                Hours = Hours[ended..],
                Parts = [.. Parts.Skip(ended)],
                IsWhole = false,
            };
    }

    /// <summary>The probability of its <see cref="Risk"/> alone. For whole hours it takes a fraction of the time.</summary>
    public double? Probability(Rating rating)
    {
        if (!rating.IsRated())
        {
            return null;
        }

        return PartsPerHour == 1 ? LoadPaths.ShareOverloaded(Hours, Correlation, rating) : Risk(rating).Probability;
    }

    public DayRisk Risk(Rating rating)
    {
        static double ShareOf(int paths) => (double)paths / LoadPaths.Count;

        var extremes = new PathExtremes(ByInterval(), rating);
        var forward = 0;
        var reverse = 0;
        var either = 0;
        var emergencies = 0;
        for (var path = 0; path < LoadPaths.Count; path++)
        {
            var isForward = extremes.HighestKw[path] > rating.CapacityKw;
            var isReverse = -extremes.LowestKw[path] > rating.ExportCapacityKw;
            forward += isForward ? 1 : 0;
            reverse += isReverse ? 1 : 0;
            either += isForward || isReverse ? 1 : 0;
            emergencies += extremes.HighestKw[path] > rating.EmergencyCapacityKw ? 1 : 0;
        }

        var isReversed = reverse > forward;
        var peakKw = isReversed
            ? Math.Min(extremes.LowestKw.Average(), Hours.Min(hour => hour.Mean))
            : Math.Max(extremes.HighestKw.Average(), Hours.Max(hour => hour.Mean));
        var seconds = UnixTime.Hour / PartsPerHour;
        var peakStart =
            Start + ((long)seconds * Commonest(isReversed ? extremes.TroughIntervals : extremes.PeakIntervals));
        return new DayRisk(Start, End, rating.IsRated() ? ShareOf(either) : null, peakKw, peakStart)
        {
            Rating = rating,
            IntervalSeconds = seconds,
            IsReversed = isReversed,
            ExportProbability = rating.ExportCapacityKw is null ? null : ShareOf(reverse),
            EmergencyProbability = rating.EmergencyCapacityKw is null ? null : ShareOf(emergencies),
            HoursAbove = rating.IsRated() ? extremes.IntervalsAbove / PartsPerHour : null,
            KwhAbove = rating.IsRated() ? extremes.KwAbove / PartsPerHour : null,
        };
    }

    private IEnumerable<double[]> ByInterval()
    {
        var byHour = LoadPaths.ByHour(Hours, Correlation);
        return PartsPerHour == 1 ? byHour : byHour.SelectMany((kw, hour) => Parts[hour].Split(kw, hour));
    }

    private int Commonest(long[] intervalByPath)
    {
        var times = new int[Hours.Length * PartsPerHour];
        Array.ForEach(intervalByPath, interval => times[interval]++);
        return Array.IndexOf(times, times.Max());
    }
}
