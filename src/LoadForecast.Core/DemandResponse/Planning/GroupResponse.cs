using LoadForecast.Core.Numerics;

namespace LoadForecast.Core.DemandResponse.Planning;

/// <summary>
/// How the meters of a group respond to each strategy. A meter's own measure is drawn toward the group's as far as it
/// may be luck (empirical Bayes): otherwise a plan would pick the lucky meters, and expect their luck again.
/// </summary>
internal sealed class GroupResponse
{
    /// <summary>The meters of a group that a prediction borrows from.</summary>
    public const int MostPeers = 48;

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
    /// The variance of a measured share that comes from the meter's own noise. What all meters share moves them alike.
    /// </summary>
    private double SamplingVariance(MeterResponse response) =>
        (response.Spread * response.Spread * Errors.OwnShareOfMean(response.Shape!.Length) / (response.Events + 1))
        + 1e-12;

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

        return new Prior(
            meters.Length,
            Mean(high),
            high,
            OrderStatistics.Quantile(meters.Select(meter => meter.Spread), 0.5)
        );
    }

    private sealed record Prior(int Meters, double Share, double Variance, double Spread);
}
