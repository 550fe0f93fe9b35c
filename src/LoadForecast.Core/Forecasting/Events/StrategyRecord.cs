using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.Events;

/// <summary>A response as a share of the ordinary load.</summary>
/// <param name="Error">The variance of its estimate.</param>
/// <param name="Scatter">The variance of the true response from one event to the next.</param>
internal readonly record struct ResponseShare(double Share, double Error, double Scatter)
{
    /// <summary>How far a meter's response is expected to be from its group's, and a group's from none.</summary>
    private const double UsualDifference = 0.15;

    /// <summary>Drawn towards a prior as far as noise could explain the difference (shrinkage).</summary>
    public ResponseShare Towards(double prior)
    {
        var beyondNoise = Math.Max(0, Math.Pow(Share - prior, 2) - (4 * Error));
        var variance = Math.Pow(UsualDifference, 2) + beyondNoise;
        return this with { Share = double.Lerp(prior, Share, variance / (variance + Error)) };
    }
}

/// <summary>The past events of one strategy, on one meter or on its peers, weighted for an event to come.</summary>
internal sealed class StrategyRecord
{
    private const double HalfLifeDays = 60;
    private const double OldEventWeight = 0.05;
    private const double LeastNoise = 0.05 * 0.05;

    /// <summary>An event at another time of day is expected to differ by this share of the typical response.</summary>
    private const double OtherTimeDifference = 1;

    /// <summary>An event with less than this share of the typical response drew none.</summary>
    private const double LeastResponse = 1 / 3.0;

    private readonly List<(PastResponse Past, double Weight)> _answered = [];

    /// <param name="startHour">The local hour in which the event to come starts.</param>
    public StrategyRecord(IEnumerable<PastResponse> responses, DemandEvent coming, int startHour)
    {
        var same = responses.Where(past => past.Event.Strategy == coming.Strategy).ToList();
        if (same.Count == 0)
        {
            return;
        }

        var typical = OrderStatistics.Quantile(same.Select(past => past.During.Share), 0.5);
        var noise = LeastNoise + same.Average(past => past.During.Noise);
        var isClear = same.Count >= 3 && typical * typical > 4 * noise;
        var newest = same.Max(past => past.Event.Start);
        var failures = 0;
        var failedWeight = 0.0;
        foreach (var past in same)
        {
            var recency = OldEventWeight + Math.Pow(0.5, (newest - past.Event.Start) / (HalfLifeDays * UnixTime.Day));
            var mismatch = past.StartHour == startHour ? 0 : Math.Pow(OtherTimeDifference * typical, 2);
            var weight = recency * noise / (noise + mismatch);
            if (isClear && past.During.Share / typical < LeastResponse)
            {
                failures++;
                failedWeight += weight;
            }
            else
            {
                _answered.Add((past, weight));
            }
        }

        FailureRate = failedWeight / (failedWeight + _answered.Sum(each => each.Weight) + 4);
        FailureRisk = (failures + 0.5) / (same.Count + 2);
    }

    public bool IsEmpty => _answered.Count == 0;

    /// <summary>
    /// The share of like events that are expected to draw no response. It is near 0 until several have drawn none.
    /// </summary>
    public double FailureRate { get; }

    /// <summary>The chance of no response that the interval allows for, from events at any time of day.</summary>
    public double FailureRisk { get; }

    /// <summary>The response in one phase, in the events that drew one.</summary>
    /// <param name="ordinaryKwh">The meter's own ordinary load in the hour to come; null for a record of peers.</param>
    /// <returns>Null where the phase was never read.</returns>
    public ResponseShare? In(EventHour place, double? ordinaryKwh)
    {
        var seen = Seen(past => past.Phases[place.Phase]);
        if (seen.Count == 0 && place.IsDuring)
        {
            seen = Seen(past => past.During);
        }

        if (seen.Count == 0)
        {
            return null;
        }

        var total = seen.Sum(each => each.Weight);
        double Mean(Func<PhaseResponse, double> valueOf) =>
            seen.Sum(each => each.Weight * valueOf(each.Response)) / total;
        var share = Mean(response => response.Share);
        var noise = Mean(response => response.Noise);
        var variance = Mean(response => Math.Pow(response.Share - share, 2));
        var events = total * total / seen.Sum(each => each.Weight * each.Weight);

        // Load that is shed is a share of what there is. Load that is added is bound by the appliances' power, so it
        // grows only with the root of the ordinary load.
        var scale =
            share > 0 && ordinaryKwh > 0 ? Math.Sqrt(Mean(response => response.UsualKwh) / ordinaryKwh.Value) : 1;
        return new ResponseShare(
            scale * share,
            scale * scale * Math.Max(noise, variance) / events,
            scale * scale * Math.Max(0, variance - noise)
        );
    }

    private List<(PhaseResponse Response, double Weight)> Seen(Func<PastResponse, PhaseResponse?> phaseOf) =>
        [
            .. _answered
                .Where(each => phaseOf(each.Past) is not null)
                .Select(each => (phaseOf(each.Past)!.Value, each.Weight)),
        ];
}
