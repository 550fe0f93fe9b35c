using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Pooled;

/// <summary>The mean load of each meter's group, for the models that take it as an input.</summary>
internal static class GroupLoads
{
    private const int MostHours = 3660 * 24;

    /// <returns>The fleet as it is, unless one of the models reads that load.</returns>
    public static MeterHistory[] AddTo(MeterHistory[] fleet, IEnumerable<string> models)
    {
        if (!models.Any(model => ModelCatalogue.Find(model) is { ReadsGroupLoad: true }))
        {
            return fleet;
        }

        static string GroupOf(MeterHistory history) => history.Meter.Group ?? "";

        var loads = fleet
            .Where(history => !history.IsEmpty && !history.Meter.IsHead)
            .GroupBy(GroupOf)
            .ToDictionary(group => group.Key, MeanOf);
        return [.. fleet.Select(history => history with { GroupLoad = loads.GetValueOrDefault(GroupOf(history)) })];
    }

    private static MeterHistory MeanOf(IGrouping<string, MeterHistory> group)
    {
        var members = group.OrderBy(history => history.Meter.Id, StringComparer.Ordinal).ToArray();
        var end = members.Max(history => history.Origin);
        var hours = (int)Math.Min((end - members.Min(history => history.Start)) / UnixTime.Hour, MostHours);
        var start = end - ((long)hours * UnixTime.Hour);
        double MeanAt(int hour) =>
            members
                .Select(history => history.At(start + ((long)hour * UnixTime.Hour)))
                .Where(double.IsFinite)
                .DefaultIfEmpty(double.NaN)
                .Average();

        return MeterHistory.FromHours(new MeterInfo(group.Key), start, [.. Enumerable.Range(0, hours).Select(MeanAt)]);
    }
}
