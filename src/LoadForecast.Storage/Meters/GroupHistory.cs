using LoadForecast.Core.Series;

namespace LoadForecast.Storage.Meters;

/// <summary>
/// Which group a meter, or another group, was in when. Its first group counts from the beginning of time, so that files
/// may come in any order. Each later move is dated by the upload or request that stated it, unless it has a date of
/// its own. A statement replaces whatever earlier ones said from its date on.
/// </summary>
internal static class GroupHistory
{
    /// <summary>The statements with one more, in order of stamp; null while there is only one.</summary>
    public static StampedText[]? With(IEnumerable<StampedText> earlier, StampedText stated)
    {
        var all = earlier
            .Where(statement => statement.Stamp != stated.Stamp)
            .Where(statement => stated.From is null || statement.From != stated.From || statement.Stamp > stated.Stamp)
            .Append(stated)
            .OrderBy(statement => statement.Stamp)
            .ToArray();
        if (all is [{ From: null }])
        {
            return null;
        }

        // A meters file that is sent every day must not grow the row. The first statement of a run dates the move,
        // and the last shows that the meter was still there, should a slower upload name another group in between.
        bool IsInsideRun(int at) =>
            at > 0
            && at < all.Length - 1
            && all[at].From is null
            && all[at - 1].Value == all[at].Value
            && all[at + 1].Value == all[at].Value;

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
                memberships.Add(new Membership(statement.From is null ? statement.Value : null, long.MinValue));
            }

            // An event that started within the same second had started before the move.
            var since = statement.From ?? new DateTimeOffset(statement.Stamp, TimeSpan.Zero).ToUnixTimeSeconds() + 1;
            memberships.RemoveAll(stay => stay.Since > since);
            if (statement.Value != memberships[^1].Group)
            {
                memberships.Add(new Membership(statement.Value, since) { IsDated = statement.From is not null });
            }
        }

        return memberships.Count > 1 ? memberships : null;
    }
}
