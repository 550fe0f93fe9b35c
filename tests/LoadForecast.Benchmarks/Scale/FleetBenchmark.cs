using System.CommandLine;
using LoadForecast.Cli.Hosting.Azurite;
using LoadForecast.Cli.Reports;
using LoadForecast.Storage;
using LoadForecast.Testing;

namespace LoadForecast.Benchmarks.Scale;

/// <summary>
/// A very large fleet in a tree of groups with capacities, stage by stage, with training off. Azurite keeps it in
/// memory only, since it could not save so much.
/// </summary>
internal static class FleetBenchmark
{
    private static readonly string[] Header =
    [
        "",
        "seconds",
        "host CPU s",
        "CPU ms a meter",
        "requests a meter",
        "longest serial run s",
        "longest piece s",
        "peak MB",
        .. Usage.RequestNames,
    ];

    /// <summary>The lists behind the console's page of the network, with every day that has any risk.</summary>
    private static readonly string[] Lists = ["groups?", "risks?minProbability=0.005", "risks/unknown?"];

    public static Command Create()
    {
        var meters = new Option<int>("--meters")
        {
            Description = "The fleet's size.",
            DefaultValueFactory = _ => 100_000,
        };
        var days = new Option<int>("--days")
        {
            Description = "Of readings for each meter.",
            DefaultValueFactory = _ => ShiftedFleet.Days,
        };
        var command = new Command("fleet", "The service on a very large fleet, stage by stage.") { meters, days };
        command.SetAction((parsed, _) => RunAsync(parsed.GetValue(meters), parsed.GetValue(days)));
        return command;
    }

    private static async Task RunAsync(int meters, int days)
    {
        using var data = new TempFolder();
        await using var azurite = await AzuriteServer.StartAsync(data.Path, Console.Error, default, savesData: false);
        await using var serve = await ServeProcess.StartAsync(["--storage", azurite.ConnectionString]);
        var upload = new StagedUpload(serve.Api, new StorageAccount(azurite.ConnectionString), meters);
        async Task MeasureAsync(string title, (string Kind, byte[] File)[] files)
        {
            var stages = await upload.MeasureAsync(files).ToListAsync();
            TextTable.Print(Console.Out, title, Header, stages.Select(stage => RowOf(stage, meters)));
        }

        var fleet = new GroupedFleet(meters);
        var hours = 24 * days;
        await MeasureAsync(
            $"{meters} meters in {fleet.Groups} groups",
            [fleet.Network(), fleet.Meters(fleet.Everyone)]
        );
        await MeasureAsync($"Their first {days} days", GroupedFleet.Readings(fleet.Everyone, 0, hours));
        await MeasureAsync("A new hour for every meter", GroupedFleet.Readings(fleet.Everyone, hours, hours + 1));
        await ScaleBenchmark.UntilAsync(serve.Api, meters, untilTrained: false);

        await MeasureListsAsync("The lists of the network after that hour", serve.Api);

        var (kind, file) = GroupedFleet.Readings([meters / 2], hours + 1, hours + 2).Single();
        await serve.Api.UploadAsync(kind, file, "unit=kWh");
        await ScaleBenchmark.UntilAsync(serve.Api, meters, untilTrained: false);
        await MeasureListsAsync("After a new hour for one meter", serve.Api);

        await using var another = await ServeProcess.StartAsync(["--storage", azurite.ConnectionString]);
        await MeasureListsAsync("On a host that has just started", another.Api);
    }

    private static async Task MeasureListsAsync(string title, ApiClient api)
    {
        List<object[]> rows = [];
        foreach (var list in Lists)
        {
            rows.Add((await Usage.OfAsync(api, () => api.GetAsync(list))).Row($"{list}, the first page"));
        }

        foreach (var list in Lists)
        {
            var path = $"{list}&limit=1000";
            var items = 0;
            var usage = await Usage.OfAsync(api, async () => items = (await api.ListAsync(path)).Count);
            rows.Add(usage.Row($"{list}, then all {items} items"));
        }

        TextTable.Print(Console.Out, title, Usage.Header, rows);
    }

    private static object[] RowOf(StageUsage stage, int meters) =>
        [
            $"{stage.Stage}",
            $"{stage.Usage.Seconds:F1}",
            $"{stage.Usage.CpuSeconds:F1}",
            $"{1000 * stage.Usage.CpuSeconds / meters:F2}",
            $"{stage.Usage.Requests.Values.Sum() / meters:F3}",
            $"{stage.SerialSeconds:F1}",
            $"{stage.PieceSeconds:F1}",
            (int)(stage.Usage.PeakBytes / 1e6),
            .. stage.Usage.RequestCounts(),
        ];
}
