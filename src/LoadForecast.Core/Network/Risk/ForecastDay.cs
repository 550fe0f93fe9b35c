using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Reconciliation;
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

    /// <summary>
    /// The days that a forecast reaches the end of. A day that is cut off before its evening would mislead.
    /// </summary>
    public static List<ForecastDay> AllOf(GroupForecast group)
    {
        if (group.Forecast?.As(Quantity.Net) is not { } forecast)
        {
            return [];
        }

        var calendar = LocalCalendar.For(group.Clock);
        var days = new List<ForecastDay>();
        var first = 0;
        foreach (var period in ForecastPeriods.Of(forecast, Resolution.Day, calendar))
        {
            var day = calendar.At(period.Start).Day;
            var hours = forecast.Hours[first..(first + period.Hours)];
            first += period.Hours;
            if (calendar.At(forecast.StartOf(first)).Day != day)
            {
                var date = DateOnly.FromDateTime(DateTime.UnixEpoch).AddDays(day);
                var isWhole = calendar.At(period.Start - UnixTime.Hour).Day != day;
                days.Add(new ForecastDay(date, period.Start, hours, isWhole, forecast.Correlation));
            }
        }

        return days;
    }

    public long StartOf(int hour) => Start + ((long)hour * UnixTime.Hour);

    public double[][] Paths() => LoadPaths.Of(Hours, Correlation);

    /// <param name="exportCapacityKw">Reverse flow beyond it is an overload too.</param>
    public DayRisk Risk(double? capacityKw, double? exportCapacityKw = null)
    {
        var timesHighest = new int[Hours.Length];
        var peakSum = 0.0;
        var overloads = 0;
        var reverseOverloads = 0;
        var extremes = new PathExtremes(LoadPaths.ByHour(Hours, Correlation));
        for (var path = 0; path < LoadPaths.Count; path++)
        {
            var peak = extremes.HighestKw[path];
            timesHighest[extremes.PeakHours[path]]++;
            peakSum += peak;
            var isReversed = -extremes.LowestKw[path] > exportCapacityKw;
            reverseOverloads += isReversed ? 1 : 0;
            overloads += peak > capacityKw || isReversed ? 1 : 0;
        }

        var peakKw = Math.Max(peakSum / LoadPaths.Count, Hours.Max(hour => hour.Mean));
        var probability = (capacityKw ?? exportCapacityKw) is null
            ? (double?)null
            : (double)overloads / LoadPaths.Count;
        return new DayRisk(Start, End, probability, peakKw, StartOf(Array.IndexOf(timesHighest, timesHighest.Max())))
        {
            ExportProbability = exportCapacityKw is null ? null : (double)reverseOverloads / LoadPaths.Count,
        };
    }
}
