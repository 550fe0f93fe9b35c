using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

/// <summary>
/// What events and overrides do to one hour of a forecast of ordinary load, in kWh. Those of meters add up to their
/// group's.
/// </summary>
/// <param name="Event">The distribution of the events' change to import, which may be negative.</param>
/// <param name="EventExport">Their change to export.</param>
/// <param name="Scaled">The part of the overrides' change that scales the interval along with the mean.</param>
/// <param name="Added">The part that shifts it.</param>
/// <param name="Adjustable">The part of <paramref name="Scaled"/> that follows reconciliation.</param>
internal readonly record struct PlannedHour(
    Estimate Event,
    double EventExport,
    double Scaled,
    double Added,
    double Adjustable
)
{
    /// <summary>Where <see cref="Adjustable"/> is in <see cref="Values"/>.</summary>
    public const int PlaceOfAdjustable = 3;

    /// <summary>The length of <see cref="Values"/>.</summary>
    public static int ValueCount => 5 + Estimate.Levels.Length;

    public bool IsOverridden => Scaled != 0 || Added != 0;

    /// <summary>As it is summed and stored.</summary>
    public double[] Values() =>
        [EventExport, Scaled, Added, Adjustable, Event.Mean, .. Estimate.Levels.ToArray().Select(Event.Quantile)];

    public static PlannedHour FromValues(ReadOnlySpan<double> values) =>
        new(Estimate.Of(values[4], values[5..]), values[0], values[1], values[2], values[PlaceOfAdjustable]);

    /// <summary>After the adjustable part of the ordinary load has been multiplied by a factor.</summary>
    public PlannedHour Reconciled(double factor) =>
        this with
        {
            Scaled = Scaled + ((factor - 1) * Adjustable),
            Adjustable = factor * Adjustable,
        };

    /// <summary>With some overrides on top, each of which acts on what the earlier ones have left.</summary>
    /// <param name="meanKwh">Of the ordinary load.</param>
    /// <param name="adjustableKwh">The part of that mean that reconciliation may scale.</param>
    public PlannedHour Overridden(IEnumerable<Override> overrides, long start, double meanKwh, double adjustableKwh)
    {
        var hour = this;
        foreach (var each in overrides.Where(each => each.CoverOf(start) > 0))
        {
            var cover = each.CoverOf(start);
            var factor = double.Lerp(1, each.Factor, cover);
            var scaledLoad = factor * (meanKwh + hour.Scaled);
            hour = new PlannedHour(
                Event: hour.Event * factor,
                hour.EventExport,
                Scaled: scaledLoad - meanKwh,
                Added: Math.Max(-scaledLoad, (factor * hour.Added) + (cover * each.AddKw)),
                Adjustable: (factor * (adjustableKwh + hour.Adjustable)) - adjustableKwh
            );
        }

        return hour;
    }

    /// <summary>The import with the overrides.</summary>
    public Estimate WithOverrides(Estimate import)
    {
        if (!IsOverridden)
        {
            return import;
        }

        var factor = import.Mean > 0 ? Math.Max(0, 1 + (Scaled / import.Mean)) : 1;
        return (import * factor).Shifted(Added).Ordered();
    }

    /// <summary>
    /// The import with the events. Their uncertainty and that of the ordinary load are taken as independent.
    /// </summary>
    public Estimate WithEvents(Estimate import)
    {
        if (Event == default)
        {
            return import;
        }

        // Load that is shed takes its share of the interval with it.
        var isShed = Event.Median < 0 && import.Mean > 0;
        var typical = isShed ? import * Math.Max(0, 1 + (Event.Median / import.Mean)) : import.Shifted(Event.Median);
        var below = double.Hypot(typical.Median - typical.Lower, Event.Median - Event.Lower);
        var above = double.Hypot(typical.Upper - typical.Median, Event.Upper - Event.Median);
        return Estimate
            .FromInterval(import.Mean + Event.Mean, typical.Median - below, typical.Median, typical.Median + above)
            .Ordered();
    }
}
