using System.Diagnostics;
using LoadForecast.Benchmarks.Models;
using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Testing.DemandResponse;

namespace LoadForecast.Benchmarks.DemandResponse;

/// <summary>Whether plans keep their word, and how long they take to make.</summary>
internal static class PlanTables
{
    private const int Trials = 400;

    /// <returns>
    /// Whether every kind of fleet delivers within five points of what its plans promise, which whole meters make more
    /// than the confidence.
    /// </returns>
    public static bool Delivery()
    {
        var usual = new ResponsiveFleet(0);
        (string Name, ResponsiveFleet Fleet, double Confidence)[] kinds =
        [
            ("16 meters, 6 past events for each strategy", usual, 0.9),
            ("3 past events for each", usual with { PastEvents = 6 }, 0.9),
            ("15 past events for each", usual with { PastEvents = 30 }, 0.9),
            ("No common errors", usual with { Common = 0 }, 0.9),
            ("Common errors twice as large", usual with { Common = 0.1 }, 0.9),
            ("Own errors twice as large", usual with { Own = 0.24 }, 0.9),
            ("250 meters", usual with { Meters = 250 }, 0.9),
            ("Confidence 0.7", usual, 0.7),
            ("Confidence 0.99", usual, 0.99),
        ];
        var results = Array.ConvertAll(kinds, kind =>
            Enumerable
                .Range(1000, Trials)
                .AsParallel()
                .Select(seed => (kind.Fleet with { Seed = seed }).Try(kind.Confidence))
                .Where(plan => plan is not null)
                .Select(plan => plan!.Value)
                .ToList()
        );
        static double Delivered(List<Delivery> plans) => plans.Average(plan => plan.IsDelivered ? 1 : 0);
        Markdown.Table(
            "Delivery",
            ["Fleet", "Plans", "Mean `probability`", "Delivered", "Settled over expected kWh"],
            kinds.Zip(results, (kind, plans) =>
                (object[])
                    [
                        kind.Name,
                        plans.Count,
                        $"{plans.Average(plan => plan.Promised):0.0%}",
                        $"{Delivered(plans):0.0%}",
                        plans.Sum(plan => plan.SettledKwh) / plans.Sum(plan => plan.ExpectedKwh),
                    ]
            )
        );
        return Array.TrueForAll(results, plans =>
            Math.Abs(Delivered(plans) - plans.Average(plan => plan.Promised)) <= 0.05
        );
    }

    /// <returns>Whether every choice took under two seconds, the first with its compiling.</returns>
    public static bool Speed()
    {
        var (fleet, watch) = (new ResponsiveFleet(1, Meters: 10_000), Stopwatch.StartNew());
        var candidates = fleet.Candidates();
        Console.WriteLine(
            $"\nGenerating and measuring {candidates.Count:N0} meters: {watch.Elapsed.TotalSeconds:0.0} s"
        );
        var plans = Array.ConvertAll<double, (double TargetKw, DispatchPlan Plan, double Seconds)>(
            [20, 500, 3000, 10_000],
            targetKw =>
            {
                watch.Restart();
                return (
                    targetKw,
                    DispatchPlan.For(new PlanGoal(fleet.Next, targetKw), candidates),
                    watch.Elapsed.TotalSeconds
                );
            }
        );
        Markdown.Table(
            "Choosing",
            ["Target, kW", "Met", "Meters chosen", "Seconds"],
            plans.Select(each =>
                (object[])
                    [
                        $"{each.TargetKw:N0}",
                        each.Plan.MeetsTarget ? "yes" : "no",
                        $"{each.Plan.Offers.Count:N0}",
                        $"{each.Seconds:0.00}",
                    ]
            )
        );
        return Array.TrueForAll(plans, each => each.Seconds < 2);
    }
}
