using System.CommandLine;
using System.Net;
using System.Text.Json;
using LoadForecast.Cli.Reports;
using LoadForecast.Core.Series;
using LoadForecast.Testing;
using Xunit;

namespace LoadForecast.Benchmarks.Scale;

/// <summary>A large programme: a file with 50 events for each meter, and one event for the whole fleet.</summary>
internal static class EventsBenchmark
{
    private const int Days = 28;
    private const int EventsPerMeter = 50;

    public static Command Create()
    {
        var meters = new Option<int>("--meters") { DefaultValueFactory = _ => 12_000 };
        var command = new Command("events", "Hundreds of thousands of events, and one that calls every meter.")
        {
            meters,
        };
        command.SetAction((parsed, _) => RunAsync(parsed.GetValue(meters)));
        return command;
    }

    private static async Task RunAsync(int meters)
    {
        using var data = new TempFolder();
        await using var serve = await ServeProcess.StartAsync(["--data", data.Path], ("Model", "average"));
        var api = serve.Api;
        var rows = new List<object[]>();
        async Task MeasureAsync(string name, Func<Task> work) => rows.Add((await Usage.OfAsync(api, work)).Row(name));
        Task RestAsync(int forecasts) => ScaleBenchmark.UntilAsync(api, forecasts, untilTrained: false);

        var file = EventsFile(meters);
        await MeasureAsync($"a file of {meters * EventsPerMeter} events", async () =>
        {
            var id = await api.UploadAsync("events", file);
            await RestAsync(0);
            Assert.Equal(meters * EventsPerMeter, (await api.GetAsync($"uploads/{id}")).Number("rows"));
        });
        foreach (var readings in new ShiftedFleet(meters).Files(0, Days))
        {
            await api.UploadAsync("readings", readings, "unit=kWh");
        }

        await RestAsync(meters);
        await MeasureAsync("an event for one meter, until its forecast", async () =>
        {
            await CallAsync(api, Days + 1, new { meterId = ShiftedFleet.Id(7) });
            await RestAsync(meters);
        });
        await MeasureAsync("the first page of events", () => api.GetAsync("events"));

        var route = await CallAsync(api, Days - 1, new { group = MeterInfo.AllGroup });
        await RestAsync(meters);
        await MeasureAsync("predicting an event for every meter", async () =>
        {
            var made = await ReportAsync(api, $"{route}/prediction");
            Assert.Equal(meters, made.Items("meters").Count + made.Items("unestimated").Count);
        });
        await MeasureAsync("settling it", async () =>
            Assert.Equal(meters, (await ReportAsync(api, $"{route}/settlement")).Items("meters").Count)
        );
        TextTable.Print(Console.Out, $"{meters} meters", Usage.Header, rows);
    }

    private static string Evening(int day, int hour) => UnixTime.Format(ShiftedFleet.StartOf((24 * day) + hour));

    /// <summary>A week apart, the last on the 22nd day of the readings.</summary>
    private static string EventsFile(int meters)
    {
        var windows = Enumerable
            .Range(0, EventsPerMeter)
            .Select(week => 21 - (7 * week))
            .Select(day => $"{Evening(day, 17)},{Evening(day, 19)}")
            .ToList();
        var rows = Enumerable
            .Range(0, meters)
            .SelectMany(meter => windows.Select(window => $"{window},peak,{ShiftedFleet.Id(meter)}\n"));
        return "start,end,strategy,meter_id\n" + string.Concat(rows);
    }

    private static async Task<string> CallAsync(ApiClient api, int day, object target)
    {
        var body = new
        {
            start = Evening(day, 17),
            end = Evening(day, 19),
            strategy = "peak",
            targets = new[] { target },
        };
        return $"events/{(await api.PostAsync("events", body)).Text("id")}";
    }

    private static async Task<JsonElement> ReportAsync(ApiClient api, string path)
    {
        using var answer = await Eventually.GetAsync(
            () => api.SendAsync("GET", path),
            each => each.StatusCode != HttpStatusCode.Accepted,
            "the report",
            seconds: 3600,
            everyMilliseconds: 1000
        );
        return JsonElement.Parse(await answer.EnsureSuccessStatusCode().Content.ReadAsStringAsync());
    }
}
