using LoadForecast.Core.DemandResponse;
using LoadForecast.Functions.Http;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>What bounds the work in one request. docs/demand-response.md states each.</summary>
internal static class ResponseLimits
{
    /// <summary>That an event names one by one, and among a plan's candidates.</summary>
    public const int Meters = 10_000;

    public const int Groups = 100;

    /// <summary>Meters times their intervals in the event.</summary>
    public const int Intervals = 1_000_000;

    /// <summary>Each is fitted, so more than these are settled through the queue.</summary>
    public const int ForecasterMeters = 1000;

    /// <summary>The meters that controls are chosen from.</summary>
    public const int ControlPool = 500;

    /// <summary>Larger events give no points for each meter, unless one is asked for.</summary>
    public const int MetersWithPoints = 100;

    /// <summary>
    /// The days of history read for each of so many meters: three years for up to 1,366, and 150 for the most.
    /// </summary>
    public static int HistoryDays(int meters) => Math.Min(1098, 1_500_000 / Math.Max(1, meters));

    public static Period PeriodOf(long start, long end, Func<string, ApiException> refuse)
    {
        if (start < TimeParameter.First || end >= TimeParameter.Last)
        {
            throw refuse("'start' and 'end' must lie in the years 1970 to 2199.");
        }

        var period = new Period(start, end);
        return period.Hours is > 0 and <= Period.MostHours
            ? period
            : throw refuse($"'end' must be after 'start', by at most {Period.MostHours} hours.");
    }
}
