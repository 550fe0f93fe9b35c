using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Solar;

/// <summary>
/// The load behind a meter that exports: its signed net load, plus what it generates. That is never negative, so any
/// model can forecast it. Taking the generation off again gives net load, which is then split into import and export.
/// </summary>
internal sealed class BehindTheMeter
{
    private const int RecentDays = 91;
    private const int FewestExportHours = 3;

    /// <summary>The deviation of an hour's generation where its irradiance is unknown, as a share of it.</summary>
    private const double CloudDeviation = 0.3;

    /// <summary>The middles of equal slices of a distribution, over which a mean is taken.</summary>
    private static readonly double[] Slices = [.. Enumerable.Range(0, 20).Select(slice => (slice + 0.5) / 20)];

    private readonly MeterHistory _metered;
    private readonly double[] _generatedKwh;
    private readonly bool[] _isGuessed;

    /// <summary>By hour of the day: export that sunshine does not explain, such as a battery's.</summary>
    private readonly double[] _otherKwh;

    private BehindTheMeter(MeterHistory metered, bool followsSun)
    {
        _metered = metered;
        var netKwh = metered.As(Quantity.Net).Kwh.ToArray();

        // A forecast of weekdays alone reaches further on the clock.
        var irradiance = Irradiance.Of(metered, 2 * LoadWindow.Horizon);
        _isGuessed = irradiance.IsGuessed;
        _generatedKwh = followsSun ? Generation.Of(netKwh, irradiance) : new double[irradiance.Wm2.Length];
        _otherKwh = RecentQuantileByHour(hour => -(netKwh[hour] + _generatedKwh[hour]), followsSun ? 0.98 : 1);
        Load = metered.WithKwh([.. netKwh.Select((kwh, hour) => Math.Max(0, kwh + OffsetAt(hour)))]);
    }

    /// <summary>What the models see in place of the meter's import.</summary>
    public MeterHistory Load { get; }

    /// <summary>True for a generator. Its <see cref="Load"/> is only what sunshine fails to explain.</summary>
    public bool NeverImports => !_metered.Kwh.Span.ContainsAnyExcept(0, double.NaN);

    /// <summary>True where sunshine explains most of the export.</summary>
    public bool HasSolar => _generatedKwh.TakeLast(24 * 7).Sum() / 7 > _otherKwh.Sum();

    /// <returns>Null for a meter that has hardly exported lately, whose import is all that is forecast.</returns>
    /// <param name="days">The days of readings that the models read.</param>
    /// <param name="followsSun">
    /// False adds the same amounts every day, which leaves a model's own errors to show.
    /// </param>
    public static BehindTheMeter? Of(MeterHistory history, int days, bool followsSun = true)
    {
        var recent = history.ExportKwh.Span[Math.Max(0, history.ExportKwh.Length - (24 * RecentDays))..];
        var exports = recent.Length - recent.Count(0.0) >= FewestExportHours;
        return exports
            ? new BehindTheMeter(history.Since(history.Origin - ((long)days * UnixTime.Day)), followsSun)
            : null;
    }

    /// <summary>The history that models are to see.</summary>
    public static MeterHistory LoadOf(MeterHistory history, int days) => Of(history, days)?.Load ?? history;

    /// <summary>Turns a forecast of <see cref="Load"/> into one of import and export.</summary>
    /// <param name="starts">Of the forecast's hours, in Unix seconds.</param>
    public (Estimate[] Import, Estimate[] Export) Split(Estimate[] load, ReadOnlySpan<long> starts)
    {
        // Within an hour the flow may go both ways, which adds as much to import as to export.
        var bothWays = RecentQuantileByHour(
            hour => Math.Min(_metered.Kwh.Span[hour], _metered.ExportKwh.Span[hour]),
            0.5,
            days: 14
        );
        var hasExported = RecentQuantileByHour(hour => _metered.ExportKwh.Span[hour], 1);
        var neverImports = NeverImports;
        var limit = ExportLimit.Of(_metered.ExportKwh.Span);
        var import = new Estimate[load.Length];
        var export = new Estimate[load.Length];
        for (var lead = 0; lead < load.Length; lead++)
        {
            var hour = (int)((starts[lead] - _metered.Start) / UnixTime.Hour);
            var net = WithUnknownClouds(load[lead], hour).Less(OffsetAt(hour));
            var mayExport = hasExported[hour % 24] > 0 || net.Median < 0;
            var (taken, sent) = Split(net);
            import[lead] = neverImports ? default : taken.Shifted(bothWays[hour % 24]);
            export[lead] = mayExport ? Capped(sent.Shifted(bothWays[hour % 24]), limit) : default;
        }

        return (import, export);
    }

    /// <summary>What <see cref="Load"/> has beyond the net load in an hour: the panels' output, and other export.</summary>
    public (double GeneratedKwh, double OtherKwh) AddedBackAt(long start)
    {
        var hour = (int)((start - _metered.Start) / UnixTime.Hour);
        return (_generatedKwh[hour], _otherKwh[hour % 24]);
    }

    /// <summary>The parts of a distribution above and below zero. Their means differ by its own.</summary>
    private static (Estimate Import, Estimate Export) Split(Estimate net)
    {
        var exportMean = Math.Max(-net.Mean, Slices.Average(level => Math.Max(0, -net.Quantile(level))));
        var import = Estimate.Of(net.Mean + exportMean, level => Math.Max(0, net.Quantile(level)));
        var export = Estimate.FromInterval(
            exportMean,
            Math.Max(0, -net.Upper),
            Math.Max(0, -net.Median),
            Math.Max(0, -net.Lower)
        );
        return (import, export);
    }

    private static Estimate Capped(Estimate export, double? limit)
    {
        if (limit is not { } most || export.Quantile(Slices[^1]) <= most)
        {
            return export;
        }

        var curtailed = Slices.Average(level => Math.Max(0, export.Quantile(level) - most));
        return Estimate.Of(Math.Clamp(export.Mean - curtailed, 0, most), level =>
            Math.Min(most, export.Quantile(level))
        );
    }

    private double OffsetAt(int hour) => _generatedKwh[hour] + _otherKwh[hour % 24];

    private Estimate WithUnknownClouds(Estimate load, int hour) =>
        _isGuessed[hour] ? load.WithNoise(CloudDeviation * _generatedKwh[hour]) : load;

    /// <summary>For each hour of the day, counted from the history's start; at least 0.</summary>
    private double[] RecentQuantileByHour(Func<int, double> valueAt, double level, int days = RecentDays)
    {
        var first = Math.Max(0, _metered.Kwh.Length - (24 * days));
        var byHour = Enumerable.Range(first, _metered.Kwh.Length - first).ToLookup(hour => hour % 24, valueAt);
        double QuantileAt(int hour) =>
            double.MaxNumber(0, OrderStatistics.Quantile(byHour[hour].Where(double.IsFinite), level));

        return [.. Enumerable.Range(0, 24).Select(QuantileAt)];
    }
}
