using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Sums;

namespace LoadForecast.Cli.Forecasting;

/// <summary>Warns of meters that seem to measure their group, but were sent as its customers.</summary>
internal static class HeadWarnings
{
    public static void Print(IEnumerable<GroupForecast> groups)
    {
        foreach (var group in groups.Where(group => group.SuspectedHead is not null).DistinctBy(group => group.Id))
        {
            Console.Error.WriteLine($"warning: {LargestMember.Warning(group.SuspectedHead!, group.Id).Message}");
        }
    }
}
