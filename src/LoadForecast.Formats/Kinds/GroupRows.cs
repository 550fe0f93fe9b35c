using LoadForecast.Core.Network.Tree;

namespace LoadForecast.Formats.Kinds;

/// <summary>The rows that one group has in a network file: one for the whole year, or one for each season or dated parent.</summary>
internal sealed class GroupRows
{
    private const int AllYear = 0;

    /// <summary>By month, or at <see cref="AllYear"/>.</summary>
    private readonly Dictionary<int, (long Line, Rating Rating)> _ratings = [];
    private readonly List<(long Line, Transfer Transfer)> _transfers = [];
    private NetworkRow? _first;
    private bool _hasUndatedRow;
    private bool _mayHaveBlanks;

    /// <param name="group">The row's parent and place. A season's row may leave them blank.</param>
    /// <param name="months">None for the whole year.</param>
    /// <param name="transfer">Null unless the row's parent is dated.</param>
    /// <returns>The line of an earlier row that says otherwise; null if there is none.</returns>
    public long? Add(long line, GroupInfo group, Rating rating, int[] months, Transfer? transfer)
    {
        var mayHaveBlanks = months.Length > 0 || transfer is not null;
        if (transfer is null)
        {
            _hasUndatedRow = true;
            return AddAttributes(line, group, mayHaveBlanks) ?? AddRating(line, rating, months);
        }

        return AddTransfer(line, transfer)
            ?? AddAttributes(line, group with { Parent = null }, mayHaveBlanks)
            ?? (rating == default ? null : AddRating(line, rating, months));
    }

    public NetworkRow Merged()
    {
        Rating RatingIn(int month) => _ratings.GetValueOrDefault(month).Rating;

        Rating[] byMonth = [.. Enumerable.Range(1, 12).Select(RatingIn)];
        var transfers = _transfers.Select(row => row.Transfer).OrderBy(transfer => transfer.From).ToList();
        var group = _first!.Group with
        {
            CapacityKw = RatingIn(AllYear).CapacityKw,
            ExportCapacityKw = RatingIn(AllYear).ExportCapacityKw,
            EmergencyCapacityKw = RatingIn(AllYear).EmergencyCapacityKw,
            RatingsByMonth = Array.Exists(byMonth, rating => rating != default) ? byMonth : null,
        };

        // Without an undated row, the parent that has always been is the usual one. None follows it but those stated.
        var original = _hasUndatedRow ? null : transfers.Find(transfer => transfer.From is null);
        if (original is not null)
        {
            group = group with { Parent = original.Parent };
            var next = transfers.Where(transfer => transfer != original).Min(transfer => transfer.From);
            if (next != original.To)
            {
                transfers.Insert(0, new Transfer(null, original.To, next));
            }
        }

        return _first with
        {
            Group = group with { Transfers = transfers.Count > 0 ? [.. transfers] : null },
            IsOnlyDated = !_hasUndatedRow && original is null,
        };
    }

    private static GroupInfo FilledFrom(GroupInfo group, GroupInfo other) =>
        group with
        {
            Parent = group.Parent ?? other.Parent,
            Latitude = group.Latitude ?? other.Latitude,
            Longitude = group.Longitude ?? other.Longitude,
        };

    private static GroupInfo Composed(GroupInfo group) => group with { Parent = Accents.Compose(group.Parent ?? "") };

    private long? AddAttributes(long line, GroupInfo group, bool mayHaveBlanks)
    {
        _first ??= new NetworkRow(line, group);
        _mayHaveBlanks |= mayHaveBlanks;
        var known = _mayHaveBlanks ? FilledFrom(_first.Group, group) : _first.Group;
        if (Composed(known) != Composed(_mayHaveBlanks ? FilledFrom(group, known) : group))
        {
            return _first.Line;
        }

        _first = _first with { Group = known };
        return null;
    }

    private long? AddRating(long line, Rating rating, int[] months)
    {
        foreach (var month in months.DefaultIfEmpty(AllYear))
        {
            if (!_ratings.TryAdd(month, (line, rating)) && _ratings[month].Rating != rating)
            {
                return _ratings[month].Line;
            }
        }

        return null;
    }

    /// <summary>A row without an end holds until one that begins later. Two with ends must not overlap.</summary>
    private long? AddTransfer(long line, Transfer transfer)
    {
        bool Contradicts(Transfer other) =>
            other != transfer
            && (
                other.From == transfer.From
                || (other.To is not null && transfer.To is not null && other.Overlaps(transfer))
            );

        if (_transfers.Find(row => Contradicts(row.Transfer)) is { Transfer: not null } earlier)
        {
            return earlier.Line;
        }

        if (!_transfers.Exists(row => row.Transfer == transfer))
        {
            _transfers.Add((line, transfer));
        }

        return null;
    }
}
