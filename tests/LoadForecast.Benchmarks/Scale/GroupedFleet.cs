using System.Text;

namespace LoadForecast.Benchmarks.Scale;

/// <summary>The files that put a <see cref="ShiftedFleet"/> in groups of ten.</summary>
internal sealed class GroupedFleet(int meters)
{
    private const int GroupSize = 10;

    public int Groups => meters / GroupSize;

    public IEnumerable<int> Everyone => Enumerable.Range(0, meters);

    public static (string Kind, byte[] File)[] Readings(IEnumerable<int> some, int fromHour, int toHour) =>
        [.. ShiftedFleet.Files(some, fromHour, toHour).Select(file => ("readings", file))];

    /// <param name="shift">How many groups on from its own each meter is put.</param>
    public (string Kind, byte[] File) Meters(IEnumerable<int> some, int shift = 0)
    {
        var rows = some.Select(meter => $"{ShiftedFleet.Id(meter)},g{((meter / GroupSize) + shift) % Groups:D5}\n");
        return ("meters", Encoding.UTF8.GetBytes("meter_id,group\n" + string.Concat(rows)));
    }

    /// <summary>Ten groups on each feeder and ten feeders on each substation, all with a capacity.</summary>
    public (string Kind, byte[] File) Network()
    {
        var groups = Enumerable.Range(0, Groups);
        var rows = groups.SelectMany(group =>
            (string[])
                [$"g{group:D5},f{group / 10},15\n", $"f{group / 10},s{group / 100},120\n", $"s{group / 100},,1000\n"]
        );
        return ("network", Encoding.UTF8.GetBytes("group,parent,capacity_kw\n" + string.Concat(rows.Distinct())));
    }
}
