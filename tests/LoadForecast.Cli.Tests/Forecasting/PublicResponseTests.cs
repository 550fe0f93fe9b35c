using LoadForecast.Cli.Files;
using LoadForecast.Cli.Forecasting;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Prediction;
using LoadForecast.Formats;
using LoadForecast.Testing.DemandResponse;

namespace LoadForecast.Cli.Tests.Forecasting;

/// <summary>Demand response on real readings.</summary>
public class PublicResponseTests
{
    [Fact]
    public void On_the_campus_the_historical_average_matches_an_independent_scorer_and_auto_beats_it()
    {
        var events = ReductionBacktest.Run(Load("campus"), [ReductionMethods.HistoricalAverage, ReductionMethods.Auto]);

        var (average, auto) = (ReductionBacktest.Score(events, 0), ReductionBacktest.Score(events, 1));

        Assert.Equal((644, 0.1164), (average.Events, Math.Round(average.Mape, 4)));
        Assert.True(
            auto is { MapeRatio: <= 0.75, ShareWithinTenPercent: >= 0.7, Coverage: > 0.75 and < 0.88 },
            $"{auto}"
        );
    }

    [Theory]
    [InlineData(8)]
    [InlineData(17)]
    public void On_ordinary_London_days_the_default_baselines_portfolio_bias_is_within_2_percent(int hour)
    {
        var homes = Load("london");

        var found = Placebo.Run(homes, Placebo.OrdinaryDays(homes, hour, hour + 3), _ =>
            DayBaseline.By(DayRule.Default)
        );

        Assert.True(found.Cases > 10_000);
        Assert.InRange(found.Portfolio.Bias, -0.02, 0.02);
    }

    private static MeterLoad[] Load(string set)
    {
        string File(string kind) => Repository.Shared($"data/{set}/{kind}.csv");
        return ReductionCommand.LoadsOf(
            FleetFiles.Load(
                [File("readings")],
                new ReadOptions(),
                new ContextPaths(new(File("meters")), new(File("weather")), new(File("events")))
            )
        );
    }
}
