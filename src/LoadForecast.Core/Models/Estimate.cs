using System.Text.Json.Serialization;
using LoadForecast.Core.Numerics;

namespace LoadForecast.Core.Models;

/// <summary>
/// The forecast distribution of one period's kWh: its mean and some quantiles. Only this type knows which quantiles
/// are kept and how low the load can be. Other code loops over <see cref="Levels"/>, or asks for
/// <see cref="Lower"/>, <see cref="Median"/> and <see cref="Upper"/>.
/// </summary>
/// <remarks>The four positional properties are the stored form.</remarks>
internal readonly record struct Estimate(double Mean, double P10, double P50, double P90)
{
    public const double LowerLevel = 0.1;
    public const double MedianLevel = 0.5;
    public const double UpperLevel = 0.9;

    /// <summary>
    /// How far the ends of a normal distribution's prediction interval are from its mean, in deviations.
    /// </summary>
    public const double NormalReach = 1.2815515655446004;

    /// <summary>
    /// Forecasts are stored as float32, so a reading that equals a quantile may miss it by this share.
    /// </summary>
    private const double Rounding = 1e-6;

    /// <summary>The levels of the quantiles that are kept, ascending.</summary>
    public static ReadOnlySpan<double> Levels => [LowerLevel, MedianLevel, UpperLevel];

    /// <summary>No quantile is below it. It is 0 but for net load.</summary>
    [JsonIgnore]
    public double Least { get; private init; }

    /// <summary>The lower end of the prediction interval.</summary>
    [JsonIgnore]
    public double Lower => P10;

    [JsonIgnore]
    public double Median => P50;

    /// <summary>The upper end of the prediction interval.</summary>
    [JsonIgnore]
    public double Upper => P90;

    /// <summary>The width of the prediction interval.</summary>
    [JsonIgnore]
    public double Width => Upper - Lower;

    /// <summary>The standard deviation of a normal distribution with an interval as wide.</summary>
    [JsonIgnore]
    public double Deviation => Width / (2 * NormalReach);

    /// <summary>Stands for a period that was not forecast.</summary>
    public static Estimate Unknown { get; } = new(double.NaN, double.NaN, double.NaN, double.NaN);

    public static Estimate operator +(Estimate a, Estimate b) =>
        new(a.Mean + b.Mean, a.P10 + b.P10, a.P50 + b.P50, a.P90 + b.P90) { Least = a.Least + b.Least };

    public static Estimate operator *(Estimate a, double factor) =>
        new(a.Mean * factor, a.P10 * factor, a.P50 * factor, a.P90 * factor) { Least = a.Least * factor };

    /// <summary>From a quantile function, which is asked for each of <see cref="Levels"/>.</summary>
    public static Estimate Of(double mean, Func<double, double> quantileAt) =>
        new(mean, quantileAt(LowerLevel), quantileAt(MedianLevel), quantileAt(UpperLevel));

    /// <summary>From one quantile for each of <see cref="Levels"/>.</summary>
    public static Estimate Of(double mean, ReadOnlySpan<double> quantiles) =>
        new(mean, quantiles[0], quantiles[1], quantiles[2]);

    /// <summary>From a median and a prediction interval.</summary>
    public static Estimate FromInterval(double mean, double lower, double median, double upper) =>
        new(mean, lower, median, upper);

    /// <summary>The mean and quantiles of an ascending sample.</summary>
    public static Estimate OfSample(double[] sorted) =>
        Of(sorted.Average(), level => OrderStatistics.Quantile(sorted.AsSpan(), level));

    /// <summary>From a mean and a variance, as a log-normal distribution.</summary>
    public static Estimate LogNormal(double mean, double variance)
    {
        if (mean <= 0)
        {
            return new Estimate(0, 0, 0, NormalReach * Math.Sqrt(variance));
        }

        var sigma = Math.Sqrt(Math.Log(1 + Math.Min(variance / (mean * mean), 1e6)));
        var median = mean * Math.Exp(-sigma * sigma / 2);
        return new Estimate(
            mean,
            median * Math.Exp(-NormalReach * sigma),
            median,
            median * Math.Exp(NormalReach * sigma)
        );
    }

    /// <summary>
    /// The quantile at any level between 0 and 1. It never falls as the level rises. Those that are not kept come from
    /// the <see cref="QuantileCurve"/> through those that are.
    /// </summary>
    public double Quantile(double level) =>
        level switch
        {
            LowerLevel => P10,
            MedianLevel => P50,
            UpperLevel => P90,
            > UpperLevel when Mean > P90 => Math.Max(QuantileCurve.At(level, this), InRareTail(level)),
            _ => Math.Max(Least, QuantileCurve.At(level, this)),
        };

    /// <summary>Whether a value lies in the prediction interval, ends included.</summary>
    public bool Covers(double kwh) => Lower <= kwh && kwh <= Upper;

    /// <summary>Whether a reading lies above the interval by more than the rounding of a stored forecast.</summary>
    public bool IsExceededBy(double kwh) => kwh > Upper + (Rounding * Math.Abs(Upper));

    /// <summary>The same for a reading below it.</summary>
    public bool IsUndercutBy(double kwh) => kwh < Lower - (Rounding * Math.Abs(Lower));

    public Estimate Shifted(double kwh) => new(Mean + kwh, P10 + kwh, P50 + kwh, P90 + kwh) { Least = Least };

    /// <summary>The distribution of the load less an amount, which may take it below zero.</summary>
    public Estimate Less(double kwh) => Shifted(-kwh) with { Least = Least - kwh };

    /// <summary>
    /// Import less export. Both come from one flow, so import's low quantiles go with export's high ones.
    /// </summary>
    public static Estimate Net(Estimate import, Estimate export) =>
        new(import.Mean - export.Mean, import.P10 - export.P90, import.P50 - export.P50, import.P90 - export.P10)
        {
            Least = 0 - export.Quantile(0.999),
        };

    /// <summary>With the distances from the median multiplied: by one factor below it, and another above.</summary>
    public Estimate Stretched(double below, double above) =>
        this with
        {
            P10 = P50 - (below * (P50 - P10)),
            P90 = P50 + (above * (P90 - P50)),
        };

    /// <summary>With independent normal noise added, which may take it below its <see cref="Least"/>.</summary>
    public Estimate WithNoise(double deviation)
    {
        var reach = NormalReach * deviation;
        var lower = P50 - double.Hypot(P50 - P10, reach);
        return this with
        {
            P10 = lower,
            P90 = P50 + double.Hypot(P90 - P50, reach),
            Least = Math.Min(Least - (2 * reach), lower),
        };
    }

    /// <summary>With an interval that reaches at least to both bounds.</summary>
    public Estimate WidenedTo(double lower, double upper) =>
        this with
        {
            P10 = Math.Min(P10, lower),
            P90 = Math.Max(P90, upper),
        };

    /// <summary>With nothing below <see cref="Least"/>, and no quantile across the median.</summary>
    public Estimate Ordered()
    {
        var median = Math.Max(Least, P50);
        return this with
        {
            Mean = Math.Max(Least, Mean),
            P10 = Math.Clamp(P10, Least, median),
            P50 = median,
            P90 = Math.Max(median, P90),
        };
    }

    /// <summary>The mean pinball loss of the quantiles.</summary>
    public double Pinball(double actual)
    {
        var lower = OrderStatistics.Pinball(actual - P10, LowerLevel);
        var median = OrderStatistics.Pinball(actual - P50, MedianLevel);
        var upper = OrderStatistics.Pinball(actual - P90, UpperLevel);
        return (lower + median + upper) / Levels.Length;
    }

    /// <summary>
    /// A mean above the interval comes from rare, large loads. They are given an exponential tail that holds what the
    /// mean has beyond the interval's end.
    /// </summary>
    private double InRareTail(double level)
    {
        const double Tail = 1 - UpperLevel;
        return P90 + ((Mean - P90) / Tail * Math.Log(Tail / (1 - level)));
    }
}
