using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using LoadForecast.Cli.Demo;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Access;

namespace LoadForecast.EndToEnd.Tests.StoredFormat;

/// <summary>
/// A small account with some of everything that is stored, from which a new format's snapshot is made.
/// </summary>
internal static class GeneratedAccount
{
    public const int Days = 42;
    public const string LimitedKey = "lf_0000000000000000_made-up-for-this-test";

    public static GeneratedFleet Fleet { get; } = new(6, 3600);

    public static async Task<Snapshot> MakeSnapshotAsync()
    {
        await using var service = await TestService.StartAsync(("Training", "true"), ("TrainingDelaySeconds", "5"));
        var api = service.Api;
        await service
            .Get<KeyStore>()
            .AddAsync(
                new KeyRecord(
                    LimitedKey.Split('_')[1],
                    "south",
                    [Scope.Read],
                    ["south"],
                    DateTimeOffset.UtcNow,
                    SHA256.HashData(Encoding.UTF8.GetBytes(LimitedKey))
                ),
                default
            );
        await api.UploadAsync(Files.Of(Fleet, Days - 1));
        await api.UploadAsync("meters", "meter_id,model\nhome-005,lasso-covariance\nhome-006,lasso\nunread,\n");
        await api.UploadAsync(
            "readings",
            Files.Header
                + Files.Rows("Ünï/solar", 0, 3, hour => hour % 24 is > 9 and < 15 ? -0.5 : 0.25)
                + Files.Rows("erased", 0, 2, _ => 1)
        );
        await SendNetworkAndSmallFilesAsync(api);
        await SendPlansAsync(api);
        await SendMeasuredFeederAsync(api);
        await api.IngestAsync("readings", Files.Header + "a,soon,1\n");
        await api.OkAsync("DELETE", "meters/erased");
        var statement = await RunProgramAsync(api);
        await api.IngestAsync("readings", Fleet.ReadingsCsv(Files.Day(Days - 1), Files.Day(Days)), "unit=kWh");
        await Eventually.GetAsync(
            () => api.GetAsync("status"),
            status => status.Number("pending") == 0 && status.Text("training.state") == "idle",
            "training",
            seconds: 600
        );

        // These are stored, but expire and are worked out again, so their answers are not kept.
        await api.GetAsync("meters/home-001/long-term");
        await api.GetAsync("groups/north/long-term");

        var meters = (await api.ListAsync("meters")).Select(meter =>
            $"meters/{Uri.EscapeDataString(meter.Text("id"))}"
        );
        var events = (await api.ListAsync("events")).Select(called => $"events/{called.Text("id")}").ToList();
        var recordedAt = UnixTime.Format(DateTimeOffset.UtcNow.ToUnixTimeSeconds());
        string[] paths =
        [
            .. events.Select(called => $"{called}/prediction"),
            .. meters.SelectMany(meter =>
                (string[])[$"{meter}/readings", $"{meter}/model", $"{meter}/forecast?hours=168"]
            ),
            "groups/all/forecast?hours=168",
            "groups/south/forecast",
            "groups/north/risk",
            "groups/measured/forecast",
            "groups/measured/risk",
            "groups/all/forecast?hours=168&withEvents=true",
            "meters/home-001/forecast?hours=168&withEvents=true",
            "meters/home-002/explanation",
            "overrides",
            "meters/%C3%9Cn%C3%AF%2Fsolar/forecast?quantity=net&resolution=15min&quantiles=0.05",
            $"meters/home-001/forecast?asOf={recordedAt}",
            $"groups/all/forecast?asOf={recordedAt}",
            "mappings",
            "notifications",
            "groups",
            "meters",
            "events",
            "uploads",
            "keys",
            "grants",
            "programs",
            "programs/winter/enrolments",
            statement,
            "meters/home-003/payments",
            "audit",
            "status",
        ];
        var answers = new Dictionary<string, JsonElement>();
        foreach (var path in paths)
        {
            answers[path] = await api.GetAsync(path);
        }

        await service.StopHostAsync();
        return await Snapshot.TakeAsync(service.ConnectionString, answers);
    }

    /// <returns>The route of its statement.</returns>
    private static async Task<string> RunProgramAsync(ApiClient api)
    {
        await api.OkAsync("PUT", "programs/winter", new { ratePerKwh = 0.5, currency = "GBP" });
        await api.IngestAsync(
            "enrolments",
            "program,meter_id,start\nwinter,home-003,\nwinter,home-006,2024-01-02T00:00:00Z\n"
        );
        var called = await api.PostAsync(
            "events",
            new
            {
                program = "winter",
                start = UnixTime.Format(Files.Day(30.5)),
                end = UnixTime.Format(Files.Day(30.75)),
            }
        );
        await api.OkAsync("PATCH", $"events/{called.Text("id")}", new { end = UnixTime.Format(Files.Day(30.625)) });
        await api.PostAsync($"events/{called.Text("id")}/opt-outs", new { meterIds = (string[])["home-006"] });
        await api.PostAsync(
            "keys",
            new
            {
                name = "aggregator",
                scopes = (string[])["read"],
                programs = (string[])["winter"],
            }
        );
        var statement = await api.PostAsync(
            "programs/winter/statements",
            new { from = UnixTime.Format(Files.Start), to = UnixTime.Format(Files.Day(31)) }
        );
        return $"programs/winter/statements/{statement.Text("id")}";
    }

    private static async Task SendNetworkAndSmallFilesAsync(ApiClient api)
    {
        const string Network = "group,parent,capacity_kw,latitude,longitude\ntown,,20,51.5,0\nnorth,town,2,,\n";
        const string Mapping = """
            { "meterColumn": "id", "time": { "columns": ["at"] }, "values": [{ "column": "used", "unit": "Wh" }] }
            """;
        const string Key = """
            { "name": "home", "scopes": ["read"], "meters": ["home-001"], "expiresAt": "2999-01-01T00:00:00Z" }
            """;
        await api.IngestAsync("network", Network);
        await api.IngestAsync(
            "meters",
            "meter_id,latitude,longitude,active_from\nhome-004,51.4,0.1,2023-01-01T00:00:00Z\n"
        );
        await api.OkAsync("PUT", "mappings/head-end", new StringContent(Mapping));
        await api.PostAsync("keys", new StringContent(Key));
        await api.OkAsync("PUT", "grants/billing-app", new { groups = (string[])["town"] });

        // A register that comes a row at a time is kept raw.
        foreach (var hour in Enumerable.Range(0, 4))
        {
            var row = $"register,{UnixTime.Format(Files.Day(Days - 1) + (hour * 3600))},{100 + hour}\n";
            await api.IngestAsync("readings", "meter_id,timestamp,register_kwh\n" + row);
        }

        var day = $"from={UnixTime.Format(Files.Day(3))}&to={UnixTime.Format(Files.Day(4))}";
        await api.OkAsync("DELETE", $"meters/home-003/readings?{day}");
    }

    private static async Task SendMeasuredFeederAsync(ApiClient api)
    {
        await api.IngestAsync(
            "network",
            "group,capacity_kva,emergency_capacity_kva,power_factor,months\nmeasured,5,6,0.9,4-9\nmeasured,7,8,0.9,10-3\n"
        );
        await api.IngestAsync(
            "network",
            "group,parent,valid_from,valid_to\nmeasured,town,2020-01-01T00:00:00Z,2020-01-08T00:00:00Z\n"
        );
        await api.IngestAsync("meters", "meter_id,group,role\nhead,measured,head\nbehind-head,measured,\n");
        await api.IngestAsync("meters", "meter_id,group,valid_from\nbehind-head,measured,2020-01-01T00:00:00Z\n");
        await api.IngestAsync(
            "readings",
            Files.Header
                + Files.Rows("head", Days - 4, Days, _ => 4)
                + Files.Rows("behind-head", Days - 4, Days - 1, _ => 1)
        );
    }

    private static async Task SendPlansAsync(ApiClient api)
    {
        var (start, end) = (UnixTime.Format(Files.Day(Days + 1)), UnixTime.Format(Files.Day(Days + 2)));
        var prices = Enumerable
            .Range(0, Days + 7)
            .Select(day => $"{UnixTime.Format(Files.Day(day))},{1 + (day % 3)}\n");
        await api.IngestAsync("inputs", "timestamp,price\n" + string.Concat(prices));
        await api.IngestAsync("inputs", $"timestamp,meter_id,closed\n{start},home-002,1\n{end},home-002,0\n");
        await api.PostAsync(
            "overrides",
            new
            {
                meterId = "home-001",
                start,
                end,
                factor = 2,
                reason = "Guests",
            }
        );
        await api.PostAsync(
            "overrides",
            new
            {
                group = "south",
                start,
                end,
                addKw = 3,
                reason = "Fair",
            }
        );
    }
}
