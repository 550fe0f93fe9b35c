using System.Numerics.Tensors;

namespace LoadForecast.Core.DemandResponse.Planning;

/// <summary>
/// Chooses the fewest offers, at most one for each meter, that meet a target; failing that, those that come nearest.
/// A greedy choice comes first. Branch and bound then improves on it within a fixed budget, which proves it best where meters are few.
/// </summary>
internal sealed class PlanSearch
{
    private const int GreedyRounds = 4;
    private const int MostMetersToBranch = 200;

    /// <summary>In sums over one interval; about a third of a second.</summary>
    private const long Budget = 40_000_000;

    private const int CostOfChance = 100;

    private readonly Offer[][] meters;
    private readonly Portfolio portfolio;
    private readonly double targetKw;
    private readonly int intervals;
    private (List<Offer> Offers, double FirmKw, bool Meets) best = ([], 0, false);
    private long budget = Budget;

    private PlanSearch(IEnumerable<Offer[]> meters, Portfolio portfolio, double targetKw) =>
        (this.meters, this.portfolio, this.targetKw, intervals) = (
            [.. meters.OrderByDescending(offers => offers.Max(offer => offer.MeanKw.Sum()))],
            portfolio,
            targetKw,
            portfolio.MeanKw.Length
        );

    /// <param name="meters">The offers of each meter: at least one.</param>
    /// <param name="portfolio">Left holding the choice.</param>
    public static List<Offer> Choose(IEnumerable<Offer[]> meters, Portfolio portfolio, double targetKw)
    {
        var search = new PlanSearch(meters, portfolio, targetKw);

        // What an offer's errors cost depends on the others chosen, so each round prices them by the round before.
        Func<Offer, double[]> worth = offer => offer.MeanKw;
        for (var round = 0; round < GreedyRounds && search.Greedy(worth) is [_, ..] chosen; round++)
        {
            search.Consider(chosen);
            worth = portfolio.Worth();
        }

        if (search.meters.Length is > 0 and <= MostMetersToBranch)
        {
            search.Branch();
        }

        portfolio.Holding(search.best.Offers);
        return search.best.Offers;
    }

    /// <summary>Keeps what the portfolio holds, if it is the best so far.</summary>
    private void Consider(List<Offer> offers)
    {
        var (meets, firm) = (portfolio.Meets(targetKw), portfolio.FirmKw());
        var isFirmer = firm > best.FirmKw + 1e-6;
        if (
            meets
                ? !best.Meets || offers.Count < best.Offers.Count || (offers.Count == best.Offers.Count && isFirmer)
                : !best.Meets && isFirmer
        )
        {
            best = ([.. offers], firm, meets);
        }
    }

    /// <summary>Adds the offers that are worth most to the weakest intervals, in batches that grow with the plan. The portfolio is left holding them.</summary>
    private List<Offer> Greedy(Func<Offer, double[]> worthOf)
    {
        var open = meters
            .Select(offers => Array.ConvertAll(offers, offer => (Offer: offer, Worth: worthOf(offer))))
            .ToList();
        var (chosen, total, weights) = (
            new List<Offer>(),
            new double[intervals],
            Enumerable.Repeat(1.0, intervals).ToArray()
        );
        var peak = (Count: 0, Kw: double.NegativeInfinity);
        portfolio.Holding([]);
        while (open.Count > 0)
        {
            var batch = open.Select((offers, place) => Best(offers, weights, place))
                .Where(each => each.Score > 0)
                .OrderByDescending(each => each.Score)
                .Take(1 + (chosen.Count / 10))
                .ToList();
            if (batch.Count == 0)
            {
                break;
            }

            foreach (var (offer, worth) in batch.Select(each => open[each.Place][each.Option]))
            {
                chosen.Add(offer);
                portfolio.Add(offer);
                if (portfolio.Meets(targetKw))
                {
                    return WithoutSpares(chosen);
                }

                TensorPrimitives.Add<double>(total, worth, total);
                peak = total.Min() > peak.Kw ? (chosen.Count, total.Min()) : peak;
            }

            var (weakest, reach) = (total.Min(), batch.Sum(each => each.Score) / weights.Sum());
            weights = Array.ConvertAll(total, kw => Math.Exp((weakest - kw) / reach));
            var taken = batch.Select(each => each.Place).ToHashSet();
            open = [.. open.Where((_, place) => !taken.Contains(place))];
        }

        portfolio.Holding(chosen[..peak.Count]);
        return chosen[..peak.Count];

        static (int Place, int Option, double Score) Best(
            (Offer Offer, double[] Worth)[] offers,
            double[] weights,
            int place
        )
        {
            var found = (place, Option: 0, Score: double.NegativeInfinity);
            for (var option = 0; option < offers.Length; option++)
            {
                found =
                    TensorPrimitives.Dot<double>(offers[option].Worth, weights) is var score && score > found.Score
                        ? (place, option, score)
                        : found;
            }

            return found;
        }
    }

    private List<Offer> WithoutSpares(List<Offer> chosen)
    {
        var needed = new List<Offer>();
        foreach (var offer in Enumerable.Reverse(chosen))
        {
            portfolio.Add(offer, -1);
            if (!portfolio.Meets(targetKw))
            {
                portfolio.Add(offer);
                needed.Add(offer);
            }
        }

        return needed;
    }

    private void Branch()
    {
        // From each meter on: the most that one offer adds to an interval, and that all do.
        var (most, all) = (new double[meters.Length + 1][], new double[meters.Length + 1][]);
        most[^1] = all[^1] = new double[intervals];
        for (var m = meters.Length - 1; m >= 0; m--)
        {
            double[] own =
            [
                .. Enumerable.Range(0, intervals).Select(i => Math.Max(0, meters[m].Max(offer => offer.MeanKw[i]))),
            ];
            (most[m], all[m]) = (
                [.. own.Zip(most[m + 1], Math.Max)],
                [.. own.Zip(all[m + 1], (first, rest) => first + rest)]
            );
        }

        var chosen = new List<Offer>();
        portfolio.Holding([]);
        Extend(0);

        double Goal() => best.Meets ? targetKw : Math.Min(targetKw, best.FirmKw + 1e-4);

        // More offers never narrow the spread, so their means bound what they can add.
        bool IsHopeful(int from)
        {
            var room = (best.Meets ? best.Offers.Count - 1 : meters.Length) - chosen.Count;
            var (goal, i) = (Goal() - 1e-5, 0);
            while (i < intervals && portfolio.Ceiling(i) + Math.Min(room * most[from][i], all[from][i]) >= goal)
            {
                i++;
            }

            return room > 0 && i == intervals;
        }

        void Extend(int from)
        {
            for (var m = from; m < meters.Length && budget > 0 && IsHopeful(m); m++)
            {
                foreach (var offer in meters[m])
                {
                    chosen.Add(offer);
                    portfolio.Add(offer);
                    budget -= 4 * intervals;
                    if (portfolio.MayMeet(Goal()))
                    {
                        budget -= CostOfChance * intervals;
                        if (portfolio.Meets(Goal()))
                        {
                            budget -= 30 * CostOfChance * intervals;
                            Consider(chosen);
                        }
                    }

                    Extend(m + 1);
                    portfolio.Add(offer, -1);
                    chosen.RemoveAt(chosen.Count - 1);
                }
            }
        }
    }
}
