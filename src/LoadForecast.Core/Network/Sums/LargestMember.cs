using LoadForecast.Core.Series;
using MathNet.Numerics.Statistics;

namespace LoadForecast.Core.Network.Sums;

/// <summary>
/// The last week of a group's largest member. It shows a head meter that was sent as a customer, which would count the
/// group's load twice.
/// </summary>
/// <param name="FirstHour">In UTC hours since 1970.</param>
/// <param name="Kwh">NaN where an hour was not read.</param>
internal sealed record LargestMember(string Id, long FirstHour, float[] Kwh)
{
    private const int FewestHours = 48;
    private const int FewestOthers = 2;

    // A head meter reads a little more than its customers, by the losses, and moves with them.
    private const double LeastRatio = 0.9;
    private const double MostRatio = 1.3;
    private const double LeastCorrelation = 0.97;

    /// <summary>Just under what a meter at <see cref="LeastRatio"/> has of the total.</summary>
    private const double LeastShare = 0.4;

    private double MeanKwh => Kwh.Where(float.IsFinite).DefaultIfEmpty().Average();

    /// <returns>Null where no meter has nearly half of these meters' load.</returns>
    public static LargestMember? Among(List<MeterHistory> members)
    {
        LargestMember? largest = null;
        var totalKwh = 0.0;
        foreach (var member in members.Where(history => !history.IsEmpty).Select(LastWeekOf))
        {
            totalKwh += member.MeanKwh;
            largest = Larger(largest, member);
        }

        return largest?.MeanKwh > LeastShare * totalKwh ? largest : null;
    }

    public static LargestMember Larger(LargestMember? one, LargestMember other) =>
        one?.MeanKwh >= other.MeanKwh ? one : other;

    public static LargestMember Read(BinaryReader reader) =>
        new(
            reader.ReadString(),
            reader.Read7BitEncodedInt64(),
            [.. Enumerable.Range(0, reader.Read7BitEncodedInt()).Select(_ => reader.ReadSingle())]
        );

    public static Note Warning(string id, string group) =>
        new(
            "looks-like-head",
            $"Meter '{id}' is nearly the sum of the other meters in or under the group '{group}'. If it measures "
                + "that group, give it role=head; until then the load is counted twice."
        );

    /// <param name="all">Of this meter and all others in or under its group.</param>
    public bool IsSumOfOthers(GroupSums all)
    {
        var own = new List<double>();
        var others = new List<double>();
        foreach (var (at, kwh) in Kwh.Index())
        {
            var hour = all.At(FirstHour + at);
            var othersRead = hour.MembersRead - 1;
            if (float.IsFinite(kwh) && othersRead >= FewestOthers && 2 * othersRead >= all.Roster.Reporting - 1)
            {
                own.Add(kwh);
                others.Add(hour.Actual - kwh);
            }
        }

        return own.Count >= FewestHours
            && own.Sum() / others.Sum() is >= LeastRatio and <= MostRatio
            && Correlation.Pearson(own, others) >= LeastCorrelation;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Id);
        writer.Write7BitEncodedInt64(FirstHour);
        writer.Write7BitEncodedInt(Kwh.Length);
        Array.ForEach(Kwh, writer.Write);
    }

    private static LargestMember LastWeekOf(MeterHistory history)
    {
        var week = history.Since(history.Origin - ((long)UtcHours.Week * UnixTime.Hour));
        return new(history.Meter.Id, UtcHours.Of(week.Start), Array.ConvertAll(week.Kwh.ToArray(), kwh => (float)kwh));
    }
}
