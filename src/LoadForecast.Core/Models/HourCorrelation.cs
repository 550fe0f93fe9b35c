namespace LoadForecast.Core.Models;

/// <summary>
/// How alike a forecast's errors are at two hours: <c>Lasting + (1 - Lasting) * Fading ^ hours apart</c>. A
/// utility's whole load errs in one direction all day, while ten homes err anew each hour, so it is measured.
/// </summary>
internal readonly record struct HourCorrelation(double Lasting, double Fading)
{
    private const double Most = 0.98;
    private const int LastingLagHours = 8;

    private static readonly HourCorrelation UsualAtPeak = new(Lasting: 0.3, Fading: 0.6);

    /// <summary>For a single meter, whose last week says too little to measure it from.</summary>
    public static HourCorrelation OfHousehold { get; } = new(Lasting: 0.2, Fading: 0.45);

    public double At(int hoursApart) => Lasting + ((1 - Lasting) * Math.Pow(Fading, hoursApart));

    /// <summary>
    /// For the peak of a day. One week measures the correlation roughly, and with the weather that a forecast allows
    /// for, so it is drawn towards the usual one (shrinkage). The high hours of a few homes come in runs, such as an
    /// evening of air conditioning, and cling together more than the rest of their hours do. A total of many has no
    /// such runs, and a narrow interval.
    /// </summary>
    public HourCorrelation AtPeakOf(Estimate[] day)
    {
        // The width of the busiest hour's interval, as a share of its mean.
        const double SmoothWidth = 0.3;
        const double RoughWidth = 0.8;
        const double MostGain = 0.7;
        const double UsualShare = 0.5;

        var busiest = day.MaxBy(hour => Math.Abs(hour.Mean));
        var width = busiest.Width > 0 ? busiest.Width / Math.Abs(busiest.Mean) : 0;
        var roughness = Math.Clamp((width - SmoothWidth) / (RoughWidth - SmoothWidth), 0, 1);
        var lasting = double.Lerp(Lasting, UsualAtPeak.Lasting, UsualShare);
        var fading = double.Lerp(Fading, UsualAtPeak.Fading, UsualShare);
        return new HourCorrelation(lasting, double.Lerp(fading, 1, MostGain * roughness));
    }

    /// <summary>From how whole days of hourly load depart from their mean day.</summary>
    public static HourCorrelation Of(double[] kwh)
    {
        var departures = DeparturesOf(kwh);
        var squares = SumOfProducts(departures, hoursApart: 0);
        if (!(squares > 1e-12))
        {
            return new HourCorrelation(0, 0);
        }

        double AtLag(int hours) => SumOfProducts(departures, hours) / squares;
        var adjacent = Math.Clamp(AtLag(1), 0, Most);
        var lasting = Math.Clamp(AtLag(LastingLagHours), 0, adjacent);
        return new HourCorrelation(lasting, (adjacent - lasting) / (1 - lasting));
    }

    /// <summary>Each hour's load less the mean at its hour of the day, as a share of that mean.</summary>
    private static double[] DeparturesOf(double[] kwh)
    {
        var sums = new double[24];
        for (var hour = 0; hour < kwh.Length; hour++)
        {
            sums[hour % 24] += kwh[hour];
        }

        var meanDay = Array.ConvertAll(sums, sum => sum / (kwh.Length / 24));
        return [.. kwh.Select((value, hour) => meanDay[hour % 24] > 0 ? (value / meanDay[hour % 24]) - 1 : 0)];
    }

    private static double SumOfProducts(double[] departures, int hoursApart)
    {
        var sum = 0.0;
        for (var hour = hoursApart; hour < departures.Length; hour++)
        {
            sum += departures[hour - hoursApart] * departures[hour];
        }

        return sum;
    }
}
