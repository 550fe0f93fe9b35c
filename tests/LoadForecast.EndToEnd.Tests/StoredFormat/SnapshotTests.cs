using System.Text;
using System.Text.Json;
using LoadForecast.Storage;
using LoadForecast.Storage.Tables;
using Microsoft.Extensions.DependencyInjection;
using static LoadForecast.EndToEnd.Tests.StoredFormat.GeneratedAccount;

namespace LoadForecast.EndToEnd.Tests.StoredFormat;

/// <summary>
/// What a release has stored must open in every later one. A snapshot is never made again or edited once its version is
/// released.
/// </summary>
public class SnapshotTests
{
    private const string Notifications = "notifications";

    public static TheoryData<int> Versions => [.. Enumerable.Range(1, StorageFormat.Version)];

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task A_generated_account_of_each_format_version_opens_whole_and_carries_on(int version)
    {
        var snapshot = await SnapshotAsync(version);
        await using var service = await TestService.StartStorageAsync();
        await snapshot.RestoreAsync(service.ConnectionString);

        // It is opened years after it was made, by an operator who keeps every record.
        var clock = new ShiftedClock();
        clock.Advance(TimeSpan.FromDays(2 * 365));
        (string, string)[] keepAll =
        [
            ("GroupForecastRetentionDays", "0"),
            ("MeterForecastRetentionDays", "0"),
            ("NotificationRetentionDays", "0"),
        ];
        await service.StartHostAsync(keepAll, services => services.AddSingleton<TimeProvider>(clock));
        await service.RunTimerAsync();

        Assert.Subset(
            snapshot.Entities.Select(entity => entity.Table).ToHashSet(),
            new HashSet<string> { "access", "audit", "cohorts", "directory", "events", "fleet", "uploads", "weather" }
        );
        foreach (var (path, answer) in snapshot.Answers.Where(each => each.Key != Notifications))
        {
            AssertHolds(answer, await service.Api.GetAsync(path), path);
        }

        await AssertNotificationsGoOnAsync(snapshot, service.Api);

        Assert.Equal(
            ["south"],
            (await service.Api.WithKey(LimitedKey).ListAsync("groups")).Select(group => group.Text("id"))
        );

        // A day more is forecast from the stored fits, weather and pooled models; and what was erased stays erased.
        await service.Api.IngestAsync("readings", Fleet.ReadingsCsv(Files.Day(Days), Files.Day(Days + 1)), "unit=kWh");
        foreach (var path in Fleet.Meters.Select(meter => $"meters/{meter.Id}").Append("groups/all"))
        {
            var forecast = await service.Api.GetAsync($"{path}/forecast");
            var before = snapshot.Answers[$"{path}/forecast?hours=168"].Items("points")[24..48];
            Assert.Equal(Files.Day(Days + 1), forecast.Time("origin"));
            Assert.InRange(
                forecast.Items("points").Sum(point => point.Number("meanKwh"))
                    / before.Sum(point => point.Number("meanKwh")),
                0.75,
                1.33
            );
        }

        Assert.Contains((await service.Api.GetAsync("meters/home-001/model")).Items("validation"), error =>
            error.Text("model") == "boosted"
        );
        await service.Api.RefusedAsync(404, "meter-not-found", "GET", "meters/erased");
    }

    [Fact]
    public async Task Messages_and_unfinished_work_of_format_version_1_are_finished_after_an_upgrade()
    {
        await using var service = await TestService.StartStorageAsync();
        var snapshot = await SnapshotAsync(1);
        var unforecast = snapshot.Entities.FindAll(entity => !entity.Key.StartsWith("f-", StringComparison.Ordinal));
        await (snapshot with { Entities = unforecast }).RestoreAsync(service.ConnectionString);
        await service.Account.OpenAsync();
        foreach (
            var (row, kind, subject, queue) in (ValueTuple<string, string, string, string>[])
                [("2-0", "fit", "0", "fit"), ("3-0", "pair", "0", "pair"), ("4-", "totals", "", "pair")]
        )
        {
            var key = $$"""{"kind":"{{kind}}","subject":"{{subject}}"}""";
            var work = $$"""{"key":{{key}},"owed":"{{Guid.NewGuid()}}","attempts":0,"failed":false}""";
            await service
                .Account.Table("work")
                .TryWriteAsync(RowWrite.Put("work", row, Encoding.UTF8.GetBytes(work)), default);
            await service.Account.Queue(queue).SendMessageAsync(Convert.ToBase64String(Encoding.UTF8.GetBytes(key)));
        }

        await service.StartHostAsync([("GroupsPerMessage", "1")]);
        await service.Api.SettleAsync();

        foreach (var path in Fleet.Meters.Select(meter => $"meters/{meter.Id}").Append("groups/all"))
        {
            static double Total(JsonElement forecast) => forecast.Items("points").Sum(point => point.Number("meanKwh"));
            var route = $"{path}/forecast?hours=168";
            Assert.Equal(1, Total(await service.Api.GetAsync(route)) / Total(snapshot.Answers[route]), 0.1);
        }
    }

    [Fact]
    public async Task An_account_of_a_later_version_is_refused_in_one_line_and_left_as_it_is()
    {
        var snapshot = await SnapshotAsync(StorageFormat.Version);
        var later = new Snapshot(
            [
                .. snapshot
                    .Entities.Where(entity => entity.Table == StorageNames.FleetTable)
                    .Select(entity => entity with { Version = StorageFormat.Version + 1 }),
            ],
            [],
            []
        );
        await using var service = await TestService.StartStorageAsync();
        await later.RestoreAsync(service.ConnectionString);

        var refused = await Tool.RunAsync("serve", "--port", "0", "--storage", service.ConnectionString);

        Assert.Equal(1, refused.ExitCode);
        Assert.Contains($"format version {StorageFormat.Version + 1}", Assert.Single(refused.Error.Trim().Split('\n')));
        Assert.Single(new Azure.Data.Tables.TableServiceClient(service.ConnectionString).Query());
    }

    /// <summary>
    /// Asserts that the stored notifications come first, and that all that has been told since is that the readings
    /// stopped, as they did years ago.
    /// </summary>
    private static async Task AssertNotificationsGoOnAsync(Snapshot snapshot, ApiClient api)
    {
        var stored = snapshot.Answers.TryGetValue(Notifications, out var answer) ? answer.Items("items") : [];
        var listed = await api.ListAsync(Notifications);

        Assert.Equal(["loadforecast.readings.stopped"], listed.Skip(stored.Count).Select(told => told.Text("type")));
        for (var at = 0; at < stored.Count; at++)
        {
            AssertHolds(stored[at], listed[at], $"{Notifications}[{at}]");
        }
    }

    /// <summary>Asserts that an answer holds all that an earlier one did. It may have more properties.</summary>
    private static void AssertHolds(JsonElement earlier, JsonElement now, string where)
    {
        Assert.True(earlier.ValueKind == now.ValueKind, $"{where} was {earlier} and is {now}.");
        if (earlier.ValueKind == JsonValueKind.Object)
        {
            earlier
                .EnumerateObject()
                .ToList()
                .ForEach(property =>
                    AssertHolds(property.Value, now.GetProperty(property.Name), $"{where}.{property.Name}")
                );
        }
        else if (earlier.ValueKind == JsonValueKind.Array)
        {
            Assert.True(earlier.GetArrayLength() == now.GetArrayLength(), $"{where} has another length.");
            Enumerable
                .Range(0, now.GetArrayLength())
                .ToList()
                .ForEach(at => AssertHolds(earlier[at], now[at], $"{where}[{at}]"));
        }
        else
        {
            Assert.True(JsonElement.DeepEquals(earlier, now), $"{where} was {earlier} and is {now}.");
        }
    }

    private static async Task<Snapshot> SnapshotAsync(int version)
    {
        var path = Repository.PathTo(
            $"tests/LoadForecast.EndToEnd.Tests/StoredFormat/Snapshots/version-{version}.json.gz"
        );
        if (version == StorageFormat.Version && !File.Exists(path))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path));
            (await MakeSnapshotAsync()).Write(path);
            Assert.Fail($"Format version {version} had no snapshot. Commit the one that has just been written: {path}");
        }

        return Snapshot.Read(path);
    }
}
