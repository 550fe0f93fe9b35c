using System.Collections.Concurrent;
using static LoadForecast.Core.Tests.GeneratedMeters;

namespace LoadForecast.Core.Tests;

public class FittedFleetTests
{
    private static readonly ForecastOptions Lasso = new() { Model = "lasso" };

    [Theory]
    [InlineData("auto")]
    [InlineData("lasso-covariance")]
    [InlineData("boosted")]
    public void A_saved_and_loaded_fleet_forecasts_as_a_single_call_does(string model)
    {
        MeterData[] meters = [Home("a", 35), Home("b", 35)];
        var options = new ForecastOptions { Model = model };
        using var saved = new MemoryStream();
        FittedFleet.Fit(meters, options).Save(saved);
        saved.Position = 0;

        var loaded = FittedFleet.Load(saved);

        var expected = Forecasts.ForFleet(meters, options);
        var made = loaded.Forecast(meters);
        Assert.Equal(["a", "b"], loaded.MeterIds.Order());
        Assert.Equal(expected.Meters["b"].Hours, made.Meters["b"].Hours);
        Assert.Equal(expected.Groups["all"].Hours, made.Groups["all"].Hours);
    }

    [Fact]
    public void Newer_readings_are_forecast_without_fitting_until_a_refit_is_asked_for()
    {
        var newer = Home("a", 45);
        var fleet = FittedFleet.Fit([Home("a", 35)], Lasso);
        var progress = new Messages();

        var forecast = fleet.Forecast([newer], new ForecastOptions { Progress = progress }).Meters["a"];
        var refitted = fleet.Refit([newer]).Forecast([newer]).Meters["a"];

        Assert.Equal((Monday.AddDays(45), "lasso"), (forecast.Origin, forecast.Model));
        Assert.DoesNotContain(progress, message => message.StartsWith("fitted", StringComparison.Ordinal));
        Assert.NotEqual(forecast.Hours, refitted.Hours);
        Assert.Equal(Forecasts.ForMeter(newer, Lasso).Hours, refitted.Hours);
    }

    [Fact]
    public void A_meter_that_the_fleet_does_not_know_is_fitted_for_the_call_alone()
    {
        var fleet = FittedFleet.Fit([Home("a", 35)], Lasso);
        var progress = new Messages();

        var made = fleet.Forecast([Home("a", 35), Home("new", 35)], new ForecastOptions { Progress = progress });

        Assert.Equal(["a", "new"], made.Meters.Keys.Order());
        Assert.Contains("fitted 1 of 2 meters", progress);
        Assert.Equal(["a"], fleet.MeterIds);
    }

    [Fact]
    public void The_number_of_threads_changes_no_result()
    {
        MeterData[] meters = [Home("a", 35), Home("b", 35), Home("c", 35)];

        var alone = Forecasts.ForFleet(meters, new ForecastOptions { MaxThreads = 1 });
        var together = Forecasts.ForFleet(meters, new ForecastOptions { MaxThreads = 3 });

        Assert.Equal(alone.Groups["all"].Hours, together.Groups["all"].Hours);
    }

    [Fact]
    public void Cancelling_after_the_first_meter_leaves_the_others_unfitted()
    {
        using var cancellation = new CancellationTokenSource();
        var progress = new Messages(then: cancellation.Cancel);
        var options = Lasso with { MaxThreads = 1, Progress = progress };

        Assert.ThrowsAny<OperationCanceledException>(() =>
            FittedFleet.Fit([Home("a", 35), Home("b", 35), Home("c", 35)], options, cancellation.Token)
        );

        Assert.Equal(["fitted 1 of 3 meters"], progress);
    }

    [Fact]
    public void A_stream_that_is_empty_or_cut_short_is_refused()
    {
        using var saved = new MemoryStream();
        FittedFleet.Fit([Home("a", 35)], Lasso).Save(saved);

        Assert.All([0, 1, (int)saved.Length / 2], length =>
            Assert.Throws<InvalidDataException>(() => FittedFleet.Load(new MemoryStream(saved.ToArray()[..length])))
        );
    }

    private sealed class Messages(Action then = null) : ConcurrentQueue<string>, IProgress<string>
    {
        public void Report(string value)
        {
            Enqueue(value);
            then?.Invoke();
        }
    }
}
