using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Testing.DemandResponse;

/// <summary>What came of a plan.</summary>
/// <param name="Promised">The chance that the plan gave itself.</param>
/// <param name="IsDelivered">Whether settlement found the target reached in every interval.</param>
/// <param name="SettledKwh">The reduction that settlement found.</param>
internal readonly record struct Delivery(double Promised, bool IsDelivered, double ExpectedKwh, double SettledKwh);

/// <summary>
/// Generated meters, read every half hour from 10:00 to 20:00, and called from 17:00 to 19:00 on every third day under
/// two strategies in turn. Load and response both vary, each in part with the whole fleet. A value depends only on the
/// seed, its meter and its time.
/// </summary>
/// <param name="Common">
/// The standard deviation of the logarithm of what moves all meters' load; their response moves twice as much.
/// </param>
/// <param name="Own">Likewise for each meter alone.</param>
internal sealed record ResponsiveFleet(
    int Seed,
    int Meters = 16,
    int PastEvents = 12,
    double Common = 0.05,
    double Own = 0.12
)
{
    /// <summary>Monday 2024-04-01T00:00:00Z.</summary>
    private const long Start = 1_711_929_600;

    private const int FirstEventDay = 21;
    private const int HalfHour = 1800;

    private static readonly string[] Strategies = ["deep", "mild"];

    /// <summary>The event after the past ones.</summary>
    public Period Next => EventOn(Today);

    private int Today => FirstEventDay + (3 * PastEvents);

    /// <summary>The meters as they are known on the evening before <see cref="Next"/>.</summary>
    public List<(string MeterId, Answer<Candidate> Answer)> Candidates() =>
        [
            .. Enumerable
                .Range(0, Meters)
                .AsParallel()
                .AsOrdered()
                .Select(meter => (Id(meter), Candidate.Of(Load(meter, null), Next, DayRule.Default))),
        ];

    /// <summary>Plans for 0.1 to 0.25 kW a meter, by the seed; then calls the plan and settles it.</summary>
    /// <returns>Null where the target is out of reach.</returns>
    public Delivery? Try(double confidence)
    {
        var (candidates, targetKw) = (Candidates(), Meters * (0.1 + (0.025 * (Seed % 7))));
        var plan = DispatchPlan.For(new PlanGoal(Next, targetKw, confidence), candidates);
        if (!plan.MeetsTarget)
        {
            return null;
        }

        var settled = Settlement.Of(
            plan.Offers.ConvertAll(offer =>
                MeterSettlement.Of(
                    Load(candidates.FindIndex(each => each.MeterId == offer.MeterId), offer.Strategy),
                    Next,
                    DayBaseline.By(DayRule.Default)
                )
            )
        );
        return new Delivery(
            plan.Chance,
            Array.TrueForAll(settled.Points, point => 2 * point.ReductionKwh >= targetKw),
            plan.ReductionKwh.Mean,
            settled.Total.ReductionKwh
        );
    }

    private static string Id(int meter) => $"m{meter:00000}";

    private static Period EventOn(int day) =>
        new(
            Start + ((long)day * UnixTime.Day) + (17 * UnixTime.Hour),
            Start + ((long)day * UnixTime.Day) + (19 * UnixTime.Hour)
        );

    /// <param name="called">Its strategy in the next event, whose day is then read too.</param>
    private MeterLoad Load(int meter, string? called)
    {
        var traits = new SeededRandom(Seed, meter);
        var (size, keenness, noise) = (
            Math.Exp(0.5 * traits.NextNormal()),
            0.15 + (0.35 * traits.NextDouble()),
            Own * (0.6 + (0.8 * traits.NextDouble()))
        );
        var (readings, events) = (new List<Reading>(), new List<DemandEvent>());
        for (var day = 0; day < Today + (called is null ? 0 : 1); day++)
        {
            var (all, own, period) = (
                new SeededRandom(Seed, -1, day),
                new SeededRandom(Seed, meter, day),
                EventOn(day)
            );
            var strategy =
                day == Today ? called
                : day >= FirstEventDay && day % 3 == 0 ? Strategies[day / 3 % 2]
                : null;
            var share = Math.Min(
                0.9,
                keenness
                    * (strategy == "deep" ? 1 : 0.6)
                    * Math.Exp(2 * ((Common * all.NextNormal()) + (noise * own.NextNormal())))
            );
            var (shared, mood) = (all.NextNormal(), own.NextNormal());
            for (var slot = -4; slot < 16; slot++)
            {
                (shared, mood) = ((0.96 * shared) + (0.28 * all.NextNormal()), (0.8 * mood) + (0.6 * own.NextNormal()));
                var time = period.Start + ((slot - 10L) * HalfHour);
                var kwh = size * (0.4 + (0.03 * slot)) * Math.Exp((Common * shared) + (noise * mood));
                readings.Add(
                    new Reading(
                        time,
                        HalfHour,
                        strategy is not null && time >= period.Start && time < period.End ? kwh * (1 - share) : kwh
                    )
                );
            }

            events.AddRange(strategy is null ? [] : [new DemandEvent(period.Start, period.End, strategy, Id(meter))]);
        }

        return new MeterLoad(new MeterInfo(Id(meter)), [.. readings], events);
    }
}
