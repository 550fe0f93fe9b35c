using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Pooled;

/// <summary>What turns a pooled model's outputs into kWh, and kWh into its targets.</summary>
/// <param name="Scale">The meter's recent mean, in kWh.</param>
/// <param name="Level">The usual log of the hour's scaled load.</param>
/// <param name="Mean">The usual mean of the hour's scaled load.</param>
internal readonly record struct Anchor(double Scale, float Level, float Mean)
{
    /// <summary>Added to scaled load before its log is taken.</summary>
    public const float Floor = 0.05f;

    public float QuantileTarget(double kwh) => MathF.Log((float)(kwh / Scale) + Floor) - Level;

    /// <summary>Held to a range, so that a home that was empty for weeks does not outweigh all others.</summary>
    public float MeanTarget(double kwh) => Math.Clamp((float)(kwh / Scale) - Mean, -12, 12);

    public Estimate ToKwh(float mean, float p10, float p50, float p90) =>
        new Estimate(Scale * (Mean + mean), Quantile(p10), Quantile(p50), Quantile(p90)).Ordered();

    private double Quantile(float output) => Scale * (Math.Exp(Math.Min(output + Level, 12)) - Floor);
}

/// <summary>
/// The inputs of <c>boosted</c> and <c>lstm</c> for one meter. Loads are logs of kWh over the meter's recent mean, less the hour's
/// usual level, so that meters of any size look alike. NaN is "not known". Their order is part of the stored format.
/// </summary>
internal sealed class PooledFeatures(LoadWindow window)
{
    public const int Count = 67;

    private const int Loads = 37;

    private readonly PastLoad past = new(window);
    private readonly float[] recent = new float[9];
    private int origin;
    private int earliest;
    private bool hideWeather;
    private float recentTemperature;

    public LoadWindow Window => window;

    /// <summary>Moves to an origin; false where no hour of the four weeks before it was read.</summary>
    /// <param name="historyHours">Hides earlier hours, to train for new meters.</param>
    /// <param name="withoutWeather">Hides the weather, to train for its absence.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool MoveTo(int newOrigin, int historyHours = int.MaxValue, bool withoutWeather = false)
    {
        (origin, earliest, hideWeather) = (
            newOrigin,
            Math.Max(0, newOrigin - Math.Min(historyHours, SameHour.Days * 24)),
            withoutWeather
        );
        past.MoveTo(origin, earliest);
        float least = float.NaN,
            most = float.NaN,
            temperature = 0,
            temperatures = 0;
        for (var i = Math.Max(earliest, origin - 24); i < origin; i++)
        {
            (least, most) = (float.MinNumber(least, (float)window.Kwh[i]), float.MaxNumber(most, (float)window.Kwh[i]));
            (temperature, temperatures) = double.IsNaN(window.TemperatureC[i])
                ? (temperature, temperatures)
                : (temperature + (float)window.TemperatureC[i], temperatures + 1);
        }

        recentTemperature = temperature / temperatures;
        (recent[0], recent[1], recent[2], recent[3], recent[4]) = (
            Load(origin - 1),
            Load(origin - 2),
            Load(origin - 3),
            least,
            most
        );
        (recent[5], recent[6], recent[7], recent[8]) = (past.Mean(6), past.Mean(24), past.Mean(72), past.Mean(168));
        return past.RecentHours > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Anchor Fill(int lead, Span<float> row)
    {
        var target = origin + lead;
        var when = window.Hours[target];
        var (same, before, after) = (past.At(when.Hour), past.At((when.Hour + 23) % 24), past.At((when.Hour + 1) % 24));
        var last = past.At(window.Hours[origin - 1].Hour);
        var (alikeMedian, alikeMean, weekdayMedian, weekdayMean, lastWeek) = same.On(when);
        var (like, habits) = (same.Like(when, lead), same.Habits());
        ReadOnlySpan<float> loads =
        [
            same.WeekMedian,
            same.Median,
            alikeMedian,
            same.Yesterday,
            same.DayBefore,
            lastWeek,
            same.WeekMean,
            same.WeekLeast,
            same.WeekMost,
            same.P10,
            same.P25,
            same.P75,
            same.P90,
            same.Mean,
            alikeMean,
            weekdayMedian,
            weekdayMean,
            before.WeekMedian,
            before.Mean,
            before.Yesterday,
            after.WeekMedian,
            after.Mean,
            after.Yesterday,
            last.Median,
            recent[0],
            recent[1],
            recent[2],
            recent[3],
            recent[4],
            recent[5],
            recent[6],
            recent[7],
            recent[8],
            like.Lower,
            like.Median,
            like.Upper,
            like.Mean,
        ];
        var logs = row[..Loads];
        var inverse = 1 / past.Scale;
        for (var i = 0; i < Loads; i++)
        {
            // A vector log falls back to a slow path on NaN, so unknown loads pass through it as 1.
            logs[i] = float.IsNaN(loads[i]) ? 1 : (loads[i] * inverse) + Anchor.Floor;
        }

        TensorPrimitives.Log(logs, logs);
        var level = float.IsNaN(same.Median)
            ? -0.3f
            : (logs[0] + logs[1] + (float.IsNaN(alikeMedian) ? logs[1] : logs[2]) + (2 * logs[34])) / 5;
        for (var i = 0; i < Loads; i++)
        {
            logs[i] = float.IsNaN(loads[i]) ? float.NaN : logs[i] - level;
        }

        var temperature = hideWeather ? float.NaN : (float)window.TemperatureC[target];

        // Damp air by day stands in for cloud, which turns lights on as an earlier dusk does.
        var (darkness, dampness) = (
            window.Darkness[target],
            hideWeather ? float.NaN : ((float)window.HumidityPct[target] - habits.Humidity) / 15
        );
        var (sine, cosine) = MathF.SinCos(when.Hour * MathF.PI / 12);
        ReadOnlySpan<float> others =
        [
            level,
            logs[24] - logs[23],
            logs[24] - logs[25],
            logs[30] + level,
            logs[32] + level,
            logs[30] - logs[32],
            MathF.Log(past.Scale) / 2,
            MathF.Log(past.RecentHours / (28f * 24)),
            1f / (1 + lead),
            MathF.Log(1 + lead) / 3,
            (when.Hour - 12) / 12f,
            sine,
            cosine,
            when.IsWorkingDay ? 0 : 1,
            when.IsHoliday ? 1.5f : (when.Weekday - 3) / 3f,
            (temperature - 12) / 10,
            (temperature - habits.Temperature) / 5,
            hideWeather ? float.NaN : (DayTemperature(target) - recentTemperature) / 5,
            2 * habits.OfWeekday(when),
            2 * habits.OfKind(when),
            3 * habits.OfTemperature(temperature),
            2 * habits.Carried,
            2 * habits.Trend,
            habits.Persistence,
            like.Effect,
            like.Expected - level,
            darkness - 0.5f,
            8 * (darkness - habits.Darkness),
            dampness,
            dampness * (1 - darkness),
        ];
        others.CopyTo(row[Loads..Count]);
        var mean = float.IsNaN(same.Mean)
            ? 1
            : (same.WeekMean + same.Mean + (float.IsNaN(alikeMean) ? same.Mean : alikeMean) + (2 * like.Mean))
                * inverse
                / 5;
        return new Anchor(past.Scale, level, mean);
    }

    private float Load(int index) => index < earliest ? float.NaN : (float)window.Kwh[index];

    /// <summary>The mean temperature of the day that ends at an hour, from four readings.</summary>
    private float DayTemperature(int target) =>
        target < 18
            ? float.NaN
            : (float)(
                window.TemperatureC[target]
                + window.TemperatureC[target - 6]
                + window.TemperatureC[target - 12]
                + window.TemperatureC[target - 18]
            ) / 4;
}
