using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Reconciliation;

/// <summary>
/// Lets a group's members have a say in its head meters' forecast. They see their own panels and weather, which a head
/// meter sees only mixed with all other load. Their share grows as far as the <see cref="TrackRecord"/> bears it out.
/// </summary>
internal sealed class HeadBlend
{
    /// <summary>The members' share until its errors have been measured. It is small enough to do no harm.</summary>
    private const double PriorShare = 0.1;

    /// <summary>Their share grows over so many first hours, which the head meters' last readings tell best.</summary>
    private const double OnsetHours = 12;

    private const int FewestDaysCompared = 7;

    /// <summary>Of the part of a mean that may be adjusted.</summary>
    private const double LargestChange = 0.5;

    private readonly GroupSums _heads;
    private readonly long _originHour;

    /// <summary>By lead, the head meters' import as the members foresee it.</summary>
    private readonly double[] _membersView;

    /// <param name="compared">The recent hours in which the head meters and most members were read.</param>
    /// <param name="ratio">Of the head meters' import to the members' in those hours.</param>
    public HeadBlend(GroupSums heads, GroupSums members, long[] compared, double ratio, long originHour, int hours)
    {
        _heads = heads;
        _originHour = originHour;

        double MembersKwh(long hour) => members.At(hour).Ordinary - members.ExportAt(hour).Mean;
        double HeadsKwh(long hour) => heads.At(hour).Ordinary - heads.ExportAt(hour).Mean;

        // What the members at their ratio leave unexplained has a daily shape of its own.
        var unexplained = compared.ToLookup(hour => hour % 24, hour => HeadsKwh(hour) - (ratio * MembersKwh(hour)));
        double ViewAt(long hour)
        {
            var usual = unexplained[hour % 24];
            var isKnown = usual.Count() >= FewestDaysCompared && members.At(hour).Spread.Width > 0;
            return isKnown
                ? Math.Max(0, (ratio * MembersKwh(hour)) + usual.Average() + heads.ExportAt(hour).Mean)
                : heads.At(hour).Ordinary;
        }

        _membersView = [.. Enumerable.Range(0, hours).Select(lead => ViewAt(originHour + lead))];
    }

    /// <summary>What the adjustable parts of the head meters' means are multiplied by.</summary>
    public GroupFactors Factors(GroupForecast? earlier)
    {
        var issued = PastForecasts.Before((_originHour * UnixTime.Hour) + _heads.Roster.Phase, earlier);
        var calendar = LocalCalendar.For(_heads.Roster.ClockOf(MeterInfo.AllGroup));
        var past = _heads.OrdinaryLoadBefore(_originHour);
        var share = new TrackRecord(issued, _originHour, past, _heads, calendar).DirectShare(PriorShare);
        double FactorAt(double viewKwh, int lead)
        {
            var hour = _heads.At(_originHour + lead);
            var changeKwh = share * Math.Min(1, (lead + 1) / OnsetHours) * (viewKwh - hour.Ordinary);
            return hour.Adjustable > 0 ? 1 + Math.Clamp(changeKwh / hour.Adjustable, -LargestChange, LargestChange) : 1;
        }

        return new GroupFactors(_originHour, [.. _membersView.Select(FactorAt)]);
    }

    /// <summary>The group's record, with the members' view as the rival of the forecast that it has just issued.</summary>
    public PastForecasts Noted(PastForecasts record)
    {
        if (record.All is not [.. var earlier, { Day: { } day } latest] || latest.FirstHour != _originHour)
        {
            return record;
        }

        var view = Array.ConvertAll(_membersView[..BlendedDay.Hours], kwh => (float)kwh);
        return new PastForecasts([.. earlier, latest with { Day = day with { Direct = view } }]);
    }
}
