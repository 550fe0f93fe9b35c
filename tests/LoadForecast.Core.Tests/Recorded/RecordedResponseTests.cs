using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Core.DemandResponse.Prediction;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.DemandResponse.Planted;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Recorded;

public class RecordedResponseTests
{
    private const int Days = 60;
    private const double Tolerance = 1e-4;

    private static readonly DemandEvent[] Events =
    [
        Call(1),
        Call(15),
        Call(18, "b"),
        Call(22),
        Call(29, from: 17, to: 19),
        Call(36),
        Call(43, "b"),
        Call(50),
        Call(53, from: 13.5),
        Call(57),
    ];

    /// <summary>Five meters with every event, one with only the last, and two that are never called.</summary>
    private static readonly MeterLoad[] Fleet =
    [
        .. Enumerable.Range(0, 5).Select(seed => Responder(seed, Events)),
        Responder(5, Events[^1..]),
        Responder(6, []),
        Responder(7, []),
    ];

    [Fact]
    public void Every_reduction_method_predicts_what_was_recorded()
    {
        var recording = new Recording();
        var events = ReductionBacktest.Run(Fleet, ReductionMethods.All);
        foreach (var (place, method) in ReductionMethods.All.Index())
        {
            foreach (var called in events.Where(called => called.MeterId is "m0" or "m5"))
            {
                var answer = called.Predictions[place];
                var label = $"{method} {called.MeterId} {UnixTime.Format(called.Event.Start)}";
                if (answer.Value is not { } made)
                {
                    recording.Add($"{label} {answer.Reason.Code}");
                    continue;
                }

                recording.Add(
                    $"{label} {made.PastEvents} {made.Adjusted} {string.Join(' ', made.Notes.Codes())}",
                    [.. made.ReducedKwh, .. made.P10Kwh, .. made.P90Kwh, made.Correlation]
                );
            }

            var score = ReductionBacktest.Score(events, place);
            recording.Add($"{method} on {score.Events} events", score.Mape, score.MapeRatio, score.Coverage);
        }

        var last = events.Where(called => called.Event == Events[^1]).Select(called => called.Predictions[^1].Value);
        var total = PredictionTotal.Of([.. last]).Points;
        recording.Add(
            "total",
            total.SelectMany(sum => new[] { sum.ReducedKwh, sum.P10Kwh, sum.P90Kwh, sum.BaselineKwh })
        );
        recording.AssertUnchanged("reductions", Tolerance);
    }

    [Fact]
    public void Baselines_and_plans_are_as_recorded()
    {
        var recording = new Recording();
        var methods = DayRule.Presets.ToDictionary(preset => preset.Key, preset => DayBaseline.By(preset.Value));
        methods[ControlGroup.Name] = new ControlGroup(Fleet, On(57), DayRule.Default).BaselineOf;
        methods[ForecasterBaseline.Name] = ForecasterBaseline.Of;
        foreach (var (name, method) in methods)
        {
            var settled = Settlement.Of([.. Fleet[..3].Select(load => MeterSettlement.Of(load, On(57), method))]);
            recording.Add(name, [settled.Total.ReductionKwh, .. settled.Points.Select(point => point.BaselineKwh)]);
        }

        var candidates = Fleet.Select(load => (load.Meter.Id, Candidate.Of(load, On(59), DayRule.Default))).ToList();
        foreach (var (targetKw, borrow) in new[] { (0.1, false), (0.3, true), (50, false) })
        {
            var plan = DispatchPlan.For(new PlanGoal(On(59), targetKw, Borrow: borrow), candidates);
            var offers = string.Join(' ', plan.Offers.Select(offer => $"{offer.MeterId}:{offer.Strategy}"));
            var left = string.Join(' ', plan.Unestimated.Select(meter => meter.Reason.Code));
            recording.Add(
                $"plan {offers} {left}",
                [plan.FirmKw, plan.Chance, plan.ReductionKwh.P10, .. plan.ReductionKw.Select(kw => kw.Mean)]
            );
        }

        recording.AssertUnchanged("baselines-and-plans", Tolerance);
    }

    private static MeterLoad Responder(int seed, DemandEvent[] events)
    {
        var usual = Home(Days, seed, 0.15);
        double Kwh(int day, double hour)
        {
            var start = On(day, hour).Start;
            var isCalled = Array.Exists(events, called => called.Overlaps(start, start + UnixTime.Hour));
            return usual[(24 * day) + (int)hour] * (isCalled ? 0.4 + (0.05 * seed) : 1);
        }

        return Load(Days, Kwh, events, meter: new MeterInfo($"m{seed}", "street"));
    }
}
