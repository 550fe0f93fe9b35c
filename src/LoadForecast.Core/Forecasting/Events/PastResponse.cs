using LoadForecast.Core.Forecasting.KnownInputs;
using LoadForecast.Core.Models.Solar;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.Events;

/// <summary>How far one phase of an event moved a meter from its usual load.</summary>
/// <param name="Share">The change, as a share of <paramref name="UsualKwh"/>.</param>
/// <param name="Noise">The variance that the share would have had without any event.</param>
internal readonly record struct PhaseResponse(double Share, double Noise, double UsualKwh);

/// <summary>One meter's measured response to one past event.</summary>
/// <param name="StartHour">The local hour in which the event started.</param>
/// <param name="Phases">By <see cref="EventHour.Phase"/>; null where it was not read.</param>
/// <param name="During">Over all the event's own hours.</param>
internal sealed record PastResponse(DemandEvent Event, int StartHour, PhaseResponse?[] Phases, PhaseResponse During)
{
    /// <summary>Events are looked for so far back, which takes in the last two seasons.</summary>
    public const int HistoryDays = 730;

    private const int MostEvents = 60;

    /// <summary>The meter's latest events that were read, and that have ordinary days around them.</summary>
    public static List<PastResponse> AllOf(MeterHistory history, int days, InputEffect[]? inputs = null)
    {
        var from = history.Origin - ((long)days * UnixTime.Day);
        var past = history.Events.Where(called => called.Start >= from && called.End <= history.Origin).ToList();
        if (past.Count == 0 || history.IsEmpty)
        {
            return [];
        }

        var load = BehindTheMeter.LoadOf(history, days);
        var window = new LoadWindow(new InputAdjustment(inputs).Remove(load, days), days);
        var latest = past.OrderBy(called => called.Start).TakeLast(MostEvents);
        return [.. latest.Select(called => Of(called, window)).OfType<PastResponse>()];
    }

    private static PastResponse? Of(DemandEvent called, LoadWindow window)
    {
        var first = (int)((called.Start - window.Times[0]) / UnixTime.Hour);
        var last = (int)((called.End - window.Times[0]) / UnixTime.Hour);
        if (first < 0)
        {
            return null;
        }

        var usual = new NearbyDays(window, first);
        var neighbours = Array.FindAll(window.History.Events, other =>
            other.Overlaps(called.Start - UnixTime.Day, called.End + UnixTime.Day)
        );
        List<(EventHour Place, PhaseResponse Response)> hours = [];
        for (var i = Math.Max(0, first - EventHour.Phases); i < Math.Min(window.Length, last + EventHour.Phases); i++)
        {
            if (
                EventHour.Of(neighbours, window.Times[i]) is { } place
                && place.Event == called
                && usual.ResponseAt(i, place.Cover) is { } response
            )
            {
                hours.Add((place, response));
            }
        }

        PhaseResponse? MeanOf(Func<EventHour, bool> isIn) =>
            Mean([.. hours.Where(hour => isIn(hour.Place)).Select(hour => hour.Response)]);
        PhaseResponse?[] phases =
        [
            .. Enumerable.Range(0, EventHour.Phases).Select(phase => MeanOf(place => place.Phase == phase)),
        ];
        return MeanOf(place => place.IsDuring) is { } during
            ? new PastResponse(called, window.Hours[first].Hour, phases, during)
            : null;
    }

    /// <summary>Neighbouring hours err alike, so their noise falls only with the root of their number.</summary>
    private static PhaseResponse? Mean(PhaseResponse[] hours) =>
        hours.Length == 0
            ? null
            : new PhaseResponse(
                hours.Sum(hour => hour.Share * hour.UsualKwh) / hours.Sum(hour => hour.UsualKwh),
                hours.Average(hour => hour.Noise) / Math.Sqrt(hours.Length),
                hours.Average(hour => hour.UsualKwh)
            );
}
