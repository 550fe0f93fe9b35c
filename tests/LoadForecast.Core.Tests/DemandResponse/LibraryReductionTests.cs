using static LoadForecast.Core.Tests.GeneratedMeters;

namespace LoadForecast.Core.Tests.DemandResponse;

public class LibraryReductionTests
{
    private static readonly int[] EventDays = [21, 23, 29, 31];

    [Theory]
    [InlineData("adaptive")]
    [InlineData("10-of-10")]
    [InlineData("high-5-of-10")]
    [InlineData("high-4-of-5")]
    public void A_settlement_finds_the_planted_reduction_and_skips_earlier_event_days(string baseline)
    {
        var settled = Reductions.Settle(Called(eventKwh: 0.5), Evening(31), new() { Baseline = baseline });

        Assert.Equal(3, settled.ReductionKwh.Value, 1e-6);
        Assert.Equal([Evening(31).Start, Evening(31).Start.AddHours(1)], settled.Intervals.Select(each => each.Start));
        Assert.False(settled.IsProvisional);
        Assert.NotEmpty(settled.BaselineDays);
        Assert.DoesNotContain(DateOnly.FromDateTime(Evening(29).Start.UtcDateTime), settled.BaselineDays);
    }

    [Theory]
    [InlineData(EnergyFlow.Import, 4)]
    [InlineData(EnergyFlow.Net, 6)]
    public void Export_counts_as_a_reduction_of_net_load_only(EnergyFlow quantity, double kwh) =>
        Assert.Equal(
            kwh,
            Reductions.Settle(Called(eventKwh: -1), Evening(31), new() { Quantity = quantity }).ReductionKwh.Value,
            1e-6
        );

    [Fact]
    public void A_prediction_follows_the_events_that_came_before_it()
    {
        var predicted = Reductions.Predict(Called(eventKwh: 0.5), Evening(31), new() { Method = "historical-average" });

        Assert.Equal(3, predicted.PastEvents);
        Assert.Equal([0.5, 0.5], predicted.Intervals.Select(each => Math.Round(each.ReducedKwh, 6)));
        Assert.Equal([2, 2], predicted.Intervals.Select(each => Math.Round(each.BaselineKwh.Value, 6)));
    }

    [Fact]
    public void What_is_wrong_with_a_request_is_named()
    {
        static string Refusal(EventWindow window, ReductionOptions options) =>
            Assert.Throws<ArgumentException>(() => Reductions.Predict(Called(0.5), window, options)).Message;

        Assert.Contains("must end after", Refusal(new(Monday, Monday), new()));
        Assert.Contains("10-of-10", Refusal(Evening(31), new() { Baseline = "best" }));
        Assert.Contains("recency", Refusal(Evening(31), new() { Method = "best" }));
        Assert.Contains("settlement only", Refusal(Evening(31), new() { Baseline = "high-5-of-10" }));
        Assert.Contains("import or net", Refusal(Evening(31), new() { Quantity = EnergyFlow.Export }));
    }

    private static EventWindow Evening(int day) =>
        new(Monday.AddDays(day).AddHours(17), Monday.AddDays(day).AddHours(19));

    /// <summary>It uses 2 kWh an hour, except in its events.</summary>
    private static MeterData Called(double eventKwh)
    {
        double KwhAt(int hour) => EventDays.Contains(hour / 24) && hour % 24 is 17 or 18 ? eventKwh : 2;

        return Hourly("a", Enumerable.Range(0, 33 * 24).Select(KwhAt)) with
        {
            Events = [.. EventDays.Select(Evening)],
        };
    }
}
