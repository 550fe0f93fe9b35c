using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Core.DemandResponse.Prediction;
using static LoadForecast.Core.Tests.DemandResponse.Planted;

namespace LoadForecast.Core.Tests.DemandResponse;

public class NoImportTests
{
    private static readonly MeterLoad SolarHome = Load(
        40,
        (_, hour) => hour is >= 9 and < 19 ? 0 : 0.5,
        [Call(14), Call(21), Call(28), Call(35)]
    );

    [Fact]
    public void Predictions_plans_and_settlements_all_say_that_there_is_no_import_to_reduce()
    {
        var candidate = Candidate.Of(SolarHome, On(38), DayRule.Default);

        var plan = DispatchPlan.For(new PlanGoal(On(38), 1), [("m", candidate)]);
        var settled = MeterSettlement.Of(SolarHome, On(35), DayBaseline.By(DayRule.Default));

        Assert.Equal("no-import", Predict(SolarHome, 14).Reason.Code);
        Assert.Contains("no-import", Predict(SolarHome, 35).Value.Notes.Codes());
        Assert.Equal("no-import", Assert.Single(plan.Unestimated).Reason.Code);
        Assert.Contains("no-import", settled.Notes.Codes());
    }

    [Fact]
    public void A_meter_that_sheds_all_its_load_had_import_to_reduce()
    {
        var load = Load(40, (day, hour) => day is 28 or 35 && hour is >= 13 and < 17 ? 0 : 1, [Call(28), Call(35)]);

        var settled = MeterSettlement.Of(load, On(35), DayBaseline.By(DayRule.Default));

        Assert.DoesNotContain("no-import", Predict(load, 35).Value.Notes.Concat(settled.Notes).Codes());
    }

    private static Answer<MeterPrediction> Predict(MeterLoad load, int day)
    {
        var history = EventHistory.Of(load, On(day), "a", DayRule.Default).Value;
        return MeterPrediction.Of(history, ReductionMethods.Auto, () => GroupResponse.None);
    }
}
