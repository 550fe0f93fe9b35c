using LoadForecast.Core.Series;

namespace LoadForecast.Storage.Meters;

/// <summary>
/// Which group a meter, or another group, was in when. Its first group counts from the beginning of time, so that files
/// may come in any order. Each later move is dated by the upload or request that stated it.
/// </summary>
internal static class GroupHistory
{
    /// <summary>The statements with one more, in order of stamp; null while there is only one.</summary>
    public static StampedText[]? With(IEnumerable<StampedText> earlier, StampedText stated)
    {
        var all = earlier
            .Where(statement => statement.Stamp != stated.Stamp)
            .Append(stated)
            .OrderBy(statement => statement.Stamp)
            .ToArray();
        if (all.Length == 1)
        {
            return null;
        }

        // A meters file that is sent every day must not grow the row. The first statement of a run dates the move,
        // and the last shows that the meter was still there, should a slower upload name another group in between.
        bool IsInsideRun(int at) =>
            at > 0 && at < all.Length - 1 && all[at - 1].Value == all[at].Value && all[at + 1].Value == all[at].Value;

        return [.. all.Where((_, at) => !IsInsideRun(at))];
    }

    /// <returns>Null if it has never moved.</returns>
    public static List<Membership>? MembershipsOf(StampedText[]? statements)
    {
        if (statements is null)
        {
            return null;
        }

        var memberships = new List<Membership>();
        foreach (var statement in statements.SkipWhile(statement => statement.Value is null))
        {
            if (memberships.Count == 0)
            {
                memberships.Add(new Membership(statement.Value, long.MinValue));
            }
            else if (statement.Value != memberships[^1].Group)
            {
                var movedAt = new DateTimeOffset(statement.Stamp, TimeSpan.Zero);

                // An event that started within the same second had started before the move.
                memberships.Add(new Membership(statement.Value, movedAt.ToUnixTimeSeconds() + 1));
            }
        }

        return memberships.Count > 1 ? memberships : null;
    }
}
