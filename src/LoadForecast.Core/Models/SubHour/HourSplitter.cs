using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.SubHour;

/// <summary>
/// Splits the hours of a forecast into equal parts. Their means add up to the hour's. Their intervals are wider than a
/// share of the hour's, by the noise within an hour.
/// </summary>
/// <param name="flows">A forecast of import, with its export.</param>
internal sealed class HourSplitter(MeterForecast flows, int parts, LocalCalendar calendar)
{
    /// <summary>The variance that each halving of the meter's own interval is assumed to add, as a share.</summary>
    private const double VariancePerHalving = 0.15;

    /// <summary>An hour that is expected far above its usual load keeps its shape only so far.</summary>
    private const double MostScale = 2;

    private readonly LocalHour[] _local = calendar.Hours(flows.Origin, flows.Hours.Length);
    private readonly Dictionary<Quantity, Estimate[]> _hours = Enum.GetValues<Quantity>()
        .ToDictionary(quantity => quantity, quantity => flows.As(quantity).Hours);

    private readonly Dictionary<Quantity, Estimate[]> _ordinary = Enum.GetValues<Quantity>()
        .ToDictionary(quantity => quantity, quantity => (flows.Ordinary ?? flows).As(quantity).Hours);

    private readonly double _stretch = Math.Sqrt(
        1 + (VariancePerHalving * Math.Max(0, Math.Log2((double)parts / flows.PartsRead)))
    );

    /// <summary>The kWh of each part of an hour.</summary>
    public Estimate[] Split(Quantity quantity, int lead)
    {
        if (quantity != Quantity.Net)
        {
            return SplitFlow(quantity, lead);
        }

        var import = SplitFlow(Quantity.Import, lead);
        if (!(_hours[Quantity.Export][lead].Mean > 0))
        {
            return import;
        }

        var hour = _hours[Quantity.Net][lead];
        var export = SplitFlow(Quantity.Export, lead);
        var powers = PartsKw(Quantity.Net, lead, scale: 1);
        var noiseKw = ShapeOf(Quantity.Net)?.NoiseKw(_local[lead].Slot, parts) ?? 0;
        var noisy = hour.Stretched(_stretch, _stretch).WithNoise(noiseKw);
        Estimate PartAt(double kw, int part) =>
            (noisy.Less(hour.Mean - kw) * (1.0 / parts)) with
            {
                Mean = import[part].Mean - export[part].Mean,
            };

        return [.. powers.Select(PartAt)];
    }

    /// <summary>Import or export is never negative, so each part is a share of the hour.</summary>
    private Estimate[] SplitFlow(Quantity quantity, int lead)
    {
        var hour = _hours[quantity][lead];
        if (!(hour.Mean > 0))
        {
            return [.. Enumerable.Repeat(hour * (1.0 / parts), parts)];
        }

        var shape = ShapeOf(quantity);
        var slot = _local[lead].Slot;
        var usualKw = shape?.UsualKw(slot) ?? 0;
        var scale = usualKw > 0 ? Math.Min(hour.Mean / usualKw, MostScale) : 1;
        var powers = Array.ConvertAll(PartsKw(quantity, lead, scale), kw => Math.Max(0, kw));
        var total = powers.Sum();
        var noisy = WithRelativeNoise(hour, Math.Min(1, scale * (shape?.NoiseKw(slot, parts) ?? 0) / hour.Mean));
        return Array.ConvertAll(powers, kw => noisy * (kw / total));
    }

    /// <summary>The hour's distribution times a log-normal factor with a mean of 1.</summary>
    /// <param name="deviation">Of the factor's logarithm.</param>
    private Estimate WithRelativeNoise(Estimate hour, double deviation)
    {
        if (hour.Median <= 0)
        {
            return hour;
        }

        var median = hour.Median * Math.Exp(-0.5 * deviation * deviation);
        var reach = Estimate.NormalReach * deviation;
        var below = double.Hypot(_stretch * Math.Log(hour.Median / hour.Lower), reach);
        var above = Math.Exp(double.Hypot(Math.Log(hour.Upper / hour.Median), reach)) - 1;
        return Estimate.FromInterval(hour.Mean, median * Math.Exp(-below), median, median * (1 + (_stretch * above)));
    }

    private double[] PartsKw(Quantity quantity, int lead, double scale)
    {
        var shape = ShapeOf(quantity);
        var hours = _hours[quantity];

        // Events and overrides are steps, so the curve within an hour follows the ordinary load alone.
        var ordinary = _ordinary[quantity];
        var kept = ordinary[lead].Mean > 0 ? Math.Clamp(hours[lead].Mean / ordinary[lead].Mean, 0, 1) : 1;
        double Beside(int step) => hours[lead].Mean + (kept * (Neighbour(ordinary, lead, step) - ordinary[lead].Mean));
        var before = Beside(-1);
        var after = Beside(1);
        var kw = new double[parts];
        for (var part = 0; part < parts; part++)
        {
            var offset = shape?.OffsetKw(_local[lead].Slot, part, parts) ?? 0;
            kw[part] = HourShape.SmoothKw(before, hours[lead].Mean, after, part, parts) + (scale * offset);
        }

        return kw;
    }

    /// <summary>Beyond either end of the forecast, the same hour of another day stands in.</summary>
    private static double Neighbour(Estimate[] hours, int lead, int step)
    {
        double MeanAt(int at) => at >= 0 && at < hours.Length ? hours[at].Mean : double.NaN;

        double[] candidates = [MeanAt(lead + step), MeanAt(lead - (23 * step))];
        return candidates.FirstOrDefault(double.IsFinite, hours[lead].Mean);
    }

    private HourShape? ShapeOf(Quantity quantity) => flows.Shapes?.ElementAtOrDefault((int)quantity);
}
