using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LoadForecast.Core.Series;

/// <summary>
/// What a model sees: a copy of the ordinary load before an origin, and the calendar and weather until a week after it.
/// All arrays share one index; <see cref="Length"/> is the index of the first forecast hour. For one thread at a time.
/// </summary>
internal sealed class LoadWindow
{
    /// <summary>The longest forecast, in hours.</summary>
    public const int Horizon = 168;

    private const int OutlierRank = 6;
    private const double OutlierFactor = 10;
    private const double LargestKwh = 1e9;

    private ConcurrentDictionary<string, double[]> _series = new(concurrencyLevel: 1, capacity: 3);

    private double[]? _temperatureC;

    public LoadWindow(MeterHistory history, int days, int hoursAhead = Horizon)
    {
        History = history;
        var recent = history.Since(history.Origin - ((long)days * UnixTime.Day));
        var unread = recent.Kwh.Span.IndexOfAnyExcept(double.NaN);
        recent = recent.Since(unread < 0 ? recent.Origin : recent.Start + ((long)unread * UnixTime.Hour));
        Kwh = recent.Kwh.ToArray();
        Hours = history.Calendar.Hours(recent.Start, Kwh.Length + (history.WeekdaysOnly ? 2 * hoursAhead : hoursAhead));
        Times = new long[Hours.Length];
        for (var i = 0; i < Times.Length; i++)
        {
            Times[i] = recent.Start + ((long)i * UnixTime.Hour);
        }

        Outliers = MaskOutliers(Kwh);
        Kwh = WithoutEvents(Kwh, recent);
        if (history.Meter.IsHead && !history.WeekdaysOnly)
        {
            HeadFaults = Series.HeadFaults.In(Kwh, recent.ExportKwh, Hours);
            Array.ForEach(HeadFaults, fault => Kwh.AsSpan(fault.First..fault.End).Fill(double.NaN));
        }

        if (history.WeekdaysOnly)
        {
            Kwh = Weekdays(Kwh);
            Times = Weekdays(Times);
            Hours = Weekdays(Hours);
        }

        MarkClosedHours();
        Observed = CountObserved(0, Length);
    }

    public MeterHistory History { get; private set; }

    /// <summary>NaN where an hour is missing, an outlier, a head meter's fault, or in or beside an event.</summary>
    public double[] Kwh { get; private set; }

    /// <summary>Each hour's start, in Unix seconds.</summary>
    public long[] Times { get; }

    public LocalHour[] Hours { get; }

    public int Length => Kwh.Length;

    /// <summary>The number of hours that are not NaN.</summary>
    public int Observed { get; private set; }

    /// <summary>The number of hours left out for being over ten times the sixth largest.</summary>
    public int Outliers { get; }

    /// <summary>The drop-outs and unlisted transfers that were left out. Only a head meter has any.</summary>
    public HeadFault[] HeadFaults { get; } = [];

    /// <summary>The hours from one hour to the same a week later, which are fewer without weekends.</summary>
    public int WeekHours => 24 * (History.WeekdaysOnly ? 5 : 7);

    /// <summary>The series that most models read in their inner loops.</summary>
    public double[] TemperatureC => _temperatureC ??= this[SeriesNames.Temperature];

    /// <summary>A named series at each of the <see cref="Times"/>; NaN where it is not known.</summary>
    public double[] this[string name] =>
        _series.GetOrAdd(name, static (name, window) => window.History.Weather[name].At(window.Times), this);

    /// <summary>From 0 by day to 1 at night; NaN where the meter's zone is no place.</summary>
    public float[] Darkness =>
        field ??= History.Calendar.Daylight is { } daylight
            ? Array.ConvertAll(Times, daylight.Darkness)
            : Array.ConvertAll(Times, _ => float.NaN);

    /// <summary>The same hours with other values, which must be NaN where these are.</summary>
    public LoadWindow WithLoad(double[] kwh)
    {
        var copy = (LoadWindow)MemberwiseClone();
        copy.Kwh = kwh;
        return copy;
    }

    /// <summary>The same hours and load under other weather.</summary>
    public LoadWindow WithWeather(GroupWeather weather)
    {
        // The darkness is worked out first, so that every copy shares it.
        _ = Darkness;
        var copy = (LoadWindow)MemberwiseClone();
        copy.History = History with { Weather = weather };
        copy._series = new(concurrencyLevel: 1, capacity: 3);
        copy._temperatureC = null;
        return copy;
    }

    /// <summary>The same hours, with those in some ranges taken as missing.</summary>
    public LoadWindow Without(params IEnumerable<Range> ranges)
    {
        var copy = WithLoad([.. Kwh]);
        foreach (var range in ranges)
        {
            copy.Kwh.AsSpan(range).Fill(double.NaN);
        }

        copy.Observed = copy.CountObserved(0, Length);
        return copy;
    }

    /// <summary>Whether the ordinary load of an hour is known.</summary>
    public bool IsRead(int hour) => !double.IsNaN(Kwh[hour]);

    /// <summary>The mean temperature in a range of hours; NaN where there is no weather.</summary>
    public double MeanTemperature(Range hours) =>
        TemperatureC[hours].Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();

    /// <summary>
    /// The number of observed hours from <paramref name="from"/> up to, but without, <paramref name="to"/>.
    /// </summary>
    public int CountObserved(int from, int to)
    {
        var first = Math.Max(0, from);
        return to > first ? CountNumbers(Kwh.AsSpan(first..to)) : 0;
    }

    /// <summary>The mean of the observed hours in a range; NaN where there are none.</summary>
    public double Mean(int from, int to)
    {
        double sum = 0;
        double count = 0;
        for (var i = Math.Max(0, from); i < to; i++)
        {
            if (!double.IsNaN(Kwh[i]))
            {
                sum = sum + Kwh[i];
                count = count + 1;
            }
        }

        return sum / count;
    }

    /// <summary>The last index before <paramref name="end"/> at a local hour; negative where there is none.</summary>
    public int LastAtHour(int end, int hour)
    {
        var i = end - 1;
        while (i >= 0 && Hours[i].Hour != hour)
        {
            // Stepping short of the hour, and then by one, keeps to it across a change of the clock.
            var behind = (Hours[i].Hour - hour + 24) % 24;
            i -= behind > 2 ? behind - 1 : 1;
        }

        return i;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int CountNumbers(ReadOnlySpan<double> values)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        var unknown = Vector<long>.Zero;
        foreach (var vector in vectors)
        {
            unknown -= Vector.AsVectorInt64(Vector.IsNaN(vector));
        }

        var count = values.Length - (int)Vector.Sum(unknown);
        foreach (var value in values[(vectors.Length * Vector<double>.Count)..])
        {
            count -= double.IsNaN(value) ? 1 : 0;
        }

        return count;
    }

    private static int MaskOutliers(double[] kwh)
    {
        Span<double> largest = stackalloc double[OutlierRank];
        foreach (var value in kwh)
        {
            if (value > largest[0])
            {
                largest[0] = value;
                largest.Sort();
            }
        }

        var limit = largest[0] > 0 && kwh.Length >= 24 ? Math.Min(OutlierFactor * largest[0], LargestKwh) : LargestKwh;
        var count = 0;
        for (var i = 0; largest[^1] > limit && i < kwh.Length; i++)
        {
            if (kwh[i] > limit)
            {
                kwh[i] = double.NaN;
                count = count + 1;
            }
        }

        return count;
    }

    private static double[] WithoutEvents(double[] kwh, MeterHistory recent)
    {
        var ordinary = recent.Events.Length + recent.Switched.Length == 0 ? kwh : [.. kwh];
        var margin = recent.EventMargin;
        var spans = recent
            .Events.Select(called => (Start: called.Start - margin, End: called.End + margin))
            .Concat(recent.Switched);
        foreach (var (start, end) in spans.Where(span => span.Start < recent.Origin && recent.Start < span.End))
        {
            var from = (int)((Math.Max(start, recent.Start) - recent.Start) / UnixTime.Hour);
            var to = (int)((Math.Min(end, recent.Origin) - recent.Start + UnixTime.Hour - 1) / UnixTime.Hour);
            ordinary.AsSpan(from..to).Fill(double.NaN);
        }

        // A meter that was read during events alone is better forecast from them than from nothing.
        return Array.Exists(ordinary, double.IsFinite) ? ordinary : kwh;
    }

    /// <summary>A weekday on which the premises are closed counts as a Sunday, which every model has seen.</summary>
    private void MarkClosedHours()
    {
        if (Array.Find(History.Inputs, input => input.Name == Inputs.Closed) is not { } closed)
        {
            return;
        }

        for (var i = 0; i < Hours.Length; i++)
        {
            if (!Hours[i].IsWeekend && closed.InHour(Times[i]) >= 0.5)
            {
                Hours[i] = Hours[i] with { Weekday = LocalHour.Sunday, IsHoliday = false };
            }
        }
    }

    private T[] Weekdays<T>(T[] values) => [.. values.Where((_, i) => !Hours[i].IsWeekend)];
}
