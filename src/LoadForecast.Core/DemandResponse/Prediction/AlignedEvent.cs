using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse.Prediction;

/// <summary>
/// An event on one meter, laid on the intervals of the event that is being predicted: that event itself, or a past one.
/// </summary>
/// <param name="Morning">
/// The kWh of each of the sixteen quarter hours before it; NaN where either event's is not known.
/// </param>
/// <param name="Celsius">The temperature in those hours; NaN where it is not known.</param>
/// <param name="Kwh">What was used; empty for the event that is being predicted.</param>
internal sealed record AlignedEvent(long Start, string? Strategy, double[] Morning, double Celsius, double[] Kwh)
{
    public const int Quarter = 900;
    public const int MorningQuarters = 16;

    /// <summary>The baseline that it is settled against; null where it has none.</summary>
    public double[]? Baseline { get; init; }

    /// <summary>
    /// That baseline as it looked at the notice that the predicted event has: unadjusted, if its morning is not read.
    /// </summary>
    public double[]? PriorBaseline { get; init; }

    /// <summary>
    /// It was at another time of day, or shorter, and its reduction has been carried over to the predicted event's
    /// baseline.
    /// </summary>
    public bool IsMoved { get; init; }

    /// <summary>What it counts for in a meter's response, beside an event at the same time of day.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>The mean over the first three of the four hours before; NaN unless all were read.</summary>
    public double MorningMean { get; } = Morning.Take(12).Average();

    /// <summary>The logarithms of the morning's known quarters, lifted a little so that a zero does no harm.</summary>
    public double[] LogMorning { get; } = Logs(Morning);

    /// <summary>The logarithm of the mean load over the last three known hours.</summary>
    public double Level { get; } = LevelOf(Morning, 12);

    /// <summary>Likewise for the last known quarter hour.</summary>
    public double Latest { get; } = LevelOf(Morning, 1);

    /// <summary>
    /// The root mean square difference of two mornings' logarithms; NaN where they cannot be compared.
    /// </summary>
    public double DistanceTo(AlignedEvent other)
    {
        var sum = 0.0;
        var count = 0;
        for (var i = 0; i < MorningQuarters && !IsMoved && !other.IsMoved; i++)
        {
            if (LogMorning[i] - other.LogMorning[i] is var gap && double.IsFinite(gap))
            {
                sum = sum + (gap * gap);
                count = count + 1;
            }
        }

        return Math.Sqrt(sum / count);
    }

    public double DaysFrom(AlignedEvent other) => Math.Abs(Start - other.Start) / (double)UnixTime.Day;

    private static double[] Logs(double[] morning)
    {
        var lift = 0.02 * morning.Where(double.IsFinite).DefaultIfEmpty().Average();
        return Array.ConvertAll(morning, kwh => Math.Log(kwh + lift));
    }

    private static double LevelOf(double[] morning, int quarters)
    {
        var known = Array.FindAll(morning, double.IsFinite);
        var lift = 0.02 * known.DefaultIfEmpty().Average();
        return lift > 0 ? Math.Log(known.TakeLast(quarters).Average() + lift) : double.NaN;
    }
}
