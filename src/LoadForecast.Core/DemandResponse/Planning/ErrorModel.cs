namespace LoadForecast.Core.DemandResponse.Planning;

/// <summary>
/// How errors go together: one part is common to all meters, and of each part some lasts through the whole event.
/// </summary>
/// <param name="Correlation">Between two meters in one interval.</param>
/// <param name="CommonLasting">The share of the common part's variance that is the same in every interval.</param>
/// <param name="OwnLasting">Likewise for a meter's own part.</param>
/// <param name="Freedom">The degrees of freedom behind the spreads.</param>
internal sealed record ErrorModel(double Correlation, double CommonLasting, double OwnLasting, int Freedom)
{
    /// <summary>Assumed until meters have been seen together in three events.</summary>
    private const double AssumedCorrelation = 0.3;

    /// <summary>
    /// Estimates it from the products of errors in the same event: between meters, between intervals, and both.
    /// </summary>
    public static ErrorModel Of(IReadOnlyList<MeterResponse> responses)
    {
        var residuals = responses.SelectMany(response => response.Residuals).ToList();
        var lasting = residuals
            .Select(each => Products(Array.ConvertAll(each.Errors, error => (double)error)))
            .Select(own => own.Across)
            .DefaultIfEmpty(0.5)
            .Average();
        var shared = residuals
            .GroupBy(each => (each.Start, each.Errors.Length), each => each.Errors)
            .Where(meters => meters.Count() > 1)
            .Select(BetweenMeters)
            .ToList();
        var events =
            shared.Count
            - responses
                .Where(response => response.Residuals.Length > 0)
                .DistinctBy(response => response.Strategy)
                .Count();
        var freedom = Math.Max(
            3,
            Math.Max(events, (int)responses.Select(response => response.Events - 1).DefaultIfEmpty().Average())
        );
        if (shared.Count < 3)
        {
            return new ErrorModel(AssumedCorrelation, Share(lasting, 1), Share(lasting, 1), freedom);
        }

        var weight = shared.Sum(each => each.Weight);
        var correlation = Math.Clamp(shared.Sum(each => each.Weight * each.Same) / weight, 0, 1);
        var across = Math.Clamp(shared.Sum(each => each.Weight * each.Across) / weight, 0, correlation);
        return new ErrorModel(
            correlation,
            Share(across, correlation),
            Share(lasting - across, 1 - correlation),
            freedom
        );
    }

    /// <summary>
    /// The variance of the own part of a meter's mean error over an event, as a share of one interval's whole variance.
    /// </summary>
    public double OwnShareOfMean(int intervals) => (1 - Correlation) * (OwnLasting + ((1 - OwnLasting) / intervals));

    // Below 1, so that the chance of meeting a target stays a smooth integral.
    private static double Share(double part, double whole) => whole > 0 ? Math.Clamp(part / whole, 0, 0.95) : 0;

    /// <summary>The mean product of errors in the same interval, and in two different ones.</summary>
    private static (double Same, double Across) Products(double[] errors)
    {
        var sum = errors.Sum();
        var squares = errors.Sum(error => error * error);
        var count = errors.Length;
        return (squares / count, count > 1 ? ((sum * sum) - squares) / (count * (count - 1.0)) : squares);
    }

    /// <summary>
    /// The same for two different meters: the products of the meters' sum, less those of each with itself.
    /// </summary>
    private static (double Same, double Across, double Weight) BetweenMeters(IEnumerable<float[]> errors)
    {
        var meters = errors.Select(each => Array.ConvertAll(each, error => (double)error)).ToList();
        var total = Products([.. meters[0].Select((_, i) => meters.Sum(meter => meter[i]))]);
        var own = meters.ConvertAll(Products);
        var pairs = meters.Count * (meters.Count - 1.0);
        return (
            (total.Same - own.Sum(each => each.Same)) / pairs,
            (total.Across - own.Sum(each => each.Across)) / pairs,
            meters.Count - 1
        );
    }
}
