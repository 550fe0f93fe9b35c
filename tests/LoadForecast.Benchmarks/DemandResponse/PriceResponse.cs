using LoadForecast.Benchmarks.Models;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.Numerics;

namespace LoadForecast.Benchmarks.DemandResponse;

/// <summary>What London's time-of-use homes took off while their price was high.</summary>
internal static class PriceResponse
{
    private const int Draws = 2000;

    /// <returns>
    /// Whether the homes that were not called show no response, as they must if the measure is sound.
    /// </returns>
    public static bool Print(MeterLoad[] homes)
    {
        var (called, others) = (
            Array.FindAll(homes, home => home.Meter.Group == "ToU"),
            Array.FindAll(homes, home => home.Meter.Group != "ToU")
        );
        Period[] periods = [.. called[0].Events.Where(each => each.Strategy == "HighPrice").Select(Period.Of)];

        // These skip the same days as the called homes do.
        var pretenders = Array.ConvertAll(others, home => new MeterLoad(
            home.Meter with
            {
                Group = "ToU",
            },
            home.Readings.ToArray(),
            called[0].Events
        ));
        (string Name, Estimate Found)[] rows =
        [
            (
                $"`ToU`, `{ControlGroup.Name}`",
                Measure(called, periods, period => new ControlGroup(others, period, DayRule.Default).BaselineOf)
            ),
            ($"`ToU`, `{ForecasterBaseline.Name}`", Measure(called, periods, _ => ForecasterBaseline.Of)),
            ($"`ToU`, `{DayRule.DefaultName}`", Measure(called, periods, _ => DayBaseline.By(DayRule.Default))),
            (
                $"`Std`, which was not called, `{DayRule.DefaultName}`",
                Measure(pretenders, periods, _ => DayBaseline.By(DayRule.Default))
            ),
        ];
        Markdown.Table(
            $"High prices: {called.Length} homes called and {others.Length} not, in {periods.Length} events",
            ["Homes and baseline", "Reduction", "95% interval", "Watts a home"],
            rows.Select(row =>
                (object[])
                    [
                        row.Name,
                        $"{row.Found.Share:0.0%;−0.0%}",
                        $"{row.Found.Low:0.0%;−0.0%} to {row.Found.High:0.0%;−0.0%}",
                        $"{row.Found.Watts:0;−0}",
                    ]
            )
        );
        return rows[^1].Found is { Low: < 0, High: > 0 };
    }

    /// <summary>
    /// The interval is a bootstrap that draws both homes and events, since each has a luck of its own.
    /// </summary>
    private static Estimate Measure(MeterLoad[] homes, Period[] periods, Func<Period, BaselineMethod> methodFor)
    {
        var settled = periods
            .Select(period => (Period: period, Method: methodFor(period)))
            .Select(each =>
                homes
                    .AsParallel()
                    .AsOrdered()
                    .Select(home => MeterSettlement.Of(home, each.Period, each.Method))
                    .ToArray()
            )
            .ToArray();
        var totals = Array.ConvertAll(settled, meters => Array.ConvertAll(meters, meter => meter.Total));
        static double Share(Settled sum) => sum.ReductionKwh / sum.BaselineKwh;

        var random = new SeededRandom(1);
        int[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.Next(count))];
        double[] shares =
        [
            .. Enumerable
                .Range(0, Draws)
                .Select(_ => Draw(homes.Length))
                .Select(drawn =>
                    Share(
                        Settled.Sum([
                            .. Draw(periods.Length).SelectMany(called => drawn.Select(home => totals[called][home])),
                        ])
                    )
                ),
        ];
        var total = Settled.Sum([.. totals.SelectMany(meters => meters)]);
        var hours = settled
            .SelectMany(meters => meters)
            .Sum(meter => meter.Points.Count(point => point.IsWhole) * meter.Intervals.Seconds / 3600.0);
        return new Estimate(
            Share(total),
            OrderStatistics.Quantile(shares.AsEnumerable(), 0.025),
            OrderStatistics.Quantile(shares.AsEnumerable(), 0.975),
            1000 * total.ReductionKwh / hours
        );
    }

    private readonly record struct Estimate(double Share, double Low, double High, double Watts);
}
