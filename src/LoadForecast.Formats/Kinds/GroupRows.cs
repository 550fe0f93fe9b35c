using LoadForecast.Core.Network.Tree;

namespace LoadForecast.Formats.Kinds;

/// <summary>The rows that one group has in a network file: one for the whole year, or one for each season.</summary>
internal sealed class GroupRows
{
    private const int AllYear = 0;

    /// <summary>By month, or at <see cref="AllYear"/>.</summary>
    private readonly Dictionary<int, (long Line, Rating Rating)> _ratings = [];
    private NetworkRow? _first;

    /// <param name="group">The row's parent and place. A season's row may leave them blank.</param>
    /// <param name="months">None for the whole year.</param>
    /// <returns>The line of an earlier row that says otherwise; null if there is none.</returns>
    public long? Add(long line, GroupInfo group, Rating rating, int[] months)
    {
        _first ??= new NetworkRow(line, group);
        var known = _first.Group;
        if (months.Length > 0 || _ratings.Keys.Any(month => month != AllYear))
        {
            known = FilledFrom(known, group);
            group = FilledFrom(group, known);
        }

        if (Composed(known) != Composed(group))
        {
            return _first.Line;
        }

        _first = _first with { Group = known };
        foreach (var month in months.DefaultIfEmpty(AllYear))
        {
            if (!_ratings.TryAdd(month, (line, rating)) && _ratings[month].Rating != rating)
            {
                return _ratings[month].Line;
            }
        }

        return null;
    }

    public NetworkRow Merged()
    {
        Rating RatingIn(int month) => _ratings.GetValueOrDefault(month).Rating;

        Rating[] byMonth = [.. Enumerable.Range(1, 12).Select(RatingIn)];
        var group = _first!.Group with
        {
            CapacityKw = RatingIn(AllYear).CapacityKw,
            ExportCapacityKw = RatingIn(AllYear).ExportCapacityKw,
            EmergencyCapacityKw = RatingIn(AllYear).EmergencyCapacityKw,
            RatingsByMonth = Array.Exists(byMonth, rating => rating != default) ? byMonth : null,
        };
        return _first with { Group = group };
    }

    private static GroupInfo FilledFrom(GroupInfo group, GroupInfo other) =>
        group with
        {
            Parent = group.Parent ?? other.Parent,
            Latitude = group.Latitude ?? other.Latitude,
            Longitude = group.Longitude ?? other.Longitude,
        };

    private static GroupInfo Composed(GroupInfo group) => group with { Parent = Accents.Compose(group.Parent ?? "") };
}
