using LoadForecast.Cli.Demo;

namespace LoadForecast.EndToEnd.Tests.Faults;

/// <summary>The files that every fault is tried on, and what an undisturbed service makes of them.</summary>
internal static class CleanRun
{
    private static readonly Lazy<Task<List<string>>> Expected = new(async () =>
    {
        await using var service = await TestService.StartAsync();
        await service.Api.UploadAsync(Uploads);
        await service.Api.SettleAsync();
        return await Outcome.OfAsync(service.Api);
    });

    /// <summary>The setting that gives each group a branch, where the clean run makes the totals in one go.</summary>
    public static (string Name, string Value) InBranches => ("GroupsPerMessage", "1");

    /// <summary>Two cohorts of meters.</summary>
    public static (string Kind, string Text)[] Uploads { get; } = Files.Of(new GeneratedFleet(270, 3600), 21);

    /// <summary>
    /// Waits until nothing is pending, and asserts the same readings, models and forecasts as a clean run's.
    /// </summary>
    public static async Task AssertSameAsync(ApiClient api)
    {
        var status = await api.SettleAsync();
        Assert.Equal((270, 270), (status.Number("meters"), status.Number("forecasts")));
        Assert.All(await api.ListAsync("uploads"), upload => Assert.Equal("ingested", upload.Text("state")));
        Assert.Equal(await Expected.Value, await Outcome.OfAsync(api));
    }
}
