using LoadForecast.Core.Numerics;

namespace LoadForecast.Core.DemandResponse.Planning;

/// <summary>
/// How the meters of a group respond to each strategy. A meter with few or noisy events gets an estimate close to its
/// group's mean (empirical Bayes). Otherwise a plan would pick the lucky meters, and expect their luck again.
/// </summary>
internal sealed class GroupResponse
{
    /// <summary>The meters of a group that a prediction borrows from.</summary>
    public const int MostPeers = 48;

    /// <summary>
    /// A home's events share their baseline days and its absences, so their mean varies more than that of independent
    /// events. The factor was chosen on London's events of January to May 2013.
    /// </summary>
    private const double LastingLuck = 4;

    private readonly Dictionary<string, Prior> _priors;

    private GroupResponse(List<MeterResponse> responses)
    {
        Errors = ErrorModel.Of(responses);
        _priors = responses
            .GroupBy(response => response.Strategy!)
            .ToDictionary(strategy => strategy.Key, strategy => PriorOf([.. strategy]));
    }

    public static GroupResponse None { get; } = new([]);

    public ErrorModel Errors { get; }

    public IEnumerable<string> Strategies => _priors.Keys;

    /// <param name="responses">Each of one meter to one strategy.</param>
    public static GroupResponse Of(IEnumerable<MeterResponse> responses) => new([.. responses]);

    public MeterResponse Shrink(MeterResponse own)
    {
        if (own.Strategy is null || !_priors.TryGetValue(own.Strategy, out var prior) || prior.Meters <= 3)
        {
            return own;
        }

        // A meter that looks steady on a few events may be lucky in that too.
        var luck = SamplingVariance(own);
        return own with
        {
            Share = double.Lerp(own.Share, prior.Share, luck / (luck + prior.Variance)),
            Spread = Math.Sqrt(
                double.Lerp(own.Spread * own.Spread, prior.Spread * prior.Spread, 1.0 / (own.Events + 1))
            ),
        };
    }

    /// <summary>
    /// The response to expect of a meter that has not been measured; null if no other has been either.
    /// </summary>
    public MeterResponse? Borrow(string? strategy) =>
        strategy is not null && _priors.TryGetValue(strategy, out var prior)
            ? new MeterResponse(
                strategy,
                0,
                prior.Share,
                Math.Sqrt(
                    (prior.Spread * prior.Spread) + prior.Variance + (prior.Share * prior.Share / (prior.Meters + 1))
                )
            )
            : null;

    /// <summary>
    /// Those of some strategies under which the meters as a whole use less: any whose mean share is two standard errors
    /// above zero, and the best of them if it is above zero at all.
    /// </summary>
    public HashSet<string> Lowering(IEnumerable<string> strategies)
    {
        var positive = strategies.Where(strategy => _priors.GetValueOrDefault(strategy)?.Share > 0).ToList();
        var best = positive.MaxBy(strategy => _priors[strategy].Share);
        return
        [
            .. positive.Where(strategy =>
                strategy == best || _priors[strategy].Share > 2 * StandardError(_priors[strategy])
            ),
        ];
    }

    private double StandardError(Prior prior) =>
        prior.Spread * Math.Sqrt((Errors.Correlation + ((1 - Errors.Correlation) / prior.Meters)) / prior.MeanEvents);

    /// <summary>
    /// The variance of a measured share that comes from the meter's own noise. What all meters share moves them alike.
    /// </summary>
    private double SamplingVariance(MeterResponse response) =>
        (
            LastingLuck
            * response.Spread
            * response.Spread
            * Errors.OwnShareOfMean(response.Shape!.Length)
            / (response.Events + 1)
        ) + 1e-12;

    /// <summary>
    /// Finds the variance between meters at which their scatter is as expected (Paule–Mandel, on James–Stein's k − 3).
    /// </summary>
    private Prior PriorOf(MeterResponse[] meters)
    {
        var luck = Array.ConvertAll(meters, SamplingVariance);
        double Mean(double variance) =>
            meters.Select((meter, i) => meter.Share / (luck[i] + variance)).Sum()
            / luck.Sum(each => 1 / (each + variance));
        var low = 0.0;
        var high = Math.Pow(meters.Max(meter => meter.Share) - meters.Min(meter => meter.Share), 2) * 4;
        for (var round = 0; round < 24; round++)
        {
            var middle = (low + high) / 2;
            var mean = Mean((low + high) / 2);
            (low, high) =
                meters.Select((meter, i) => Math.Pow(meter.Share - mean, 2) / (luck[i] + middle)).Sum()
                > Math.Max(1, meters.Length - 3)
                    ? (middle, high)
                    : (low, middle);
        }

        // Shrinking toward this mean leaves the group's expected kW as it was measured. The precision-weighted mean
        // would raise it: a home's load is skewed, so its steadiest records are those of its lucky events.
        var pulls = meters.Select((meter, i) => (meter.BaselineKw + 1e-9) * luck[i] / (luck[i] + high)).ToList();
        var share = meters.Zip(pulls, (meter, pull) => meter.Share * pull).Sum() / pulls.Sum();
        return new Prior(
            meters.Length,
            share,
            high,
            OrderStatistics.Quantile(meters.Select(meter => meter.Spread), 0.5),
            meters.Average(meter => meter.Events)
        );
    }

    private sealed record Prior(int Meters, double Share, double Variance, double Spread, double MeanEvents);
}
