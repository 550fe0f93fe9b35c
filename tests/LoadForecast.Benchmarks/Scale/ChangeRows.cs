using LoadForecast.Testing;

namespace LoadForecast.Benchmarks.Scale;

/// <summary>What each kind of everyday change costs, in a fleet of groups of ten with training off.</summary>
/// <param name="withTree">Puts the groups under feeders and substations.</param>
internal sealed class ChangeRows(ApiClient api, int meters, bool withTree)
{
    private const int Hours = ShiftedFleet.Days * 24;

    public async IAsyncEnumerable<(string Name, Usage Usage)> MeasureAsync()
    {
        static (string, byte[])[] NewHour(IEnumerable<int> some) => GroupedFleet.Readings(some, Hours, Hours + 1);

        var fleet = new GroupedFleet(meters);
        (string, byte[])[] network = withTree ? [fleet.Network()] : [];
        var history = GroupedFleet.Readings(fleet.Everyone, 0, Hours);
        yield return ("the first run", await SendAsync([.. network, fleet.Meters(fleet.Everyone), .. history]));
        yield return ("a new hour for one meter", await SendAsync(NewHour([meters / 2])));

        var scattered = Enumerable.Range(0, 50).Select(at => (at * (meters / 50)) + 1);
        yield return ("a new hour for 50 scattered meters", await SendAsync(NewHour(scattered)));
        yield return ("a new hour for every meter", await SendAsync(NewHour(fleet.Everyone)));

        var tenth = fleet.Everyone.Where(meter => meter % 10 == 0);
        yield return ("a tenth move to the next group", await SendAsync([fleet.Meters(tenth, shift: 1)]));
    }

    private Task<Usage> SendAsync((string Kind, byte[] File)[] files) => Usage.OfAsync(api, async () =>
        {
            foreach (var (kind, file) in files)
            {
                await api.UploadAsync(kind, file, "unit=kWh");
            }

            await ScaleBenchmark.UntilAsync(api, meters, untilTrained: false);
        });
}
