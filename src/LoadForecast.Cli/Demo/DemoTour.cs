using LoadForecast.Cli.Service;
using LoadForecast.Core.Series;

namespace LoadForecast.Cli.Demo;

/// <summary>What <c>serve --demo</c> does once the service is up. It uses the public API alone.</summary>
internal static class DemoTour
{
    private const int Homes = 36;
    private const int Days = 70;
    private const int HoursShown = 8;

    public static async Task RunAsync(ServiceClient client, string shownKey, CancellationToken cancel)
    {
        await Console.Error.WriteLineAsync(
            $"\nUploading {Homes} generated homes, some with solar panels, with {Days} days of readings, "
                + "weather and events."
        );
        var fleet = new GeneratedFleet(Homes) { WithSolar = true };
        var now = DateTimeOffset.UtcNow.ToUnixTimeSeconds() / UnixTime.Hour * UnixTime.Hour;
        var (from, yesterday, ahead) = (now - (Days * UnixTime.Day), now - UnixTime.Day, now + (7 * UnixTime.Day));
        await SendAsync(
            client,
            [
                ("meters", "generated-meters.csv", fleet.MetersCsv()),
                ("network", "generated-network.csv", fleet.NetworkCsv(now)),
                ("weather", "generated-weather.csv", GeneratedFleet.SunnyWeatherCsv(from, ahead + UnixTime.Day)),
                ("events", "generated-events.csv", GeneratedFleet.EventsCsv(from, ahead)),
                ("readings", "generated-readings.csv", fleet.ReadingsCsv(from, yesterday)),
            ],
            cancel
        );

        // The last day comes apart, as it would in service, so that there are forecasts to score against it.
        await SendAsync(
            client,
            [("readings", "generated-readings-last-day.csv", fleet.ReadingsCsv(yesterday, now))],
            cancel
        );

        var path = $"meters/{fleet.Meters[0].Id}/forecast";
        var forecast = await client.GetAsync($"{path}?hours={HoursShown}", cancel);
        Console.WriteLine(
            $"\nA first forecast, for {fleet.Meters[0].Id} by the model {forecast.GetProperty("model")}, in kWh:"
        );
        Console.WriteLine($"  {"start", -20}  {"mean", 6} {"p10", 6} {"p50", 6} {"p90", 6}");
        foreach (var point in forecast.GetProperty("points").EnumerateArray())
        {
            string Kwh(string name) => $"{point.GetProperty(name + "Kwh").GetDouble(), 6:0.000}";
            Console.WriteLine($"  {point.GetProperty("start")}  {Kwh("mean")} {Kwh("p10")} {Kwh("p50")} {Kwh("p90")}");
        }

        Console.WriteLine($"\nTry it:\n  curl -H \"X-Api-Key: {shownKey}\" \"{client.Api}{path}?hours=24\"\n");
    }

    private static async Task SendAsync(
        ServiceClient client,
        (string Kind, string Name, string Text)[] files,
        CancellationToken cancel
    )
    {
        var uploads = new List<string>();
        foreach (var (kind, name, text) in files)
        {
            uploads.Add(
                await client.UploadAsync(
                    [new("name", name), new("kind", kind), new("unit", "kWh")],
                    () => new StringContent(text),
                    cancel
                )
            );
        }

        if (!await UploadCommand.WaitAsync(client, uploads, cancel))
        {
            throw new CommandException("The generated fleet could not be loaded. Try a new folder with --data.");
        }
    }
}
