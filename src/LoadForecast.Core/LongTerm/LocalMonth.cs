using System.Numerics.Tensors;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.LongTerm;

/// <summary>A calendar month, and the hours that a <see cref="Simulation"/> has of it.</summary>
/// <param name="Start">In Unix seconds, as is <paramref name="End"/>.</param>
/// <param name="Hours">Counted from the origin.</param>
internal sealed record LocalMonth(long Start, long End, Range Hours, string Season, Rating Rating)
{
    /// <summary>The end of the last of so many months, the first of which holds a history's origin.</summary>
    public static long EndOf(MeterHistory history, int months) =>
        Months.StartAfter(history.Origin, months, history.Calendar.Zone);

    /// <param name="rated">Null where there is no capacity.</param>
    public static LocalMonth[] From(MeterHistory history, int months, GroupInfo? rated)
    {
        var isSouthern = Simulation.IsSouthern(history);
        LocalMonth At(int place)
        {
            var start = EndOf(history, place);
            var end = EndOf(history, place + 1);
            var number = Months.NumberOf(history.Calendar.At(start));
            var hours = Math.Max(0, Months.HoursUntil(start, history.Origin))..Months.HoursUntil(end, history.Origin);
            return new LocalMonth(
                start,
                end,
                hours,
                Months.SeasonOf(number, isSouthern),
                rated?.RatingIn(number) ?? default
            );
        }

        return [.. Enumerable.Range(0, months).Select(At)];
    }

    public float PeakOn(float[] netKw) => TensorPrimitives.Max<float>(netKw.AsSpan(Hours));

    public bool IsOverloadedOn(float[] netKw) =>
        PeakOn(netKw) > Rating.CapacityKw
        || -TensorPrimitives.Min<float>(netKw.AsSpan(Hours)) > Rating.ExportCapacityKw;
}
