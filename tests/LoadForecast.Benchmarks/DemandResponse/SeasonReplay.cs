using LoadForecast.Benchmarks.Models;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Core.Series;

namespace LoadForecast.Benchmarks.DemandResponse;

/// <summary>Plans each of London's high-price events the day before, and settles the homes that the plan chose.</summary>
internal static class SeasonReplay
{
    private const string Strategy = "HighPrice";
    private const int SeasonEvents = 34;

    /// <returns>Whether the last season's plans expected within 15% of what was settled.</returns>
    public static bool Print(MeterLoad[] all)
    {
        var homes = Array.FindAll(all, home => home.Meter.Group == "ToU");
        var periods = homes[0].Events.Where(each => each.Strategy == Strategy).Select(Period.Of).ToList();
        var replays = periods.AsParallel().AsOrdered().Select(period => Replay(homes, period)).ToList();
        (string Name, List<Replayed> Events)[] seasons =
        [
            ($"The first {replays.Count - SeasonEvents}", replays[..^SeasonEvents]),
            ($"The last {SeasonEvents}", replays[^SeasonEvents..]),
        ];

        Markdown.Table(
            $"Plans for 1 kW from {homes.Length} homes",
            ["Events", "Homes called, median", "Expected, kWh", "Settled, kWh", "Default plans that offer `LowPrice`"],
            seasons.Select(season =>
                (object[])
                    [
                        season.Name,
                        season.Events.Select(each => each.Homes).Order().ElementAt(season.Events.Count / 2),
                        $"{season.Events.Sum(each => each.ExpectedKwh):0}",
                        $"{season.Events.Sum(each => each.SettledKwh):0}",
                        season.Events.Count(each => each.OffersOther),
                    ]
            )
        );
        var last = seasons[^1].Events;
        return Math.Abs((last.Sum(each => each.ExpectedKwh) / last.Sum(each => each.SettledKwh)) - 1) <= 0.15;
    }

    private static Replayed Replay(MeterLoad[] homes, Period period)
    {
        var known = period.Start - UnixTime.Day;
        MeterLoad AsKnown(MeterLoad home) =>
            new(
                home.Meter,
                home.Before(known).Readings.ToArray(),
                home.Events.Where(each => each.End <= known),
                home.Weather
            );

        var candidates = Array.ConvertAll(homes, home =>
            (home.Meter.Id, Candidate.Of(AsKnown(home), period, DayRule.Default))
        );
        var plan = DispatchPlan.For(new PlanGoal(period, TargetKw: 1, Strategies: [Strategy]), candidates);
        var anyStrategy = DispatchPlan.For(new PlanGoal(period, TargetKw: 1), candidates);
        var settled = homes
            .IntersectBy(plan.Offers.Select(offer => offer.MeterId), home => home.Meter.Id)
            .Select(home => MeterSettlement.Of(home, period, DayBaseline.By(DayRule.Default)).Total.ReductionKwh);
        return new Replayed(
            plan.Offers.Count,
            plan.ReductionKwh.Mean,
            settled.Where(double.IsFinite).Sum(),
            anyStrategy.Offers.Exists(offer => offer.Strategy != Strategy)
        );
    }

    private sealed record Replayed(int Homes, double ExpectedKwh, double SettledKwh, bool OffersOther);
}
