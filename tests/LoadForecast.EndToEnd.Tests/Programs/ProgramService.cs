using System.Text.Json;
using LoadForecast.Core.Series;
using LoadForecast.EndToEnd.Tests.DemandResponse;
using Microsoft.Extensions.DependencyInjection;

namespace LoadForecast.EndToEnd.Tests.Programs;

/// <summary>
/// Six homes on two feeders that have had trial events, on the morning of day 35. Each test makes programmes of its own,
/// and calls them on days of its own.
/// </summary>
public sealed class ProgramService : IAsyncLifetime
{
    internal TestService Service { get; private set; }

    internal ApiClient Api => Service.Api;

    internal ShiftedClock Clock { get; } = new();

    public async ValueTask InitializeAsync()
    {
        Clock.JumpTo(Files.Day(35));
        Service = await TestService.StartStorageAsync();
        await Service.StartHostAsync([], services => services.AddSingleton<TimeProvider>(Clock));
        await Api.EnrolAsync("north", [("n1", 10), ("n2", 9), ("n3", 8)]);
        await Api.EnrolAsync("south", [("s1", 7), ("s2", 6), ("s3", 5)]);
    }

    public ValueTask DisposeAsync() => Service.DisposeAsync();
}

internal static class ProgramCalls
{
    public static async Task CreateProgramAsync(this ApiClient api, string id, object rules, params string[] meters)
    {
        await api.OkAsync("PUT", $"programs/{id}", rules);
        await api.IngestAsync(
            "enrolments",
            "program,meter_id\n" + string.Concat(meters.Select(meter => $"{id},{meter}\n"))
        );
    }

    public static object On(int day, string program, string[]? meterIds = null) =>
        new
        {
            start = Programme.Start(day),
            end = Programme.End(day),
            program,
            meterIds,
        };

    /// <returns>The event's route.</returns>
    public static async Task<string> CallProgramAsync(this ApiClient api, string program, int day) =>
        $"events/{(await api.PostAsync("events", On(day, program))).Text("id")}";

    public static Task<JsonElement> OptOutAsync(this ApiClient api, string route, params string[] meterIds) =>
        api.PostAsync($"{route}/opt-outs", new { meterIds });

    public static async Task<string[]> CalledAsync(this ApiClient api, string route) =>
        [.. (await api.TextAsync($"{route}/calls")).Trim().Split('\n').Skip(1).Select(row => row.Split(',')[3])];

    public static async Task<ApiClient> WithKeyForAsync(
        this ApiClient api,
        string[] scopes,
        string[]? meters = null,
        string[]? programs = null
    ) =>
        api.WithKey(
            (
                await api.PostAsync(
                    "keys",
                    new
                    {
                        name = "test",
                        scopes,
                        meters,
                        programs,
                    }
                )
            ).Text("key")
        );

    public static object Days(double from, double to) =>
        new { from = UnixTime.Format(Files.Day(from)), to = UnixTime.Format(Files.Day(to)) };

    public static string[] Texts(this IEnumerable<JsonElement> items, string path) =>
        [.. items.Select(item => item.Text(path))];
}
