using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse;

/// <summary>The load that comes back after an event, as settlement would measure it.</summary>
internal static class Rebound
{
    public const int Hours = 2;

    private const int MostEvents = 10;

    /// <summary>The load above the baseline in the hours after an event; 0 where that is not known.</summary>
    public static double Kwh(MeterLoad load, Intervals during, BaselineMethod method)
    {
        var longer = during with { Count = during.Count + (Hours * UnixTime.Hour / during.Seconds) };
        if (load.IsCalled(during.End, longer.End) || method(load, longer).Value is not { } baseline)
        {
            return 0;
        }

        var excess = load.Kwh(longer).Zip(baseline.Kwh, (actual, usual) => actual - usual);
        return excess.Skip(during.Count).Where(double.IsFinite).Sum();
    }

    /// <summary>What a meter took off, and what came back, in its latest events with a strategy before an instant.</summary>
    public static (double ReductionKwh, double ReboundKwh) InPast(
        MeterLoad load,
        string strategy,
        long before,
        BaselineMethod method
    )
    {
        var measured = load
            .Events.Where(past => past.Strategy == strategy && past.End <= before)
            .TakeLast(MostEvents)
            .Select(past => MeterSettlement.Of(load, Period.Of(past), method))
            .Where(settled => settled.IsMeasured)
            .ToList();
        return (
            measured.Sum(settled => settled.Total.ReductionKwh),
            measured.Sum(settled => Kwh(load, settled.Intervals, method))
        );
    }
}
