using System.Text;
using LoadForecast.Cli.Demo;
using LoadForecast.Client;
using LoadForecast.Core.Series;

namespace LoadForecast.Cli.Service;

/// <summary>What <c>serve --demo</c> does once the service is up. It uses the public API alone.</summary>
internal static class DemoTour
{
    private const int Homes = 36;
    private const int Days = 70;
    private const int HoursShown = 8;

    public static async Task RunAsync(LoadForecastClient client, string shownKey, CancellationToken cancel)
    {
        await Console.Error.WriteLineAsync(
            $"\nUploading {Homes} generated homes, some with solar panels, with {Days} days of readings, "
                + "a feeder's head meter, weather, events and a programme."
        );
        var fleet = new GeneratedFleet(Homes) { WithSolar = true, WithHeadMeter = true };
        var now = DateTimeOffset.UtcNow.ToUnixTimeSeconds() / UnixTime.Hour * UnixTime.Hour;
        var (from, yesterday, ahead) = (now - (Days * UnixTime.Day), now - UnixTime.Day, now + (7 * UnixTime.Day));
        await SendAsync(
            client,
            [
                ("meters", "generated-meters.csv", fleet.MetersCsv()),
                ("meters", "generated-head-meter.csv", GeneratedFleet.HeadMeterCsv()),
                ("network", "generated-network.csv", fleet.NetworkCsv(now)),
                ("weather", "generated-weather.csv", GeneratedFleet.SunnyWeatherCsv(from, ahead + UnixTime.Day)),
                (
                    "events",
                    "generated-events.csv",
                    GeneratedFleet.EventsCsv(
                        GeneratedFleet.Events(from, ahead).Where(called => !DemoProgram.Calls(called))
                    )
                ),
            ],
            cancel
        );
        await DemoProgram.CreateAsync(client, fleet, from, ahead, cancel);

        // Smart meters are read a day late, and the head meter at once.
        (string, string, string)[] Readings(string name, long first, long readAt) =>
            [
                (
                    "readings",
                    $"generated-{name}.csv",
                    fleet.ReadingsCsv(Math.Max(from, first - UnixTime.Day), readAt - UnixTime.Day)
                ),
                ("readings", $"generated-head-{name}.csv", fleet.HeadReadingsCsv(first, readAt)),
            ];
        await SendAsync(client, Readings("readings", from, yesterday), cancel);

        // The last day comes apart, as it would in service, so that there are forecasts to score against it.
        await SendAsync(client, Readings("readings-last-day", yesterday, now), cancel);

        var id = fleet.Meters[0].Id;
        var forecast = await client.GetForecastAsync(
            id,
            new ForecastQuery { Hours = HoursShown, FromNow = true },
            cancel: cancel
        );
        Console.WriteLine($"\nA first forecast, for {id} by the model {forecast.Model}, in kWh:");
        Console.WriteLine($"  {"start", -20}  {"mean", 6} {"p10", 6} {"p50", 6} {"p90", 6}");
        foreach (var point in forecast.Points)
        {
            double[] figures = [point.MeanKwh, point.P10Kwh, point.P50Kwh, point.P90Kwh];
            var start = UnixTime.Format(point.Start.ToUnixTimeSeconds());
            Console.WriteLine($"  {start}  {string.Join(' ', figures.Select(kwh => $"{kwh, 6:0.000}"))}");
        }

        var address = $"{client.Api}meters/{id}/forecast?from=now&hours=24";
        Console.WriteLine($"\nTry it:\n  curl -H \"X-Api-Key: {shownKey}\" \"{address}\"\n");
    }

    private static async Task SendAsync(
        LoadForecastClient client,
        (string Kind, string Name, string Text)[] files,
        CancellationToken cancel
    )
    {
        var uploads = new List<string>();
        foreach (var (kind, name, text) in files)
        {
            using var file = new MemoryStream(Encoding.UTF8.GetBytes(text));
            var options = new UploadOptions
            {
                Name = name,
                Kind = kind,
                Unit = "kWh",
            };
            uploads.Add((await client.CreateUploadAsync(file, options, cancel)).Id);
        }

        if (!await UploadWatch.WaitAsync(client, uploads, cancel))
        {
            throw new CommandException("The generated fleet could not be loaded. Try a new folder with --data.");
        }
    }
}
