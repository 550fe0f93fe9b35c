using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Core.Tests.Oracles;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Network;

/// <summary>Members whose hours start at different minutes, each with 12 kW in its own eleventh hour and 1 kW in the others.</summary>
public class ClockTests
{
    [Theory]
    [InlineData(0, 30)]
    [InlineData(0, 45)]
    [InlineData(30, 0)]
    [InlineData(45, 30)]
    public void A_member_on_another_clock_is_added_at_its_own_times(int mostMinutes, int otherMinutes)
    {
        MeterHistory[] fleet =
        [
            Member("a", "most", mostMinutes),
            Member("b", "most", mostMinutes),
            Member("c", "other", otherMinutes),
        ];
        var tree = new GroupTree([new("most", "region"), new("other", "region")]);

        var made = new FleetForecaster(new FitOptions("average"), Weather.None, 1) { Tree = tree }.Forecast(
            fleet,
            PooledModels.None,
            24,
            withGroups: true
        );

        static double KwAt(int minute) => minute is >= 600 and < 660 ? 12 : 1;
        double KwhIn(int hour) =>
            Enumerable
                .Range(60 * hour, 60)
                .Average(minute => (2 * KwAt(minute)) + KwAt(minute + mostMinutes - otherMinutes));
        double[] expected = [.. Enumerable.Range(0, 24).Select(KwhIn)];
        foreach (var group in made.Groups.Where(group => group.Id is "region" or "all"))
        {
            Assert.Equal(Day(21) + (60 * mostMinutes), group.Forecast.Origin);
            Oracle.AssertClose(expected, group.Forecast.Hours.Select(hour => hour.Mean), 1e-4);
            Oracle.AssertClose(expected, group.LastWeek.Kwh[^24..], 1e-4);
        }

        Assert.Equal(12, made.Groups.Single(group => group.Id == "other").Forecast.Hours[10].Mean, 1e-4);
    }

    private static MeterHistory Member(string id, string group, int minutes) =>
        MeterHistory.FromHours(
            new MeterInfo(id, group),
            Start + (60 * minutes),
            [.. Enumerable.Range(0, 24 * 21).Select(hour => hour % 24 == 10 ? 12.0 : 1)]
        );
}
