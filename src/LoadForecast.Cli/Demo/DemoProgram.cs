using System.Text;
using LoadForecast.Client;
using LoadForecast.Core.Series;

namespace LoadForecast.Cli.Demo;

/// <summary>The demo's programme: the homes of one feeder, with their past events and rates to pay them by.</summary>
internal static class DemoProgram
{
    private const string Id = "evening-peak";
    private const string Feeder = "south";

    /// <summary>Its events take the place of that feeder's in the events file.</summary>
    public static bool Calls(DemandEvent called) => called.Group == Feeder;

    public static async Task CreateAsync(
        LoadForecastClient client,
        GeneratedFleet fleet,
        long from,
        long to,
        CancellationToken cancel
    )
    {
        var rules = new ResponseProgram
        {
            Strategy = "thermostat",
            RatePerKwh = 1.5m,
            AmountPerEvent = 0.25m,
            Currency = "GBP",
            TimeZone = GeneratedFleet.Zone,
            FromHour = 16,
            ToHour = 21,
            MaxEventHours = 4,
            MaxEventsPerWeek = 3,
        };
        await client.PutProgramAsync(Id, rules, cancel);

        var rows = fleet.Meters.Where(meter => meter.Group == Feeder).Select(meter => $"{Id},{meter.Id}\n");
        using var file = new MemoryStream(Encoding.UTF8.GetBytes("program,meter_id\n" + string.Concat(rows)));
        await client.UploadAndWaitAsync(
            file,
            new UploadOptions { Name = "generated-enrolments.csv", Kind = "enrolments" },
            cancel
        );

        foreach (var called in GeneratedFleet.Events(from, to).Where(Calls))
        {
            var stated = new NewEvent
            {
                Start = DateTimeOffset.FromUnixTimeSeconds(called.Start),
                End = DateTimeOffset.FromUnixTimeSeconds(called.End),
                Strategy = called.Strategy,
                Program = Id,
            };
            await client.CreateEventAsync(stated, cancel);
        }
    }
}
