using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.LongTerm;

/// <summary>
/// The weather of the whole years before an origin. Each of its <see cref="Paths"/> replays them in the months ahead,
/// from another year on and shifted by some days. Of the temperature only the anomaly is shifted, so that a shift moves
/// no season. It reads no weather after the origin.
/// </summary>
internal sealed class WeatherYears
{
    public const int Paths = 100;
    public const int MostYears = 15;

    /// <summary>Where weather is fetched, so many are asked for.</summary>
    public const int FetchedYears = 10;

    /// <summary>Fewer years do not show how one winter differs from another, so the paths get random spells.</summary>
    public const int EnoughYears = 5;

    private const int MostShiftDays = 15;
    private const double SpellCelsius = 2.5;
    private const double SpellHours = 14 * 24;

    /// <summary>The normal was fitted to the same years, and a new year's anomalies are larger.</summary>
    private const double Widening = 1.06;

    // A warm or cold season tends to go on: this share of the last two months' anomaly does.
    private const double PersistingShare = 0.35;
    private const int LastMonthsHours = 60 * 24;

    // What a path takes over from the last day, and from the last months, fades by the factor e in so many hours.
    private const double LastDayFadeHours = 48;
    private const double LastMonthsFadeHours = 30 * 24;

    /// <summary>20 January, about which the seasons are nearly symmetrical in either hemisphere.</summary>
    private const double MidSeasonDay = 19;

    private readonly GroupWeather _known;
    private readonly long[] _times;
    private readonly double[] _normal;
    private readonly double[] _anomalies;
    private readonly Dictionary<string, double[]> _others = [];

    /// <param name="known">Cut at the origin.</param>
    public WeatherYears(GroupWeather known, long origin)
    {
        var longest = HoursBefore(origin, MostYears);
        var celsius = known[SeriesNames.Temperature].At(longest);
        var first = Array.FindIndex(celsius, double.IsFinite);
        var spanYears = first < 0 ? 0 : (celsius.Length - first + (14 * 24)) / (24 * Months.DaysInYear);

        Years = (int)spanYears;
        HasTemperature = first >= 0;
        _known = known;
        _times = HoursBefore(origin, Math.Max(1, Years));

        var filled = WithGapsFilled(celsius[^_times.Length..]);
        _normal = ClimateNormal.Of(filled, Math.Max(1, Years));
        _anomalies = [.. filled.Zip(_normal, (read, normal) => read - normal)];
    }

    /// <summary>The whole years that have a temperature.</summary>
    public int Years { get; }

    public bool HasTemperature { get; }

    /// <summary>In °C, for the hours from the origin on; NaN without any weather.</summary>
    public double[] CelsiusOn(int path, int hours)
    {
        double WarmerThanPath(int lastHours) =>
            _anomalies[^lastHours..].Average() - Replayed(_anomalies, path, -lastHours, lastHours).Average();

        var anomalies = Replayed(_anomalies, path, firstHour: 0, hours);
        var ofLastMonths = PersistingShare * WarmerThanPath(LastMonthsHours);
        var ofLastDay = WarmerThanPath(24) - ofLastMonths;
        var spellSize = SpellCelsius * Math.Sqrt(Math.Max(0, 1 - ((double)Years / EnoughYears)));
        var kept = Math.Exp(-1 / SpellHours);
        var random = new SeededRandom(path);
        var spell = 0.0;
        var celsius = new double[hours];
        for (var hour = 0; hour < hours; hour++)
        {
            var anomaly = (Widening * anomalies[hour]) + ofLastDay + ofLastMonths + spell;
            celsius[hour] = _normal[hour % _normal.Length] + anomaly;
            ofLastDay *= 1 - (1 / LastDayFadeHours);
            ofLastMonths *= 1 - (1 / LastMonthsFadeHours);
            spell =
                spellSize == 0 ? 0 : (kept * spell) + (spellSize * Math.Sqrt(1 - (kept * kept)) * random.NextNormal());
        }

        return celsius;
    }

    /// <summary>Any other series, for the hours from the origin on; NaN where it was not known.</summary>
    public double[] On(int path, string name, int hours)
    {
        if (!_others.TryGetValue(name, out var years))
        {
            _others[name] = years = PastOf(name, _times);
        }

        return Replayed(years, path, firstHour: 0, hours);
    }

    /// <summary>A window's own past weather, followed by a path's.</summary>
    /// <param name="celsius">The path's, for the window's hours ahead.</param>
    public LoadWindow Follow(LoadWindow window, int path, double[] celsius)
    {
        WeatherSeries SeriesOf(string name)
        {
            var ahead = name == SeriesNames.Temperature ? celsius : On(path, name, celsius.Length);
            return WeatherSeries.Of(window.Times, [.. PastOf(name, window.Times[..window.Length]), .. ahead]);
        }

        return window.WithWeather(new GroupWeather(SeriesOf) { Place = _known.Place });
    }

    private static int HoursIn(int years) => 24 * (int)Math.Round(years * Months.DaysInYear);

    private static long[] HoursBefore(long origin, int years) =>
        [.. Enumerable.Range(-HoursIn(years), HoursIn(years)).Select(hour => origin + ((long)hour * UnixTime.Hour))];

    private static int Wrapped(int hour, int length) => ((hour % length) + length) % length;

    private double[] PastOf(string name, long[] times) =>
        name == SeriesNames.Irradiance ? Array.ConvertAll(times, _known[name].MeanInHour) : _known[name].At(times);

    /// <summary>The years form a ring, since their end and their start are the same time of year.</summary>
    private double[] Replayed(double[] years, int path, int firstHour, int hours)
    {
        // The paths take the years in turn, and their shifts are evenly spread from the earliest to the latest.
        var year = path % Math.Max(1, Years);
        var shiftDays = (int)Math.Round(double.Lerp(-MostShiftDays, MostShiftDays, (path + 0.5) / Paths));
        var start = Wrapped(HoursIn(year) + (24 * shiftDays) + firstHour, years.Length);
        var values = new double[hours];
        for (var hour = 0; hour < hours; hour++)
        {
            values[hour] = years[(start + hour) % years.Length];
        }

        return values;
    }

    /// <summary>
    /// An hour without a temperature takes that of another year, else of its mirror date in the other half of the
    /// year, else of the nearest day.
    /// </summary>
    private double[] WithGapsFilled(double[] given)
    {
        double[] filled = [.. given];
        for (var hour = 0; HasTemperature && hour < given.Length; hour++)
        {
            if (double.IsNaN(given[hour]))
            {
                var standIns = StandInsFor(hour).Select(other => given[Wrapped(other, given.Length)]);
                filled[hour] = standIns.FirstOrDefault(double.IsFinite, double.NaN);
            }
        }

        return filled;
    }

    private IEnumerable<int> StandInsFor(int hour)
    {
        for (var year = 1; year < Years; year++)
        {
            yield return hour + HoursIn(year);
        }

        var daysPastMiddle = Math.IEEERemainder((_times[hour] / UnixTime.Day) - MidSeasonDay, Months.DaysInYear);
        var mirror = hour - (24 * (int)Math.Round(2 * daysPastMiddle));
        for (var days = 0; days < Months.DaysInYear / 2; days++)
        {
            yield return mirror + (24 * days);
            yield return mirror - (24 * days);
            yield return hour + (24 * days);
            yield return hour - (24 * days);
        }
    }
}
