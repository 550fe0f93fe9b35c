using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace LoadForecast.Core.DemandResponse.Planning;

/// <summary>
/// What one meter would take off under one strategy: the mean and the standard deviation in each interval, in kW.
/// </summary>
internal sealed record Offer(string MeterId, string Strategy, int PastEvents, double[] MeanKw, double[] SpreadKw);

/// <summary>
/// The sum of some offers, and the chance that it reaches a target in every interval. For one thread at a time.
/// </summary>
internal sealed class Portfolio
{
    private const double Step = 0.25;

    /// <summary>A smallest deviation in kW, which also absorbs rounding where readings are exact.</summary>
    private const double Grain = 1e-7;

    private static readonly (double At, double Weight)[] Nodes =
    [
        .. Enumerable.Range(-20, 41).Select(k => (k * Step, Step * Normal.PDF(0, 1, k * Step))),
    ];

    private readonly ErrorModel _errors;
    private readonly double _confidence;
    private readonly double _quantile;
    private readonly double _inflation;
    private readonly double[] _spreads;
    private readonly double[] _squares;

    public Portfolio(int intervals, ErrorModel errors, double confidence)
    {
        _errors = errors;
        _confidence = confidence;
        _quantile = Normal.InvCDF(0, 1, confidence);
        MeanKw = new double[intervals];
        _spreads = new double[intervals];
        _squares = new double[intervals];

        // Spreads are themselves estimates: they are widened as Student's t is wider than the normal at this
        // confidence.
        var level = Math.Max(confidence, 0.6);
        _inflation = StudentT.InvCDF(0, 1, errors.Freedom, level) / Normal.InvCDF(0, 1, level);
    }

    public double[] MeanKw { get; }

    /// <param name="sign">−1 takes the offer out again.</param>
    public void Add(Offer offer, int sign = 1)
    {
        for (var i = 0; i < MeanKw.Length; i++)
        {
            MeanKw[i] += sign * offer.MeanKw[i];
            _spreads[i] += sign * offer.SpreadKw[i];
            _squares[i] += sign * offer.SpreadKw[i] * offer.SpreadKw[i];
        }
    }

    /// <summary>Makes it the sum of these offers alone.</summary>
    public Portfolio Holding(IEnumerable<Offer> offers)
    {
        Array.ForEach([MeanKw, _spreads, _squares], Array.Clear);
        foreach (var offer in offers)
        {
            Add(offer);
        }

        return this;
    }

    public double SpreadKw(int interval) => Deviation(interval, 1, 1);

    /// <summary>The standard deviation of the energy over intervals of these lengths.</summary>
    public double SpreadKwh(double[] hours) =>
        Math.Sqrt(
            Math.Pow(hours.Select((length, i) => length * Lasting(i)).Sum(), 2)
                + hours.Select((length, i) => Math.Pow(length * Passing(i), 2)).Sum()
        );

    /// <summary>What one interval alone reaches at the confidence. All together never reach more.</summary>
    public double Ceiling(int interval) => MeanKw[interval] - (_quantile * SpreadKw(interval));

    /// <summary>A quick test that <see cref="Meets"/> needs to pass.</summary>
    public bool MayMeet(double targetKw)
    {
        for (var i = 0; i < MeanKw.Length; i++)
        {
            if (Ceiling(i) < targetKw - (20 * Grain))
            {
                return false;
            }
        }

        return true;
    }

    public bool Meets(double targetKw) => MayMeet(targetKw) && Chance(targetKw) >= _confidence;

    /// <summary>
    /// ∫ φ(z) Π Φ((mean + lasting·z − target) / passing) dz: given the error that lasts, intervals are independent.
    /// </summary>
    public double Chance(double targetKw)
    {
        Span<double> chances = stackalloc double[Nodes.Length];
        chances.Fill(1);
        for (var i = 0; i < MeanKw.Length; i++)
        {
            var margin = MeanKw[i] - targetKw + (10 * Grain);
            var lasting = Lasting(i);
            var passing = Passing(i) + Grain;
            for (var k = 0; k < Nodes.Length && (margin + (lasting * Nodes[k].At)) / passing is < 7 and var score; k++)
            {
                chances[k] *= Normal.CDF(0, 1, score);
            }
        }

        for (var k = 0; k < Nodes.Length; k++)
        {
            chances[k] *= Nodes[k].Weight;
        }

        return TensorPrimitives.Sum<double>(chances);
    }

    /// <summary>The largest target that is met.</summary>
    public double FirmKw()
    {
        var all = Enumerable.Range(0, MeanKw.Length);
        var low = all.Min(i => MeanKw[i] - (6 * SpreadKw(i)));
        var high = all.Min(Ceiling);
        for (var round = 0; round < 30; round++)
        {
            (low, high) = Chance((low + high) / 2) >= _confidence ? ((low + high) / 2, high) : (low, (low + high) / 2);
        }

        return low;
    }

    /// <summary>
    /// What an offer would add in each interval, less the margin that its errors would cost at this portfolio's size.
    /// </summary>
    public Func<Offer, double[]> Worth()
    {
        var firm = FirmKw();
        var all = Enumerable.Range(0, MeanKw.Length);
        var margin = all.Min(i => (MeanKw[i] - firm) / (SpreadKw(i) + Grain));
        double[] price = [.. all.Select(i => SpreadKw(i) > Grain ? margin * _inflation * _inflation / SpreadKw(i) : 0)];
        double[] common = [.. _spreads.Select(spread => _errors.Correlation * spread)];
        var own = (1 - _errors.Correlation) / 2;
        return offer =>
        {
            var worth = new double[price.Length];
            for (var i = 0; i < worth.Length; i++)
            {
                worth[i] = offer.MeanKw[i] - (price[i] * offer.SpreadKw[i] * (common[i] + (own * offer.SpreadKw[i])));
            }

            return worth;
        };
    }

    private double Lasting(int i) => Deviation(i, _errors.CommonLasting, _errors.OwnLasting);

    private double Passing(int i) => Deviation(i, 1 - _errors.CommonLasting, 1 - _errors.OwnLasting);

    /// <summary>Of a share of the common variance ρ(Σσ)², and of the meters' own (1 − ρ)Σσ².</summary>
    private double Deviation(int i, double common, double own) =>
        _inflation
        * Math.Sqrt(
            Math.Max(
                0,
                (common * _errors.Correlation * _spreads[i] * _spreads[i])
                    + (own * (1 - _errors.Correlation) * _squares[i])
            )
        );
}
