namespace LoadForecast.Storage.Totals;

/// <summary>One share: the <see cref="Subtotal"/> of those of a group's own meters that are in one cohort.</summary>
/// <param name="Group"><c>all</c> for the meters that have no group.</param>
/// <param name="Inputs">A digest of the meters and forecasts in it.</param>
/// <param name="Sequence">That of the index with which it was last made.</param>
/// <param name="Length">In bytes. 0 once the last meter has left, until the totals have seen that.</param>
internal sealed record ShareEntry(string Group, string Inputs, long Sequence, int Length);

/// <summary>What a cohort's file of shares holds.</summary>
/// <param name="Sequence">Counts the times that the file was written.</param>
/// <param name="Shares">In ordinal order of group, as their bytes follow.</param>
internal sealed record ShareIndex(long Sequence, ShareEntry[] Shares);

/// <summary>What the totals have made of a cohort's shares.</summary>
/// <param name="Sequence">That of the latest <see cref="ShareIndex"/> that is in the totals.</param>
/// <param name="NewestHours">
/// Where groups' newest readings end, in UTC hours. It is noted only for a group whose silent members the cohort could
/// not tell from its own meters.
/// </param>
internal sealed record ShareReceipt(long Sequence, Dictionary<string, long> NewestHours)
{
    public static ShareReceipt None { get; } = new(0, []);

    public long? NewestHourOf(string group) => NewestHours.TryGetValue(group, out var hour) ? hour : null;
}
