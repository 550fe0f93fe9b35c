using LoadForecast.Core.Forecasting.Explaining;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Reconciliation;

/// <summary>Why the forecasts of a fleet in memory are what they are.</summary>
internal sealed class FleetExplanations
{
    private readonly Dictionary<string, (MeterForecast? Forecast, Causes Causes)> _meters;
    private readonly Dictionary<string, (MeterForecast? Forecast, Causes Causes)> _groups;
    private readonly bool _withEvents;

    /// <param name="meters">Their forecasts, like the groups', are reconciled and have what is planned still apart.</param>
    public FleetExplanations(
        (MeterHistory History, MeterForecast? Forecast, Causes Causes)[] meters,
        GroupForecast[] groups,
        GroupTree tree,
        bool withEvents
    )
    {
        _withEvents = withEvents;
        _meters = meters.ToDictionary(meter => meter.History.Meter.Id, meter => (meter.Forecast, meter.Causes));
        _groups = groups.ToDictionary(group => group.Id, group => (group.Forecast, new Causes()));

        var read = Array.FindAll(meters, meter => !meter.History.IsEmpty);
        var counted = new CountedMeters(tree, read.Select(meter => meter.History.Meter));
        foreach (var (history, _, causes) in read.Where(meter => meter.History.Meter.IsActiveAt(meter.History.Origin)))
        {
            foreach (var group in counted.GroupsOf(history.Meter, history.Origin).Where(_groups.ContainsKey))
            {
                _groups[group].Causes.Add(causes);
            }
        }
    }

    /// <returns>Null for a meter without a forecast.</returns>
    public Explanation? OfMeter(string id, Quantity quantity) => Explain(_meters[id], quantity);

    public Explanation? OfGroup(string id, Quantity quantity) => Explain(_groups[id], quantity);

    private Explanation? Explain((MeterForecast? Forecast, Causes Causes) subject, Quantity quantity) =>
        subject.Forecast is { } forecast ? new(forecast, subject.Causes, quantity, _withEvents) : null;
}
