using LoadForecast.Core.Forecasting.Quality;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Reconciliation;

/// <summary>
/// The load of members that move in or out under a head meter, as far as its model has not yet learnt the move. Without
/// it, a group above would count such a member both where it was and where it is.
/// </summary>
internal static class UnlearntMoves
{
    /// <summary>What a head meter's model makes of each past day, against the day after it.</summary>
    private const double DayWeight = 0.88;

    /// <param name="sums">Of the group's head meters.</param>
    /// <param name="moved">The members' <see cref="GroupSums.Moved"/>.</param>
    public static void AddTo(GroupSums sums, HourlySums moved, long originHour, int hours)
    {
        if (moved.IsEmpty)
        {
            return;
        }

        double[] weights =
        [
            .. Enumerable.Range(0, DaysLearnt(sums, originHour)).Select(day => Math.Pow(DayWeight, day)),
        ];
        long UnlearntAt(int lead)
        {
            var onLastDay = originHour + (lead % 24) - 24;
            var learnt = weights.Select((weight, day) => weight * moved[onLastDay - (24 * day)]).Sum() / weights.Sum();
            return moved[originHour + lead] - (long)Math.Round(learnt);
        }

        sums.Inactive.Add(originHour, [.. Enumerable.Range(0, hours).Select(lead => -UnlearntAt(lead))]);
    }

    /// <summary>After a large step, a model takes its level from the days since then alone.</summary>
    private static int DaysLearnt(GroupSums heads, long originHour)
    {
        var kwh = heads.OrdinaryLoadBefore(originHour);
        var start = (originHour - kwh.Length) * UnixTime.Hour;
        var history = MeterHistory.FromHours(heads.Roster.ClockOf(MeterInfo.AllGroup), start, kwh);
        var window = new LoadWindow(history, GroupSums.HistoryDays);
        return LevelShift.Find(window) is { } step
            ? Math.Clamp((window.Length - step.Hour) / 24, 1, GroupSums.MoveDays)
            : GroupSums.MoveDays;
    }
}
