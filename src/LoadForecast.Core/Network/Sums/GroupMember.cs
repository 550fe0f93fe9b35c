using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Sums;

/// <summary>One meter on its way into its group's <see cref="GroupSums"/>.</summary>
internal sealed class GroupMember
{
    private const int Week = UtcHours.Week;
    private const int UsualWeeks = 4;

    private readonly LoadWindow _window;
    private readonly MeterForecast? _forecast;
    private readonly SilenceRule _silence;

    public GroupMember(MeterHistory history, MeterForecast? forecast, SilenceRule silence)
    {
        _window = new LoadWindow(history, GroupSums.HistoryDays);
        _forecast = forecast;
        _silence = silence;
        Standing = MemberStanding.Of(_window, silence);
    }

    public MemberStanding Standing { get; }

    /// <param name="newestHour">Where the group's newest readings end.</param>
    public void AddTo(GroupSums sums, long? newestHour)
    {
        var standing = Standing.Against(newestHour, _silence);
        sums.Roster.Add(standing, _window.History);
        if (!standing.IsSummed)
        {
            // A head meter's model remembers a member for longer than its old group does.
            if (!standing.IsSilent && _window.History.Meter.DatedMoves().Any())
            {
                sums.Moved.Add(Alone(standing).Moved, 1);
            }
        }
        else if (sums.Clocks.Of(UtcHours.Phase(_window.History.Origin)) is { } clock)
        {
            var alone = Alone(standing);
            clock.Add(alone);
            sums.Add(alone);
        }
        else
        {
            AddLoad(sums, standing);
        }
    }

    private GroupSums Alone(MemberStanding standing)
    {
        var sums = new GroupSums();
        AddLoad(sums, standing);
        return sums;
    }

    private void AddLoad(GroupSums sums, MemberStanding standing)
    {
        var usualWeek = standing.HasReadings ? UsualWeekFromReadings() : UsualWeekFromForecast();
        sums.UsualWeek.Add(0, usualWeek);

        var deviations = new HourlySums();
        if (standing.HasReadings)
        {
            AddReadings(sums, deviations, standing, usualWeek);
            AddForecast(sums, deviations, standing, usualWeek);
            AddDistributions(sums, standing);
            AddRecentExport(sums, standing);
            AddMoves(sums, deviations, standing, usualWeek);
            sums.Deviation.Add(deviations, 1);
        }

        if (standing.ActiveFrom is not null || standing.ActiveTo is not null)
        {
            AddInactiveHours(sums, deviations, standing, usualWeek);
        }
    }

    /// <summary>The mean by local hour and kind of day over the last four weeks, laid out on the coming week.</summary>
    private long[] UsualWeekFromReadings()
    {
        var recentStart = Math.Max(0, _window.Length - (UsualWeeks * Week));
        var hasRecentHours = _window.CountObserved(recentStart, _window.Length) > 0;
        var profile = DailyProfile.Fit(_window, hasRecentHours ? recentStart : 0, _window.Length);
        var usual = new long[Week];
        for (var at = _window.Length; at < _window.Length + Week; at++)
        {
            var kwh = profile.At(_window.Hours[at] with { IsHoliday = false });
            usual[UtcHours.InWeek(UtcHours.Of(_window.Times[at]))] = GroupSums.Units(kwh);
        }

        return usual;
    }

    private long[] UsualWeekFromForecast()
    {
        var usual = new long[Week];
        for (var lead = 0; lead < _forecast?.Hours.Length; lead++)
        {
            usual[UtcHours.InWeek(UtcHours.Of(_forecast.StartOf(lead)))] = GroupSums.Units(_forecast.Hours[lead].Mean);
        }

        return usual;
    }

    private void AddReadings(GroupSums sums, HourlySums deviations, MemberStanding standing, long[] usualWeek)
    {
        var firstTime = _window.Times[0];
        var firstHour = UtcHours.Of(firstTime);
        var firstPlace = UtcHours.InWeek(firstHour);
        var hours = (int)(standing.Hour - firstHour);
        var ordinary = new long[hours];
        var unusual = new long[hours];
        var isRead = new long[hours];
        for (var at = 0; at < _window.Length; at++)
        {
            var offset = (int)((_window.Times[at] - firstTime) / UnixTime.Hour);
            var usual = usualWeek[(firstPlace + offset) % Week];
            if (!double.IsNaN(_window.Kwh[at]))
            {
                ordinary[offset] = GroupSums.Units(_window.Kwh[at]) - usual;
                isRead[offset] = 1;
                continue;
            }

            var asRead = _window.History.At(_window.Times[at]);
            if (!double.IsNaN(asRead) && standing.IsActiveAt(firstHour + offset))
            {
                unusual[offset] = GroupSums.Units(asRead) - usual;
            }
        }

        deviations.Add(firstHour, ordinary);
        sums.Unusual.Add(firstHour, unusual);
        sums.MembersRead.Add(firstHour, isRead);
    }

    private void AddForecast(GroupSums sums, HourlySums deviations, MemberStanding standing, long[] usualWeek)
    {
        if (_forecast is null)
        {
            return;
        }

        var firstHour = UtcHours.Of(_forecast.Origin);
        var isReconciled = _forecast.IsReconciled();
        var means = new long[_forecast.Hours.Length];
        var adjustable = new long[means.Length];
        for (var lead = (int)Math.Clamp(standing.Hour - firstHour, 0, means.Length); lead < means.Length; lead++)
        {
            var hour = firstHour + lead;
            means[lead] = GroupSums.Units(_forecast.Hours[lead].Mean) - usualWeek[UtcHours.InWeek(hour)];
            if (isReconciled && standing.IsActiveAt(hour))
            {
                adjustable[lead] = GroupSums.Units(_forecast.Hours[lead].AdjustableKwh());
            }
        }

        deviations.Add(firstHour, means);
        sums.Adjustable.Add(firstHour, adjustable);
    }

    private void AddDistributions(GroupSums sums, MemberStanding standing)
    {
        if (_forecast is null)
        {
            return;
        }

        var firstHour = UtcHours.Of(_forecast.Origin);
        Estimate[] WhileActive(IEnumerable<Estimate> hours) =>
            [.. hours.Select((kwh, lead) => standing.IsActiveAt(firstHour + lead) ? kwh : default)];

        sums.Spread.Add(firstHour, WhileActive(_forecast.Hours.Select(kwh => kwh.Shifted(-kwh.Mean))));
        if (_forecast.Planned is { } planned)
        {
            sums.Planned.Add(
                firstHour,
                planned.Select((hour, lead) => standing.IsActiveAt(firstHour + lead) ? hour : default)
            );
        }

        if (_forecast.FollowsInputs)
        {
            sums.FollowingInputs.Add(
                firstHour,
                [.. WhileActive(_forecast.Hours).Select(kwh => GroupSums.Units(kwh.Mean))]
            );
        }

        if (_forecast.Export is { } export)
        {
            sums.Export.Add(firstHour, WhileActive(export));
        }

        if (_forecast.Shapes is { } shapes && standing.IsActiveAt(firstHour))
        {
            sums.Shapes.Add(shapes);
        }
    }

    /// <summary>Two weeks, so that the group's last week is covered though this member is ahead of it.</summary>
    private void AddRecentExport(GroupSums sums, MemberStanding standing)
    {
        var recent = _window.History.Since(_window.History.Origin - (2L * Week * UnixTime.Hour));
        var firstHour = UtcHours.Of(recent.Start);
        var kwh = recent.ExportKwh.ToArray().Select((sent, at) => standing.IsActiveAt(firstHour + at) ? sent : 0);
        sums.ExportRead.Add(firstHour, [.. kwh.Select(GroupSums.Units)]);
    }

    /// <summary>The dated moves that begin and end this stay.</summary>
    private void AddMoves(GroupSums sums, HourlySums deviations, MemberStanding standing, long[] usualWeek)
    {
        var history = _window.History;
        long NetAt(long hour)
        {
            var lead = hour - standing.Hour;
            var exportKwh =
                lead < 0
                    ? history.ExportAt(history.Origin + (lead * UnixTime.Hour))
                    : _forecast?.Export?.ElementAtOrDefault((int)lead).Mean ?? 0;
            return usualWeek[UtcHours.InWeek(hour)] + deviations[hour] - GroupSums.Units(exportKwh);
        }

        void Add(long? time, long? firstHour, int sign)
        {
            if (
                firstHour is { } first
                && first > standing.Hour - (24 * GroupSums.MoveDays)
                && history.Meter.DatedMoves().Any(move => move.Since == time)
            )
            {
                var hours = (int)Math.Max(0, standing.Hour + (2 * Week) - first);
                sums.Moved.Add(first, [.. Enumerable.Range(0, hours).Select(at => sign * NetAt(first + at))]);
            }
        }

        Add(history.Meter.ActiveFrom, standing.ActiveFrom, sign: 1);
        Add(history.Meter.ActiveTo, standing.ActiveTo, sign: -1);
    }

    private void AddInactiveHours(GroupSums sums, HourlySums deviations, MemberStanding standing, long[] usualWeek)
    {
        var reach = MemberStanding.ReachHours(_silence);
        var firstHour = standing.Hour - reach;
        var inactive = new long[2 * reach];
        for (var offset = 0; offset < inactive.Length; offset++)
        {
            var hour = firstHour + offset;
            if (!standing.IsActiveAt(hour))
            {
                inactive[offset] = usualWeek[UtcHours.InWeek(hour)] + deviations[hour];
            }
        }

        sums.Inactive.Add(firstHour, inactive);
    }
}
