using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.Explaining;

/// <summary>Splits the means of a forecast into parts that add up to them.</summary>
internal sealed class Explanation
{
    private readonly Causes _causes;
    private readonly Quantity _quantity;
    private readonly MeterForecast _flows;
    private readonly MeterForecast _ordinary;
    private readonly MeterForecast _overridden;
    private readonly MeterForecast _served;

    /// <param name="forecast">Reconciled, with what is planned still apart.</param>
    public Explanation(MeterForecast forecast, Causes causes, Quantity quantity, bool withEvents)
    {
        _causes = causes;
        _quantity = quantity;
        _flows = forecast;
        _ordinary = forecast.As(quantity);
        _overridden = forecast.AsServed(withEvents: false).As(quantity);
        _served = forecast.AsServed(withEvents).As(quantity);
    }

    /// <summary>Of its parts, in their order.</summary>
    public IEnumerable<string> Names => [.. _causes.Names, Causes.Events, Causes.Overrides];

    /// <summary>
    /// The parts of one of the served forecast's periods, in kWh. The shape within an hour counts as usual load.
    /// </summary>
    public Dictionary<string, double> PartsOf(ForecastPeriod period)
    {
        var first = (int)((period.Start - _flows.Origin) / UnixTime.Hour);
        var share = Math.Min(1, (double)period.Seconds / UnixTime.Hour);
        var hours = Enumerable.Range(first, Math.Max(1, period.Hours)).Select(PartsAt).ToList();
        var parts = hours[0].Keys.ToDictionary(name => name, name => share * hours.Sum(hour => hour[name]));
        parts[Causes.Usual] += period.Kwh.Mean - parts.Values.Sum();
        return parts;
    }

    private Dictionary<string, double> PartsAt(int lead)
    {
        var importKwh = _flows.Hours[lead].Mean;
        var exportKwh = _flows.Export?[lead].Mean ?? 0;
        var parts = _causes.Names.ToDictionary(name => name, name => _causes.KwhAt(name, _flows.StartOf(lead)));

        // Reconciliation and a partner's term follow the latest readings. Without any causes, all the load is usual.
        var rest = parts.Values.Any(kwh => kwh != 0) ? Causes.RecentLevel : Causes.Usual;
        parts[rest] += importKwh - exportKwh - parts.Values.Sum();

        // Load takes from export only as far as the meter is expected to export.
        if (_quantity == Quantity.Export)
        {
            var exporting = exportKwh > 0 ? exportKwh / (exportKwh + importKwh) : 0;
            parts = parts.ToDictionary(part => part.Key, part => 0 - (exporting * part.Value));
        }

        // What is sent to the grid does not lower the import.
        parts[parts[Causes.Sun] != 0 ? Causes.Sun : Causes.Usual] += _ordinary.Hours[lead].Mean - parts.Values.Sum();
        parts[Causes.Events] = _served.Hours[lead].Mean - _overridden.Hours[lead].Mean;
        parts[Causes.Overrides] = _overridden.Hours[lead].Mean - _ordinary.Hours[lead].Mean;
        return parts;
    }
}
