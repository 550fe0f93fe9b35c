using System.Runtime.CompilerServices;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Numerics.ShortSeries;

namespace LoadForecast.Core.Models.Pooled;

/// <summary>
/// How one meter's load in the five hours around a local hour answers to the calendar, the temperature and the days
/// before. A single hour is too noisy to tell. Effects are shares of the mean load, drawn towards 0 while days are few;
/// NaN is "not known".
/// </summary>
internal sealed class HourEffects
{
    private const int WorkingDays = 7;
    private const int OtherDays = 8;

    /// <summary>Sums and counts: by weekday, and then for working and for other days.</summary>
    private readonly (float Sum, float Days)[] _kinds = new (float, float)[9];
    private Moments _weather;
    private float _mean;
    private float _floor;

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
        Span<float> loads = stackalloc float[Capacity];
        Span<float> temperatures = stackalloc float[Capacity];
        Span<float> weatherWeights = stackalloc float[Capacity];
        var hours = past.Window.Hours;
        var temperatureC = past.Window.TemperatureC;
        past.Means(5, places, shift: 3, loads);
        Array.Clear(_kinds);
        var weightedLoad = 0f;
        var totalWeight = 0f;
        var weight = 1f;
        var temperatureSum = 0f;
        var temperatureDays = 0;
        for (var i = 0; i < places.Length; i++, weight *= 0.96f)
        {
            var load = loads[i];
            var day = hours[places[i]];
            Tally(ref _kinds[day.Weekday], load);
            Tally(ref _kinds[KindOf(day)], load);
            weightedLoad += weight * load;
            totalWeight += weight;

            var temperature = (float)temperatureC[places[i]];
            if (float.IsNaN(temperature))
            {
                continue;
            }

            temperatures[i] = temperature;
            weatherWeights[i] = weight;
            if (i < 14)
            {
                temperatureSum += temperature;
                temperatureDays++;
            }
        }

        _mean = (_kinds[WorkingDays].Sum + _kinds[OtherDays].Sum) / places.Length;
        _floor = past.Scale * Anchor.Floor;
        Temperature = temperatureSum / temperatureDays;
        _weather = MomentsOf(temperatures, loads, weatherWeights);
        FollowDeviations(loads[..places.Length], weightedLoad / totalWeight);
        GatherSky(past.Window, places[..Math.Min(21, places.Length)]);
    }

    public float OfWeekday(LocalHour when) => Effect(_kinds[when.Weekday]);

    public float OfKind(LocalHour when) => Effect(_kinds[KindOf(when)]);

    public float OfTemperature(float temperature) =>
        _weather.Products / (_weather.Squares + 60) * (temperature - _weather.MeanX) / (_weather.MeanY + _floor);

    private static int KindOf(LocalHour day) => day.IsWorkingDay ? WorkingDays : OtherDays;

    private static void Tally(ref (float Sum, float Days) kind, float load) => kind = (kind.Sum + load, kind.Days + 1);

    private float Effect((float Sum, float Days) kind) =>
        (kind.Sum - (kind.Days * _mean)) / (kind.Days + 2) / (_mean + _floor);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GatherSky(LoadWindow window, ReadOnlySpan<int> places)
    {
        var darkness = window.Darkness;
        var humidityPct = window[SeriesNames.Humidity];
        float dark = 0;
        float damp = 0;
        float dampDays = 0;
        foreach (var place in places)
        {
            dark += darkness[place];
            if (!double.IsNaN(humidityPct[place]))
            {
                damp += (float)humidityPct[place];
                dampDays++;
            }
        }

        Darkness = dark / places.Length;
        Humidity = damp / dampDays;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FollowDeviations(Span<float> loads, float usual)
    {
        float squares = 0;
        float products = 0;
        float sum = 0;
        float total = 0;
        float age = 1;
        for (var i = 0; i < loads.Length; i++, age *= 0.7f)
        {
            var deviation = loads[i] = 2 * (loads[i] - usual) / (loads[i] + usual + _floor);
            sum = sum + (age * deviation);
            total = total + age;
            if (i > 0)
            {
                squares += deviation * deviation;
                products += deviation * loads[i - 1];
            }
        }

        Persistence = products / (squares + 0.1f);
        Carried = loads.IsEmpty ? float.NaN : Persistence * loads[0];
        Trend = sum / total;
    }
}
