using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Sums;

namespace LoadForecast.Core.Network.Reconciliation;

/// <summary>
/// Combines what a group's members forecast with the <see cref="DirectForecast"/> of its total, by the errors in its
/// <see cref="TrackRecord"/>.
/// </summary>
internal sealed class GroupBlend
{
    /// <summary>A smaller group is the plain sum of its members.</summary>
    public const int FewestMembers = 5;

    // The direct forecast's share of a large group's mean, until its errors have been measured.
    private const double ProfileShare = 0.25;
    private const double RegressionShare = 0.45;

    /// <summary>The share of the last day's residual that a large group carries on.</summary>
    private const double CarriedShare = 0.25;
    private const double LargestResidual = 0.15;

    /// <summary>The share of the members' recent bias that a large group corrects.</summary>
    private const double BiasShare = 0.9;

    /// <summary>Assumed between the errors of large members, which share their weather.</summary>
    private const double MemberCorrelation = 0.6;

    private readonly DirectForecast _direct;
    private readonly HourTotal[] _hours;
    private readonly int _members;
    private readonly double _directShare;
    private readonly double[] _biasByHour;
    private readonly double _widthFactor;

    /// <summary>From 0 to 1: how much the total can know that its members' own models do not.</summary>
    private readonly double _trust;

    /// <summary>True where the members' own intervals are the better guide to the group's.</summary>
    private readonly bool _usesMemberIntervals;

    /// <param name="hours">The members' sums, from the origin on.</param>
    /// <param name="members">Those whose readings are in the total.</param>
    /// <param name="areAllForecast">False where usual load stands in for some member.</param>
    public GroupBlend(DirectForecast direct, TrackRecord record, HourTotal[] hours, int members, bool areAllForecast)
    {
        _direct = direct;
        _hours = hours;
        _members = members;

        // Homes' noise cancels in their total, which is then far surer than they are. Large meters' errors do not.
        var firstDay = hours[..Math.Min(hours.Length, BlendedDay.Hours)];
        var directWidth = firstDay.Select((hour, lead) => direct.Around(hour.Active, lead).Width).Sum();
        var memberWidth = firstDay.Sum(hour => hour.Spread.Width);
        var widthRatio = areAllForecast && memberWidth > 0 ? directWidth / memberWidth : 0;
        _usesMemberIntervals = areAllForecast && (members == 1 || widthRatio > Diversity);

        var isTrusted = members >= FewestMembers && direct.HasTwoWeeks;
        _trust = isTrusted ? Math.Max(0, 1 - (widthRatio * widthRatio)) * members / (members + 20.0) : 0;
        var prior = _trust * (direct.UsesRegression ? RegressionShare : ProfileShare);
        _directShare = isTrusted ? record.DirectShare(prior) : 0;
        _biasByHour = record.BiasByHour();
        _widthFactor = members == 1 && _usesMemberIntervals ? 1 : record.WidthFactor();
    }

    /// <summary>The deviation of a sum of like errors, over the sum of their deviations.</summary>
    private double Diversity => Math.Sqrt(MemberCorrelation + ((1 - MemberCorrelation) / Math.Max(1, _members)));

    /// <summary>The mean of every member's load at a lead, active or not.</summary>
    public double MeanAt(int lead)
    {
        var summed = _hours[lead].Ordinary;

        // A member cannot tell a change that all share from its own noise, so the members under-react to it. That
        // shows once their last hours have ceased to guide them.
        var onset = Math.Min(1, (lead + 1) / 6.0);
        var daysBeyondFirst = Math.Max(0, lead - 23) / 24.0;
        var residual = Math.Clamp(_direct.LastDayResidual, -LargestResidual, LargestResidual);
        var carried = CarriedShare * residual * Math.Pow(0.5, daysBeyondFirst);

        // The direct forecast does not have the members' bias, so its share needs no correction.
        var bias = BiasShare * (1 - _directShare) * _biasByHour[_direct.LocalHourAt(lead)];
        var corrections = _trust * onset * (carried + bias) * summed;
        return summed + corrections + (_directShare * (_direct.MeanAt(lead) - summed));
    }

    /// <summary>Puts calibrated quantiles around the group's mean at a lead.</summary>
    public Estimate Around(double mean, int lead) =>
        Uncalibrated(mean, lead).Stretched(_widthFactor, _widthFactor).Ordered() with
        {
            Mean = mean,
        };

    /// <summary>The first day, for the track record; null for a shorter forecast, or one of no load.</summary>
    public BlendedDay? Issue(double weekKwh)
    {
        float[] FirstDay(Func<int, double> kwhAt) =>
            [.. Enumerable.Range(0, BlendedDay.Hours).Select(lead => (float)kwhAt(lead))];

        if (_hours.Length < BlendedDay.Hours || weekKwh <= 0)
        {
            return null;
        }

        var blended = FirstDay(MeanAt);
        var width = FirstDay(lead => Uncalibrated(blended[lead], lead).Width).Sum() / blended.Sum();
        return new BlendedDay(
            FirstDay(lead => _hours[lead].Ordinary),
            FirstDay(_direct.MeanAt),
            blended,
            width,
            (float)weekKwh
        );
    }

    /// <summary>The members' forecasts may end before the group's, where they were late.</summary>
    private Estimate Uncalibrated(double mean, int lead) =>
        _usesMemberIntervals && _hours[lead].Spread.Width > 0
            ? (_hours[lead].Spread * Diversity).Shifted(mean)
            : _direct.Around(mean, lead);
}
