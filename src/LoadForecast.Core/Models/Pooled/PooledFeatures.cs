using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Pooled;

/// <summary>
/// The inputs of <c>boosted</c> and <c>lstm</c> for one meter, as named by <see cref="Feature"/>. Loads are logs of kWh
/// over the meter's recent mean, less the hour's usual level, so that meters of any size look alike. NaN is unknown.
/// </summary>
internal sealed class PooledFeatures(LoadWindow window)
{
    public const int Count = Feature.DaytimeDampness + 1;

    /// <summary>The features before this one are loads.</summary>
    private const int Loads = Feature.Level;

    /// <summary>The level of an hour that was never read: that of a household's typical hour.</summary>
    private const float AssumedLevel = -0.3f;

    private readonly PastLoad _past = new(window);

    /// <summary>The loads, in kWh, of the row in hand. Those just before the origin hold for every lead.</summary>
    private readonly float[] _kwh = new float[Loads];
    private int _origin;
    private int _earliest;
    private bool _hideWeather;
    private float _recentTemperature;

    public LoadWindow Window => window;

    /// <summary>Moves to an origin; false where no hour of the four weeks before it was read.</summary>
    /// <param name="historyHours">Hides earlier hours, to train for new meters.</param>
    /// <param name="withoutWeather">Hides the weather, to train for its absence.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool MoveTo(int origin, int historyHours = int.MaxValue, bool withoutWeather = false)
    {
        _origin = origin;
        _earliest = Math.Max(0, origin - Math.Min(historyHours, SameHour.Days * 24));
        _hideWeather = withoutWeather;
        _past.MoveTo(origin, _earliest);

        var least = float.NaN;
        var most = float.NaN;
        var temperatureSum = 0f;
        var temperatures = 0;
        for (var i = Math.Max(_earliest, origin - 24); i < origin; i++)
        {
            least = float.MinNumber(least, (float)window.Kwh[i]);
            most = float.MaxNumber(most, (float)window.Kwh[i]);
            if (!double.IsNaN(window.TemperatureC[i]))
            {
                temperatureSum += (float)window.TemperatureC[i];
                temperatures++;
            }
        }

        _recentTemperature = temperatureSum / temperatures;
        _kwh[Feature.LastHour] = Load(_origin - 1);
        _kwh[Feature.SecondLastHour] = Load(_origin - 2);
        _kwh[Feature.ThirdLastHour] = Load(_origin - 3);
        _kwh[Feature.LastDayLeast] = least;
        _kwh[Feature.LastDayMost] = most;
        _kwh[Feature.LastSixHoursMean] = _past.Mean(6);
        _kwh[Feature.LastDayMean] = _past.Mean(24);
        _kwh[Feature.LastThreeDaysMean] = _past.Mean(72);
        _kwh[Feature.LastWeekMean] = _past.Mean(168);
        return _past.RecentHours > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Anchor Fill(int lead, Span<float> row)
    {
        var when = window.Hours[_origin + lead];
        var sameHour = _past.At(when.Hour);
        var analogues = sameHour.Like(when, lead);
        var effects = sameHour.Effects();
        GatherLoads(when, analogues);
        var level = WriteLoads(row);

        row[Feature.Level] = level;
        row[Feature.LastHourAboveUsual] = row[Feature.LastHour] - row[Feature.LastHourUsual];
        row[Feature.LastHourChange] = row[Feature.LastHour] - row[Feature.SecondLastHour];
        row[Feature.LastDayLevel] = row[Feature.LastDayMean] + level;
        row[Feature.LastWeekLevel] = row[Feature.LastWeekMean] + level;
        row[Feature.LastDayAboveWeek] = row[Feature.LastDayMean] - row[Feature.LastWeekMean];
        row[Feature.MeterSize] = MathF.Log(_past.Scale) / 2;
        row[Feature.ShareRead] = MathF.Log(_past.RecentHours / (28f * 24));
        row[Feature.WeekdayEffect] = 2 * effects.OfWeekday(when);
        row[Feature.DayKindEffect] = 2 * effects.OfKind(when);
        row[Feature.CarriedDeviation] = 2 * effects.Carried;
        row[Feature.Trend] = 2 * effects.Trend;
        row[Feature.Persistence] = effects.Persistence;
        row[Feature.LeadUpEffect] = analogues.Effect;
        row[Feature.LeadUpExpectation] = analogues.Expected - level;
        WriteTime(lead, when, row);
        WriteWeather(_origin + lead, effects, row);
        return new Anchor(_past.Scale, level, UsualMean());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteTime(int lead, LocalHour when, Span<float> row)
    {
        var (sine, cosine) = MathF.SinCos(when.Hour * MathF.PI / 12);
        row[Feature.InverseLead] = 1f / (1 + lead);
        row[Feature.LogLead] = MathF.Log(1 + lead) / 3;
        row[Feature.Hour] = (when.Hour - 12) / 12f;
        row[Feature.HourSine] = sine;
        row[Feature.HourCosine] = cosine;
        row[Feature.DayOff] = when.IsWorkingDay ? 0 : 1;
        row[Feature.Weekday] = when.IsHoliday ? 1.5f : (when.Weekday - 3) / 3f;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GatherLoads(LocalHour when, Analogues analogues)
    {
        var same = _past.At(when.Hour);
        var previous = _past.At((when.Hour + 23) % 24);
        var next = _past.At((when.Hour + 1) % 24);
        var (alikeMedian, alikeMean, weekdayMedian, weekdayMean, lastWeek) = same.On(when);
        _kwh[Feature.WeekMedian] = same.WeekMedian;
        _kwh[Feature.MonthMedian] = same.Median;
        _kwh[Feature.AlikeMedian] = alikeMedian;
        _kwh[Feature.Yesterday] = same.Yesterday;
        _kwh[Feature.DayBefore] = same.DayBefore;
        _kwh[Feature.LastWeek] = lastWeek;
        _kwh[Feature.WeekMean] = same.WeekMean;
        _kwh[Feature.WeekLeast] = same.WeekLeast;
        _kwh[Feature.WeekMost] = same.WeekMost;
        _kwh[Feature.MonthP10] = same.P10;
        _kwh[Feature.MonthP25] = same.P25;
        _kwh[Feature.MonthP75] = same.P75;
        _kwh[Feature.MonthP90] = same.P90;
        _kwh[Feature.MonthMean] = same.Mean;
        _kwh[Feature.AlikeMean] = alikeMean;
        _kwh[Feature.WeekdayMedian] = weekdayMedian;
        _kwh[Feature.WeekdayMean] = weekdayMean;
        _kwh[Feature.PreviousHourWeekMedian] = previous.WeekMedian;
        _kwh[Feature.PreviousHourMean] = previous.Mean;
        _kwh[Feature.PreviousHourYesterday] = previous.Yesterday;
        _kwh[Feature.NextHourWeekMedian] = next.WeekMedian;
        _kwh[Feature.NextHourMean] = next.Mean;
        _kwh[Feature.NextHourYesterday] = next.Yesterday;
        _kwh[Feature.LastHourUsual] = _past.At(window.Hours[_origin - 1].Hour).Median;
        _kwh[Feature.AnalogueLower] = analogues.Lower;
        _kwh[Feature.AnalogueMedian] = analogues.Median;
        _kwh[Feature.AnalogueUpper] = analogues.Upper;
        _kwh[Feature.AnalogueMean] = analogues.Mean;
    }

    /// <returns>The hour's usual level, which has been taken off every load.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float WriteLoads(Span<float> row)
    {
        var logs = row[..Loads];
        var inverseScale = 1 / _past.Scale;
        for (var i = 0; i < Loads; i++)
        {
            // A vector log falls back to a slow path on NaN, so unknown loads pass through it as 1.
            logs[i] = float.IsNaN(_kwh[i]) ? 1 : (_kwh[i] * inverseScale) + Anchor.Floor;
        }

        TensorPrimitives.Log(logs, logs);
        var level = UsualLevel(logs);
        for (var i = 0; i < Loads; i++)
        {
            logs[i] = float.IsNaN(_kwh[i]) ? float.NaN : logs[i] - level;
        }

        return level;
    }

    /// <summary>A weighted mean of the logs of four medians of the hour.</summary>
    private float UsualLevel(ReadOnlySpan<float> logs)
    {
        if (float.IsNaN(_kwh[Feature.MonthMedian]))
        {
            return AssumedLevel;
        }

        var alike = logs[float.IsNaN(_kwh[Feature.AlikeMedian]) ? Feature.MonthMedian : Feature.AlikeMedian];
        return (logs[Feature.WeekMedian] + logs[Feature.MonthMedian] + alike + (2 * logs[Feature.AnalogueMedian])) / 5;
    }

    /// <summary>A weighted mean of four means of the hour, over the meter's scale.</summary>
    private float UsualMean()
    {
        if (float.IsNaN(_kwh[Feature.MonthMean]))
        {
            return 1;
        }

        var alike = _kwh[float.IsNaN(_kwh[Feature.AlikeMean]) ? Feature.MonthMean : Feature.AlikeMean];
        var sum = _kwh[Feature.WeekMean] + _kwh[Feature.MonthMean] + alike + (2 * _kwh[Feature.AnalogueMean]);
        return sum * (1 / _past.Scale) / 5;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteWeather(int target, HourEffects effects, Span<float> row)
    {
        var temperature = _hideWeather ? float.NaN : (float)window.TemperatureC[target];
        row[Feature.Temperature] = (temperature - 12) / 10;
        row[Feature.TemperatureAnomaly] = (temperature - effects.Temperature) / 5;
        row[Feature.DayTemperatureChange] = _hideWeather
            ? float.NaN
            : (DayTemperature(target) - _recentTemperature) / 5;
        row[Feature.TemperatureEffect] = 3 * effects.OfTemperature(temperature);

        // Damp air by day stands in for cloud, which turns lights on as an earlier dusk does.
        var darkness = window.Darkness[target];
        var dampness = _hideWeather ? float.NaN : ((float)window[SeriesNames.Humidity][target] - effects.Humidity) / 15;
        row[Feature.Darkness] = darkness - 0.5f;
        row[Feature.DarknessAnomaly] = 8 * (darkness - effects.Darkness);
        row[Feature.Dampness] = dampness;
        row[Feature.DaytimeDampness] = dampness * (1 - darkness);
    }

    private float Load(int hour) => hour < _earliest ? float.NaN : (float)window.Kwh[hour];

    /// <summary>The mean temperature of the day that ends at an hour, from four readings.</summary>
    private float DayTemperature(int hour)
    {
        if (hour < 18)
        {
            return float.NaN;
        }

        var celsius = window.TemperatureC;
        return (float)(celsius[hour] + celsius[hour - 6] + celsius[hour - 12] + celsius[hour - 18]) / 4;
    }
}
