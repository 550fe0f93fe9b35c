using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.EndToEnd.Tests.DemandResponse;

/// <summary>
/// Generated meters that use a steady load with 2% of noise, and take a planted share off it from 17:00 to 19:00 when
/// they are called.
/// </summary>
internal static class Programme
{
    public static readonly int[] TrialDays = [14, 16, 18, 22, 24, 28, 30, 32];

    public static string Start(int day) => UnixTime.Format(Files.Day(day) + (17 * UnixTime.Hour));

    public static string End(int day) => UnixTime.Format(Files.Day(day) + (19 * UnixTime.Hour));

    public static double Share(string? strategy) =>
        strategy switch
        {
            "deep" => 0.5,
            "mild" => 0.2,
            _ => 0,
        };

    public static string? TrialOn(int day) =>
        Array.IndexOf(TrialDays, day) is >= 0 and var trial
            ? trial % 2 == 0
                ? "deep"
                : "mild"
            : null;

    public static string Rows(string id, double kw, double fromDay, double toDay, Func<int, string?> strategyOn) =>
        Files.Rows(id, fromDay, toDay, hour =>
            kw
            * (1 + (0.02 * new SeededRandom(SeededRandom.SeedOf(id), hour).NextNormal()))
            * (hour % 24 is 17 or 18 ? 1 - Share(strategyOn(hour / 24)) : 1)
        );

    /// <summary>Uploads 35 days of a group's meters, with the group's trial events unless it is never called.</summary>
    public static async Task EnrolAsync(
        this ApiClient api,
        string group,
        (string Id, double Kw)[] meters,
        bool isCalled = true
    )
    {
        await api.UploadAsync(
            "meters",
            "meter_id,group\n" + string.Concat(meters.Select(meter => $"{meter.Id},{group}\n"))
        );
        if (isCalled)
        {
            await api.UploadAsync(
                "events",
                "start,end,strategy,group\n"
                    + string.Concat(TrialDays.Select(day => $"{Start(day)},{End(day)},{TrialOn(day)},{group}\n"))
            );
        }

        await api.IngestAsync(
            "readings",
            Files.Header
                + string.Concat(
                    meters.Select(meter => Rows(meter.Id, meter.Kw, 0, 35, day => isCalled ? TrialOn(day) : null))
                )
        );
    }

    /// <returns>The event's route.</returns>
    public static async Task<string> CallAsync(
        this ApiClient api,
        int day,
        string[]? meterIds = null,
        string? group = null,
        string strategy = "deep"
    ) =>
        $"events/{(await api.PostAsync("events", new { start = Start(day), end = End(day), strategy, meterIds, group })).Text("id")}";
}
