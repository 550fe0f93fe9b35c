using System.Numerics.Tensors;

namespace LoadForecast.Core.DemandResponse.Planning;

/// <summary>
/// Chooses the fewest offers, at most one for each meter, that meet a target; failing that, those that come nearest. A
/// greedy choice comes first. Branch and bound then improves on it within a fixed budget, which proves it best where
/// meters are few.
/// </summary>
internal sealed class PlanSearch
{
    private const int GreedyRounds = 4;
    private const int MostMetersToBranch = 200;

    /// <summary>In sums over one interval; about a third of a second.</summary>
    private const long Budget = 40_000_000;

    private const int CostOfChance = 100;

    private readonly Offer[][] _meters;
    private readonly Portfolio _portfolio;
    private readonly double _targetKw;
    private readonly int _intervals;
    private (List<Offer> Offers, double FirmKw, bool Meets) _best = ([], 0, false);
    private long _budget = Budget;

    private PlanSearch(IEnumerable<Offer[]> meters, Portfolio portfolio, double targetKw)
    {
        _meters = [.. meters.OrderByDescending(offers => offers.Max(offer => offer.MeanKw.Sum()))];
        _portfolio = portfolio;
        _targetKw = targetKw;
        _intervals = portfolio.MeanKw.Length;
    }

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

        if (search._meters.Length is > 0 and <= MostMetersToBranch)
        {
            search.Branch();
        }

        portfolio.Holding(search._best.Offers);
        return search._best.Offers;
    }

    /// <summary>Keeps what the portfolio holds, if it is the best so far.</summary>
    private void Consider(List<Offer> offers)
    {
        var meets = _portfolio.Meets(_targetKw);
        var firm = _portfolio.FirmKw();
        var isFirmer = firm > _best.FirmKw + 1e-6;
        if (
            meets
                ? !_best.Meets || offers.Count < _best.Offers.Count || (offers.Count == _best.Offers.Count && isFirmer)
                : !_best.Meets && isFirmer
        )
        {
            _best = ([.. offers], firm, meets);
        }
    }

    /// <summary>
    /// Adds the offers that are worth most to the weakest intervals, in batches that grow with the plan. The portfolio
    /// is left holding them.
    /// </summary>
    private List<Offer> Greedy(Func<Offer, double[]> worthOf)
    {
        var open = _meters
            .Select(offers => Array.ConvertAll(offers, offer => (Offer: offer, Worth: worthOf(offer))))
            .ToList();
        var chosen = new List<Offer>();
        var total = new double[_intervals];
        var weights = Enumerable.Repeat(1.0, _intervals).ToArray();
        var peak = (Count: 0, Kw: double.NegativeInfinity);
        _portfolio.Holding([]);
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
                _portfolio.Add(offer);
                if (_portfolio.Meets(_targetKw))
                {
                    return WithoutSpares(chosen);
                }

                TensorPrimitives.Add<double>(total, worth, total);
                peak = total.Min() > peak.Kw ? (chosen.Count, total.Min()) : peak;
            }

            var weakest = total.Min();
            var reach = batch.Sum(each => each.Score) / weights.Sum();
            weights = Array.ConvertAll(total, kw => Math.Exp((weakest - kw) / reach));
            var taken = batch.Select(each => each.Place).ToHashSet();
            open = [.. open.Where((_, place) => !taken.Contains(place))];
        }

        _portfolio.Holding(chosen[..peak.Count]);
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
            _portfolio.Add(offer, -1);
            if (!_portfolio.Meets(_targetKw))
            {
                _portfolio.Add(offer);
                needed.Add(offer);
            }
        }

        return needed;
    }

    private void Branch()
    {
        // From each meter on: the most that one offer adds to an interval, and that all do.
        var most = new double[_meters.Length + 1][];
        var all = new double[_meters.Length + 1][];
        most[^1] = all[^1] = new double[_intervals];
        for (var m = _meters.Length - 1; m >= 0; m--)
        {
            double[] own =
            [
                .. Enumerable.Range(0, _intervals).Select(i => Math.Max(0, _meters[m].Max(offer => offer.MeanKw[i]))),
            ];
            most[m] = [.. own.Zip(most[m + 1], Math.Max)];
            all[m] = [.. own.Zip(all[m + 1], (first, rest) => first + rest)];
        }

        var chosen = new List<Offer>();
        _portfolio.Holding([]);
        Extend(0);

        double Goal() => _best.Meets ? _targetKw : Math.Min(_targetKw, _best.FirmKw + 1e-4);

        // More offers never narrow the spread, so their means bound what they can add.
        bool IsHopeful(int from)
        {
            var room = (_best.Meets ? _best.Offers.Count - 1 : _meters.Length) - chosen.Count;
            var goal = Goal() - 1e-5;
            var i = 0;
            while (i < _intervals && _portfolio.Ceiling(i) + Math.Min(room * most[from][i], all[from][i]) >= goal)
            {
                i++;
            }

            return room > 0 && i == _intervals;
        }

        void Extend(int from)
        {
            for (var m = from; m < _meters.Length && _budget > 0 && IsHopeful(m); m++)
            {
                foreach (var offer in _meters[m])
                {
                    chosen.Add(offer);
                    _portfolio.Add(offer);
                    _budget -= 4 * _intervals;
                    if (_portfolio.MayMeet(Goal()))
                    {
                        _budget -= CostOfChance * _intervals;
                        if (_portfolio.Meets(Goal()))
                        {
                            _budget -= 30 * CostOfChance * _intervals;
                            Consider(chosen);
                        }
                    }

                    Extend(m + 1);
                    _portfolio.Add(offer, -1);
                    chosen.RemoveAt(chosen.Count - 1);
                }
            }
        }
    }
}
