using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Tree;

/// <summary>A stated period in which a group is fed by some parent, whatever its usual one is.</summary>
/// <param name="Parent">Null for <c>all</c>.</param>
/// <param name="From">Included, in Unix seconds; null for no beginning.</param>
/// <param name="To">Excluded; null for no end.</param>
internal sealed record Transfer(string? Parent, long? From, long? To)
{
    /// <summary>A head meter's model can do without so many days. It has to learn a longer transfer.</summary>
    private const int MostBriefDays = 28;

    public bool IsBrief() => To - From <= MostBriefDays * UnixTime.Day;

    /// <summary>The end of time, which stands for "as usual", is in no transfer.</summary>
    public bool Covers(long time) => !(time < From) && time < (To ?? long.MaxValue);

    public bool Overlaps(Transfer other) => !(From >= other.To) && !(other.From >= To);
}
