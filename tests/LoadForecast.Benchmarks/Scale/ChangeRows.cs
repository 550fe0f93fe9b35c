using System.Text;
using LoadForecast.Testing;

namespace LoadForecast.Benchmarks.Scale;

/// <summary>What each kind of everyday change costs, in a fleet of groups of ten with training off.</summary>
/// <param name="withTree">Puts ten groups on each feeder, and ten feeders on each substation.</param>
internal sealed class ChangeRows(ApiClient api, int meters, bool withTree)
{
    private const int GroupSize = 10;
    private const int Hours = ShiftedFleet.Days * 24;

    private int Groups => meters / GroupSize;

    public async IAsyncEnumerable<(string Name, Usage Usage)> MeasureAsync()
    {
        var everyone = Enumerable.Range(0, meters).ToList();
        (string, byte[])[] network = withTree ? [("network", NetworkFile())] : [];
        yield return (
            "the first run",
            await SendAsync([.. network, ("meters", MetersFile(everyone, shift: 0)), .. Readings(everyone, 0, Hours)])
        );
        yield return ("a new hour for one meter", await SendAsync(Readings([meters / 2], Hours, Hours + 1)));

        var scattered = Enumerable.Range(0, 50).Select(at => (at * (meters / 50)) + 1);
        yield return ("a new hour for 50 scattered meters", await SendAsync(Readings(scattered, Hours, Hours + 1)));
        yield return ("a new hour for every meter", await SendAsync(Readings(everyone, Hours, Hours + 1)));

        var tenth = everyone.Where(meter => meter % 10 == 0);
        yield return ("a tenth move to the next group", await SendAsync([("meters", MetersFile(tenth, shift: 1))]));
        yield return ("the list of groups", await Usage.OfAsync(api, () => api.ListAsync("groups?limit=1000")));
        if (withTree)
        {
            yield return (
                "the list of risks, after a change",
                await Usage.OfAsync(api, () => api.ListAsync("risks?limit=1000&minProbability=0.005"))
            );
        }
    }

    private static (string Kind, byte[] File)[] Readings(IEnumerable<int> some, int fromHour, int toHour) =>
        [.. ShiftedFleet.Files(some, fromHour, toHour).Select(file => ("readings", file))];

    private byte[] MetersFile(IEnumerable<int> some, int shift)
    {
        var rows = some.Select(meter => $"{ShiftedFleet.Id(meter)},g{((meter / GroupSize) + shift) % Groups:D5}\n");
        return Encoding.UTF8.GetBytes("meter_id,group\n" + string.Concat(rows));
    }

    private byte[] NetworkFile()
    {
        var groups = Enumerable.Range(0, Groups);
        var rows = groups.SelectMany(group =>
            (string[])
                [$"g{group:D5},f{group / 10},15\n", $"f{group / 10},s{group / 100},120\n", $"s{group / 100},,1000\n"]
        );
        return Encoding.UTF8.GetBytes("group,parent,capacity_kw\n" + string.Concat(rows.Distinct()));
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
