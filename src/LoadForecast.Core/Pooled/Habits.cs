using System.Runtime.CompilerServices;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Numerics.ShortSeries;

namespace LoadForecast.Core.Pooled;

/// <summary>
/// How one meter's load in the five hours around a local hour answers to the calendar, the temperature and the days before.
/// A single hour is too noisy to tell. Effects are shares of the mean load, drawn towards 0 while days are few; NaN is "not known".
/// </summary>
internal sealed class Habits
{
    /// <summary>Sums and counts: by weekday, and then for working and for other days.</summary>
    private readonly (float Sum, float Days)[] kinds = new (float, float)[9];
    private Moments weather;
    private float mean;
    private float floor;

    /// <summary>The correlation of one day's deviation with the next day's.</summary>
    public float Persistence { get; private set; }

    /// <summary>The last day's deviation, as far as it tends to persist.</summary>
    public float Carried { get; private set; }

    /// <summary>The mean deviation of the last few days.</summary>
    public float Trend { get; private set; }

    /// <summary>The mean temperature at this hour over the last 14 days.</summary>
    public float Temperature { get; private set; }

    /// <summary>The mean darkness at this hour over the last 21 days.</summary>
    public float Darkness { get; private set; }

    /// <summary>The mean humidity at this hour over the last 21 days.</summary>
    public float Humidity { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(PastLoad past, ReadOnlySpan<int> places)
    {
        Span<float> loads = stackalloc float[Capacity],
            temperatures = stackalloc float[Capacity],
            ages = stackalloc float[Capacity];
        var (hours, temperatureC) = (past.Window.Hours, past.Window.TemperatureC);
        Array.Clear(kinds);
        float sum = 0,
            total = 0,
            age = 1,
            warmth = 0,
            warmDays = 0;
        for (var i = 0; i < places.Length; i++, age *= 0.96f)
        {
            var (load, day) = (loads[i] = past.Mean(5, places[i] + 3), hours[places[i]]);
            ref var weekday = ref kinds[day.Weekday];
            ref var kind = ref kinds[day.IsWorkingDay ? 7 : 8];
            (weekday, kind) = ((weekday.Sum + load, weekday.Days + 1), (kind.Sum + load, kind.Days + 1));
            (sum, total) = (sum + (age * load), total + age);
            if ((float)temperatureC[places[i]] is var temperature && !float.IsNaN(temperature))
            {
                (temperatures[i], ages[i]) = (temperature, age);
                (warmth, warmDays) = i < 14 ? (warmth + temperature, warmDays + 1) : (warmth, warmDays);
            }
        }

        (mean, floor, Temperature) = (
            (kinds[7].Sum + kinds[8].Sum) / places.Length,
            past.Scale * Anchor.Floor,
            warmth / warmDays
        );
        weather = MomentsOf(temperatures, loads, ages);
        FollowDeviations(loads[..places.Length], sum / total);
        GatherSky(past.Window, places[..Math.Min(21, places.Length)]);
    }

    public float OfWeekday(LocalHour when) => Effect(kinds[when.Weekday]);

    public float OfKind(LocalHour when) => Effect(kinds[when.IsWorkingDay ? 7 : 8]);

    public float OfTemperature(float temperature) =>
        weather.Products / (weather.Squares + 60) * (temperature - weather.MeanX) / (weather.MeanY + floor);

    private float Effect((float Sum, float Days) kind) =>
        (kind.Sum - (kind.Days * mean)) / (kind.Days + 2) / (mean + floor);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GatherSky(LoadWindow window, ReadOnlySpan<int> places)
    {
        var (darkness, humidityPct) = (window.Darkness, window.HumidityPct);
        float dark = 0,
            damp = 0,
            dampDays = 0;
        foreach (var place in places)
        {
            dark += darkness[place];
            (damp, dampDays) = double.IsNaN(humidityPct[place])
                ? (damp, dampDays)
                : (damp + (float)humidityPct[place], dampDays + 1);
        }

        (Darkness, Humidity) = (dark / places.Length, damp / dampDays);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FollowDeviations(Span<float> loads, float usual)
    {
        float squares = 0,
            products = 0,
            sum = 0,
            total = 0,
            age = 1;
        for (var i = 0; i < loads.Length; i++, age *= 0.7f)
        {
            var deviation = loads[i] = 2 * (loads[i] - usual) / (loads[i] + usual + floor);
            (sum, total) = (sum + (age * deviation), total + age);
            (squares, products) =
                i > 0 ? (squares + (deviation * deviation), products + (deviation * loads[i - 1])) : (0, 0);
        }

        Persistence = products / (squares + 0.1f);
        (Carried, Trend) = (loads.IsEmpty ? float.NaN : Persistence * loads[0], sum / total);
    }
}
