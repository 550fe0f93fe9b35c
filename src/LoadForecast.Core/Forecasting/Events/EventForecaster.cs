using System.Collections.Concurrent;
using LoadForecast.Core.Forecasting.KnownInputs;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Models.Solar;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.Events;

/// <summary>
/// Works out what the events that have been called will do to meters' forecasts. It reads nothing for a meter that has
/// no event ahead. Safe to share between threads.
/// </summary>
/// <param name="loadPeers">Gives the first <see cref="MostPeers"/> members of a group, by id, that have had an event.</param>
internal sealed class EventForecaster(Func<string, IEnumerable<MeterHistory>> loadPeers)
{
    public const int MostPeers = 30;

    /// <summary>The mean response of fewer meters shows what a single household did.</summary>
    public const int FewestAnonymousPeers = 5;

    /// <summary>With fewer recent events of a strategy, a meter's older readings are loaded for more.</summary>
    private const int EnoughEvents = 8;

    /// <summary>A response varies by at least this share of itself.</summary>
    private const double LeastDeviation = 0.1;

    /// <summary>Events are called on unusual days, whose load is less certain by this share.</summary>
    private const double EventDayDeviation = 0.14;

    /// <summary>At this chance of no response, one end of the interval lies amid the load of such events.</summary>
    private const double FullFailureRisk = 0.25;

    /// <summary>
    /// The deviation of the response to a strategy that has never been tried, as a share of the load.
    /// </summary>
    private const double UnknownDeviation = 0.3;

    private readonly ConcurrentDictionary<string, Lazy<ILookup<string, PastResponse>>> _responsesByGroup = new();

    public static bool CanBePeer(IEnumerable<DemandEvent> events, long origin) =>
        events.Any(called => called.End <= origin);

    /// <summary>The forecast with its events among what is <see cref="MeterForecast.Planned"/>.</summary>
    /// <param name="loadYears">Gives the meter's older readings too.</param>
    /// <param name="inputs">Their effects are no response to an event.</param>
    public MeterForecast AddTo(
        MeterForecast forecast,
        MeterHistory history,
        Func<MeterHistory> loadYears,
        InputEffect[]? inputs = null
    )
    {
        var end = forecast.StartOf(forecast.Hours.Length);
        var coming = Array.FindAll(history.Events, called => EventHour.Reaches(called, forecast.Origin, end));
        if (coming.Length == 0)
        {
            return forecast;
        }

        var own = OwnResponses(history, coming, loadYears, inputs);
        var peers = PeerResponses(history);
        var records = coming
            .Distinct()
            .ToDictionary(
                called => called,
                called =>
                {
                    var startHour = history.Calendar.At(called.Start).Hour;
                    var ownRecord = new StrategyRecord(own, called, startHour);
                    var tried = peers.Count(peer => peer.Any(past => past.Event.Strategy == called.Strategy));
                    var areFew = tried < FewestAnonymousPeers;
                    var borrowed = areFew && !ownRecord.IsEmpty ? [] : peers.SelectMany(peer => peer);
                    return new Evidence(ownRecord, new StrategyRecord(borrowed, called, startHour), areFew);
                }
            );

        // A solar home's response was measured against the load behind its meter, which its import understates.
        var behind = forecast.Export is null ? null : UsualLoadBehind(history);
        PlannedHour At(Estimate import, int lead)
        {
            if (EventHour.Of(coming, forecast.StartOf(lead)) is not { } place)
            {
                return default;
            }

            var ordinaryKwh = Math.Max(import.Mean, behind?.At(history.Calendar.At(forecast.StartOf(lead))) ?? 0);
            var change = records[place.Event].ShareIn(place, ordinaryKwh) * (place.Cover * ordinaryKwh);
            return Split(change, import.Mean, forecast.Export?[lead].Mean);
        }

        var notes = records.Values.SelectMany(evidence => evidence.Notes).Distinct();
        return forecast with { Planned = [.. forecast.Hours.Select(At)], Notes = [.. forecast.Notes, .. notes] };
    }

    private static DailyProfile UsualLoadBehind(MeterHistory history)
    {
        var window = new LoadWindow(BehindTheMeter.LoadOf(history, MeterFitter.DefaultHistoryDays), days: 28);
        return DailyProfile.Fit(window, 0, window.Length);
    }

    /// <summary>A change of net load goes to import and export in the proportion in which they are expected.</summary>
    private static PlannedHour Split(Estimate change, double importKwh, double? exportKwh)
    {
        var toExport = 0.0;
        if (exportKwh is > 0 and var sent)
        {
            var inProportion = -change.Mean * sent / (sent + importKwh);
            toExport = Math.Max(Math.Max(inProportion, -sent), -change.Mean - importKwh);
        }

        var toImport = Math.Max(-importKwh, change.Mean + toExport);
        var share = change.Mean == 0 ? 1 : toImport / change.Mean;
        return new PlannedHour { Event = change * share, EventExport = toExport };
    }

    private static List<PastResponse> OwnResponses(
        MeterHistory history,
        DemandEvent[] coming,
        Func<MeterHistory> loadYears,
        InputEffect[]? inputs
    )
    {
        var recent = PastResponse.AllOf(history, MeterFitter.DefaultHistoryDays, inputs);
        var oldestRecent = history.Origin - ((long)MeterFitter.DefaultHistoryDays * UnixTime.Day);
        var oldest = history.Origin - ((long)PastResponse.HistoryDays * UnixTime.Day);
        bool GainsByOlder(string strategy) =>
            recent.Count(past => past.Event.Strategy == strategy) < EnoughEvents
            && Array.Exists(history.Events, past =>
                past.Strategy == strategy && past.Start >= oldest && past.Start < oldestRecent
            );
        return coming.Any(called => GainsByOlder(called.Strategy))
            ? PastResponse.AllOf(loadYears().Before(history.Origin), PastResponse.HistoryDays, inputs)
            : recent;
    }

    /// <returns>By meter.</returns>
    private List<IGrouping<string, PastResponse>> PeerResponses(MeterHistory history)
    {
        ILookup<string, PastResponse> Measure(string group) =>
            loadPeers(group)
                .SelectMany(
                    peer => PastResponse.AllOf(peer, MeterFitter.DefaultHistoryDays),
                    (peer, past) => (peer.Meter.Id, Past: past)
                )
                .ToLookup(each => each.Id, each => each.Past);
        var byMeter = _responsesByGroup
            .GetOrAdd(history.Meter.Group ?? MeterInfo.AllGroup, group => new(() => Measure(group)))
            .Value;
        return [.. byMeter.Where(peer => peer.Key != history.Meter.Id)];
    }

    /// <summary>What is known of one event's strategy.</summary>
    private sealed record Evidence(StrategyRecord Own, StrategyRecord Peers, bool ArePeersFew)
    {
        public Note[] Notes =>
            (Own.IsEmpty, Peers.IsEmpty) switch
            {
                (true, true) => [PlannedNotes.Unknown],
                (true, false) when ArePeersFew => [PlannedNotes.Borrowed, PlannedNotes.FromFew],
                (true, false) => [PlannedNotes.Borrowed],
                _ => [],
            };

        /// <summary>The distribution of the change, as a share of the ordinary load.</summary>
        public Estimate ShareIn(EventHour place, double ordinaryKwh)
        {
            var ofPeers = Peers.In(place, ordinaryKwh: null)?.Towards(0);
            if ((Own.In(place, ordinaryKwh)?.Towards(ofPeers?.Share ?? 0) ?? ofPeers) is not { } response)
            {
                var unknown = Estimate.NormalReach * UnknownDeviation * (place.IsDuring ? 1 : 0.5);
                return Estimate.FromInterval(0, -unknown, 0, unknown);
            }

            var record = Own.IsEmpty ? Peers : Own;
            var share = Math.Max(-1, response.Share);
            var least = double.Hypot(LeastDeviation * share, EventDayDeviation * (1 + share));
            var reach = Estimate.NormalReach * Math.Sqrt(response.Scatter + (least * least));

            var towardsNone = Math.Max(reach, Math.Abs(share) * Math.Min(1, record.FailureRisk / FullFailureRisk));
            return Estimate.FromInterval(
                share * (1 - record.FailureRate),
                share - (share > 0 ? towardsNone : reach),
                share,
                share + (share > 0 ? reach : towardsNone)
            );
        }
    }
}
