using LoadForecast.Cli;
using LoadForecast.Cli.Files;
using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Testing;

namespace LoadForecast.Benchmarks.Models;

/// <summary>A folder of real readings in the plain forms, with its weather and meters.</summary>
/// <param name="Fleet">In order of id.</param>
internal sealed record DataSet(MeterHistory[] Fleet, Weather Weather)
{
    /// <summary>2013-10-01T00:00:00Z, where the London test period begins.</summary>
    public const long October = 1_380_585_600;

    public static string DefaultRoot { get; } = Repository.PathTo("../shared/data");

    public static FleetFiles Files(string root, string name)
    {
        ContextPath? Existing(string file) =>
            Path.Combine(root, name, file) is var path && File.Exists(path) ? new(path) : null;
        var readings = Existing("readings.csv")
            ?? throw new CommandException(
                $"There is no {name}/readings.csv under {root}. Name the folder of the data sets with --data."
            );
        return FleetFiles.Load(
            [readings.Path],
            new ReadOptions(),
            new ContextPaths(Existing("meters.csv"), Existing("weather.csv"), Existing("events.csv"))
        );
    }

    public static DataSet Load(string root, string name)
    {
        var files = Files(root, name);
        var weather = new Weather(files.Weather);
        return new DataSet(
            [
                .. files.Readings.Select(meter =>
                    MeterHistory.From(files.Meters[meter.MeterId], meter.Readings, weather)
                ),
            ],
            weather
        );
    }

    /// <summary>So many meters, spread evenly through the fleet.</summary>
    public MeterHistory[] Subset(int count) =>
        [
            .. Enumerable
                .Range(0, Math.Min(count, Fleet.Length))
                .Select(i => Fleet[i * Fleet.Length / Math.Min(count, Fleet.Length)]),
        ];
}
