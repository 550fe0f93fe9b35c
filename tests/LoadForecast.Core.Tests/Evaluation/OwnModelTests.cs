using static LoadForecast.Core.Tests.GeneratedMeters;

namespace LoadForecast.Core.Tests.Evaluation;

public class OwnModelTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(24)]
    public void A_users_copy_of_a_model_scores_as_ours_and_sees_only_the_past(int delayHours)
    {
        var own = new LastWeek();
        var plan = new BacktestPlan(Monday.AddDays(28))
        {
            To = Monday.AddDays(33),
            Models = ["last-week"],
            OwnModels = [own],
            DelayHours = delayHours,
        };

        var scores = Backtests.Run([Home("b", 35), Home("a", 35)], plan);

        Assert.Equal([("last-week", 240), ("mine", 240)], scores.Select(score => (score.Model, score.Hours)));
        Assert.Equal(scores[0].MaeKwh, scores[1].MaeKwh, 1e-5);
        Assert.Equal(scores[0].MaeRatio, scores[1].MaeRatio, 1e-5);
        Assert.Equal(Enumerable.Repeat(TimeSpan.Zero, 10), own.GapsBeforeOrigin);
    }

    [Fact]
    public void A_model_that_returns_the_wrong_hours_is_named()
    {
        var plan = new BacktestPlan(Monday.AddDays(28)) { Models = ["average"], OwnModels = [new LastWeek(omits: 1)] };

        var error = Assert.Throws<InvalidOperationException>(() => Backtests.Run([Home("a", 30)], plan));

        Assert.Contains("'mine' must return 24 consecutive hours", error.Message);
    }

    [Fact]
    public void A_plan_that_starts_after_the_readings_is_refused() =>
        Assert.Contains(
            "No origin",
            Assert.Throws<ArgumentException>(() => Backtests.Run([Home("a", 30)], new(Monday.AddDays(40)))).Message
        );

    private sealed class LastWeek(int omits = 0) : IForecastModel
    {
        public List<TimeSpan> GapsBeforeOrigin { get; } = [];

        public string Name => "mine";

        public IReadOnlyList<ForecastHour> Forecast(MeterData past, DateTimeOffset origin, int hours)
        {
            GapsBeforeOrigin.Add(origin - past.Readings.Max(reading => reading.Start + reading.Length));
            return
            [
                .. past
                    .Readings.TakeLast(168)
                    .Take(hours - omits)
                    .Select(then => new ForecastHour(then.Start.AddDays(7), then.Kwh, then.Kwh, then.Kwh, then.Kwh)),
            ];
        }
    }
}
