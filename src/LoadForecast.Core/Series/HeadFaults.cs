using MathNet.Numerics.Statistics;

namespace LoadForecast.Core.Series;

/// <summary>Some hours in which a head meter did not read its group's usual network.</summary>
/// <param name="First">An index in the window, as is <paramref name="End"/>, which is excluded.</param>
/// <param name="IsDropOut">False for a transfer that nobody has listed.</param>
internal readonly record struct HeadFault(int First, int End, bool IsDropOut);

/// <summary>
/// Finds drop-outs and unlisted transfers in a head meter's hours. A feeder's load is smooth and never nil, so a reading
/// of nothing is a fault, and a sudden step that a later one undoes is load that was switched and switched back.
/// </summary>
internal sealed class HeadFaults
{
    private const int FewestHoursRead = 7 * 24;

    /// <summary>A drop-out reads less than this share of the load that a fifth of the hours stay under.</summary>
    private const double DropOutShare = 0.02;

    // A step is a change in the log of the load over two hours, beyond the usual change at that time of day.
    private const double LeastStep = 0.25;
    private const double LeastStepInDeviations = 6;
    private const double DeviationsPerMedianDistance = 1.4826;

    /// <summary>On each side of an hour, so many like hours of other days say what is usual.</summary>
    private const int LikeHours = 7;
    private const int FewestLikeHours = 4;
    private const int LongestTransferHours = 14 * 24;

    private readonly LocalHour[] _hours;
    private readonly double[] _logs;

    /// <summary>By <see cref="LocalHour.Slot"/>, its hours in order.</summary>
    private readonly Dictionary<int, int[]> _like;

    private HeadFaults(double[] logs, LocalHour[] hours)
    {
        _hours = hours;
        _logs = logs;
        _like = Enumerable
            .Range(0, logs.Length)
            .GroupBy(hour => hours[hour].Slot)
            .ToDictionary(slot => slot.Key, slot => slot.ToArray());
    }

    /// <summary>In order of time.</summary>
    /// <param name="kwh">NaN where an hour is not known, or is already left out.</param>
    /// <param name="exportKwh">For the same hours, or empty.</param>
    public static HeadFault[] In(double[] kwh, ReadOnlyMemory<double> exportKwh, LocalHour[] hours)
    {
        var read = Array.FindAll(kwh, double.IsFinite);
        if (read.Length < FewestHoursRead)
        {
            return [];
        }

        bool Exports(int hour) => !exportKwh.IsEmpty && exportKwh.Span[hour] > 0;
        var floorKwh = DropOutShare * read.Quantile(0.2);
        var dropOuts = DropOuts([.. kwh.Select((taken, hour) => taken < floorKwh && !Exports(hour))]);

        double[] logs = [.. kwh.Select((taken, hour) => taken > 0 && !Exports(hour) ? Math.Log(taken) : double.NaN)];
        dropOuts.ForEach(fault => logs.AsSpan(fault.First..fault.End).Fill(double.NaN));
        return [.. dropOuts.Concat(new HeadFaults(logs, hours).Transfers()).OrderBy(fault => fault.First)];
    }

    /// <summary>One note for each kind that a window has.</summary>
    public static IEnumerable<Note> NotesOn(LoadWindow window)
    {
        foreach (var kind in window.HeadFaults.GroupBy(fault => fault.IsDropOut))
        {
            var last = kind.Last();
            var end = window.Times[last.End - 1] + UnixTime.Hour;
            var when =
                $"{kind.Count()} time(s), last from {UnixTime.Format(window.Times[last.First])} to {UnixTime.Format(end)}. "
                + "No model learns from those hours.";
            yield return kind.Key
                ? new Note("drop-out", $"The head meter read nothing {when}")
                : new Note("unlisted-transfer", $"The load stepped away and back, as in a transfer, {when}");
        }
    }

    /// <summary>Each with the hour on either side, in which it may have begun or ended.</summary>
    private static List<HeadFault> DropOuts(bool[] isNil)
    {
        List<HeadFault> found = [];
        for (var first = Array.IndexOf(isNil, true); first >= 0; )
        {
            var next = Array.IndexOf(isNil, false, first);
            var end = next < 0 ? isNil.Length : next + 1;
            found.Add(new HeadFault(Math.Max(0, first - 1), end, IsDropOut: true));
            first = Array.IndexOf(isNil, true, end);
        }

        return found;
    }

    private static double MedianOf(IEnumerable<double> values, int fewest)
    {
        double[] known = [.. values.Where(double.IsFinite)];
        return known.Length >= fewest ? ArrayStatistics.MedianInplace(known) : double.NaN;
    }

    private List<HeadFault> Transfers()
    {
        var steps = Steps();
        List<HeadFault> found = [];
        for (var at = 0; at < steps.Count; at++)
        {
            var away = steps[at];
            var back = steps.FindIndex(at + 1, later => Undoes(later, away));
            if (back >= 0)
            {
                found.Add(new HeadFault(away.Hour, steps[back].Hour + 1, IsDropOut: false));
                at = back;
            }
        }

        return found;
    }

    /// <summary>Whether a step is of the opposite size, and the load kept to its new level until then.</summary>
    private bool Undoes(Step back, Step away)
    {
        if (back.Hour - away.Hour > LongestTransferHours || -back.Size / away.Size is < 0.5 or > 2)
        {
            return false;
        }

        double Departure(int hour)
        {
            var before = _like[_hours[hour].Slot].Where(other => other < away.Hour).TakeLast(LikeHours);
            return Math.Sign(away.Size) * (_logs[hour] - MedianOf(before.Select(other => _logs[other]), fewest: 2));
        }

        // The hours of the steps themselves are only partly at the new level, so they count only where there is no other.
        var between = Enumerable.Range(away.Hour + 1, back.Hour - away.Hour - 1).DefaultIfEmpty(away.Hour);
        var kept = between.Select(Departure).Where(double.IsFinite).Quantile(0.2);
        return kept > 0.5 * Math.Min(Math.Abs(away.Size), Math.Abs(back.Size));
    }

    /// <summary>A holiday has a rhythm of its own, so it has none.</summary>
    private List<Step> Steps()
    {
        double[] changes =
        [
            .. _logs.Select(
                (_, hour) => hour > 0 && hour + 1 < _logs.Length ? _logs[hour + 1] - _logs[hour - 1] : double.NaN
            ),
        ];
        var unusual = new double[changes.Length];
        foreach (var like in _like.Values)
        {
            foreach (var (place, hour) in like.Index())
            {
                var near = like.Take(Math.Max(0, place - LikeHours)..(place + LikeHours + 1));
                unusual[hour] = changes[hour] - MedianOf(near.Select(other => changes[other]), FewestLikeHours);
            }
        }

        var deviation = DeviationsPerMedianDistance * MedianOf(unusual.Select(Math.Abs), FewestLikeHours);
        var least = Math.Max(LeastStep, LeastStepInDeviations * deviation);
        bool IsStep(int hour) =>
            Math.Abs(unusual[hour]) > least
            && !_hours[hour].IsHoliday
            && !(unusual[hour - 1] / unusual[hour] > 1)
            && !(unusual[hour + 1] / unusual[hour] >= 1);

        return [.. Enumerable.Range(1, unusual.Length - 2).Where(IsStep).Select(hour => new Step(hour, unusual[hour]))];
    }

    /// <param name="Size">In the log of the load.</param>
    private readonly record struct Step(int Hour, double Size);
}
