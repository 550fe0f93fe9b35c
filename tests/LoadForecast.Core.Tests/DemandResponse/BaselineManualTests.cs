using System.Globalization;

namespace LoadForecast.Core.Tests.DemandResponse;

/// <summary>Recomputes the worked example of docs/baselines.md from the table of readings on that page.</summary>
public class BaselineManualTests
{
    private static readonly DateTimeOffset NewYear = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly EventWindow Event = new(At(day: 19, hour: 17), At(day: 19, hour: 18));
    private static readonly string[] Page = File.ReadAllLines(Repository.PathTo("docs/baselines.md"));

    [Theory]
    [InlineData("adaptive")]
    [InlineData("10-of-10")]
    [InlineData("high-4-of-5")]
    [InlineData("high-5-of-10")]
    [InlineData("control-group")]
    public void The_worked_example_is_what_settlement_gives(string baseline)
    {
        var stated = Table("| `baseline` | Baseline, kWh").Single(row => row[0] == $"`{baseline}`");
        var control = Meter("control", start => start == Event.Start ? 11 : 10);

        var settled = Reductions.Settle(Shop(), Event, new() { Baseline = baseline, OtherMeters = [control] });

        Assert.Equal(Number(stated[1]), settled.Intervals.Single().BaselineKwh.Value, 0.005);
        Assert.Equal(Number(stated[2]), settled.ReductionKwh.Value, 0.005);
        var section = Page.SkipWhile(line => line != $"## `{baseline}`")
            .Skip(1)
            .TakeWhile(line => line is not ['#', ..]);
        Assert.Contains(section, line => line.EndsWith($"= {stated[1]} kWh.", StringComparison.Ordinal));
    }

    private static MeterData Shop()
    {
        var table = Table("| January |");
        var hours = table[0].Skip(1).Select(time => (int)Number(time[..2])).ToList();
        var stated = new Dictionary<DateTimeOffset, double>();
        foreach (var row in table.Skip(2))
        {
            foreach (var day in row[0].Split(", "))
            {
                foreach (var (hour, kwh) in hours.Zip(row.Skip(1)))
                {
                    stated[At((int)Number(day), hour)] = Number(kwh);
                }
            }
        }

        return Meter("shop", start => stated.GetValueOrDefault(start, 1)) with
        {
            Events = [Event],
        };
    }

    private static MeterData Meter(string id, Func<DateTimeOffset, double> kwhAt)
    {
        var starts = Enumerable.Range(0, 19 * 24).Select(hour => NewYear.AddHours(hour));
        return new MeterData(
            id,
            [.. starts.Select(start => new IntervalReading(start, TimeSpan.FromHours(1), kwhAt(start)))]
        );
    }

    private static List<string[]> Table(string header) =>
        [
            .. Page.SkipWhile(line => !line.StartsWith(header, StringComparison.Ordinal))
                .TakeWhile(line => line.StartsWith('|'))
                .Select(line => line.Trim('|').Split('|', StringSplitOptions.TrimEntries)),
        ];

    private static DateTimeOffset At(int day, int hour) => NewYear.AddDays(day - 1).AddHours(hour);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
