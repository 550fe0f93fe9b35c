using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse;

/// <summary>The time of an event, in Unix seconds; the end is excluded.</summary>
internal readonly record struct Period(long Start, long End)
{
    /// <summary>The longest event that is predicted, planned or settled.</summary>
    public const int MostHours = 48;

    public double Hours => (End - Start) / (double)UnixTime.Hour;

    public static Period Of(DemandEvent called) => new(called.Start, called.End);

    public long SecondsWithin(long from, long to) => Math.Max(0, Math.Min(End, to) - Math.Max(Start, from));
}

/// <summary>Consecutive intervals of one length.</summary>
/// <param name="Start">Of the first, in Unix seconds.</param>
internal readonly record struct Intervals(long Start, int Seconds, int Count)
{
    public long End => StartOf(Count);

    /// <summary>
    /// The fewest intervals that cover a period, with their edges a whole number of intervals from
    /// <paramref name="edge"/>.
    /// </summary>
    public static Intervals Covering(Period period, int seconds, long edge)
    {
        var start = period.Start - ((((period.Start - edge) % seconds) + seconds) % seconds);
        return new Intervals(start, seconds, (int)((period.End - start + seconds - 1) / seconds));
    }

    /// <summary>
    /// The intervals on which meters are added up: the longest of theirs, so that no reading is split.
    /// </summary>
    public static Intervals Coarsest(IEnumerable<Intervals> all) => all.DefaultIfEmpty().MaxBy(each => each.Seconds);

    public long StartOf(int index) => Start + ((long)index * Seconds);

    /// <summary>The hours of an interval that lie in a period.</summary>
    public double HoursIn(Period period, int index) =>
        period.SecondsWithin(StartOf(index), StartOf(index + 1)) / (double)UnixTime.Hour;

    /// <summary>The share of an interval that lies in a period.</summary>
    public double ShareIn(Period period, int index) => HoursIn(period, index) * UnixTime.Hour / Seconds;

    /// <summary>Moves energy from these intervals onto others, in proportion to their overlap.</summary>
    public double[] Onto(Intervals others, double[] kwh)
    {
        if (others == this)
        {
            return kwh;
        }

        var moved = new double[others.Count];
        for (var i = 0; i < Count; i++)
        {
            var own = new Period(StartOf(i), StartOf(i + 1));
            for (
                var j = (int)Math.Max(0, (own.Start - others.Start) / others.Seconds);
                j < others.Count && others.StartOf(j) < own.End;
                j++
            )
            {
                moved[j] += own.SecondsWithin(others.StartOf(j), others.StartOf(j + 1)) is > 0 and var shared
                    ? kwh[i] * shared / Seconds
                    : 0;
            }
        }

        return moved;
    }
}
