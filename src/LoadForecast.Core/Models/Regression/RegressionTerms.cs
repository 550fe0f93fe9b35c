using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Regression;

/// <summary>Which terms a <see cref="SeasonalRegression"/> has. Their order is part of the stored format.</summary>
/// <param name="HasSeasons">The history was long enough to tell the time of year from a trend.</param>
/// <param name="Knots">Of the <see cref="WeatherTerms"/>, in °C; null where there was too little weather.</param>
/// <param name="HasSun">The weather had enough irradiance for <see cref="SunTerms"/>.</param>
/// <param name="HasMainSlopes">See <see cref="WeatherTerms.WriteMainSlopes"/>.</param>
internal sealed record TermChoice(bool HasSeasons, float[][]? Knots, bool HasSun = false, bool HasMainSlopes = false);

/// <summary>The terms of each hour of a window, past and future.</summary>
internal sealed class RegressionTerms
{
    public const int MostTerms = 160;

    private const int FewestHoursOfWeather = 21 * 24;

    private readonly LoadWindow _window;
    private readonly CalendarTerms _calendar;
    private readonly WeatherTerms? _weather;
    private readonly SunTerms? _sun;

    public RegressionTerms(LoadWindow window, TermChoice choice)
        : this(window, choice, choice.Knots is null ? null : new WeatherTerms(window)) { }

    private RegressionTerms(LoadWindow window, TermChoice choice, WeatherTerms? weather)
    {
        _window = window;
        _calendar = new CalendarTerms(window, choice.HasSeasons);
        _weather = weather;
        _sun = choice.HasSun ? weather?.Sun() : null;
        Choice = choice;
        Count = Write(0, stackalloc double[MostTerms]);
    }

    public TermChoice Choice { get; }

    public int Count { get; }

    /// <summary>The terms that the hours before an index can support.</summary>
    /// <param name="seasonHours">With so many, the time of year gets terms of its own.</param>
    public static RegressionTerms Choose(LoadWindow window, int end, int seasonHours = 400 * 24)
    {
        bool HasBoth(int hour) => window.IsRead(hour) && !double.IsNaN(window.TemperatureC[hour]);

        var hours = Enumerable.Range(0, end);
        var hasRecentWeather = hours.TakeLast(FewestHoursOfWeather).Any(HasBoth);
        var withWeather = hours.Count(HasBoth);
        if (!hasRecentWeather || withWeather < FewestHoursOfWeather)
        {
            var hasSeasons = window.CountObserved(0, end) >= seasonHours;
            return new RegressionTerms(window, new TermChoice(hasSeasons, Knots: null));
        }

        var weather = new WeatherTerms(window);
        var withSun = SunTerms.IrradianceIn(window).Take(end).Count(double.IsFinite);
        var choice = new TermChoice(
            HasSeasons: withWeather >= seasonHours,
            weather.ChooseKnots(end),
            HasSun: withSun >= FewestHoursOfWeather,
            HasMainSlopes: withWeather < seasonHours
        );
        return new RegressionTerms(window, choice, weather);
    }

    /// <summary>True where the terms call for a temperature that the hour lacks.</summary>
    public bool LacksWeather(int hour) => _weather is not null && double.IsNaN(_window.TemperatureC[hour]);

    /// <returns>The number of terms.</returns>
    public int Write(int hour, Span<double> row)
    {
        var terms = new TermWriter(row);
        _calendar.Write(hour, ref terms);
        terms.Add(float.IsNaN(_window.Darkness[hour]) ? 0 : _window.Darkness[hour]);
        _weather?.Write(hour, Choice.Knots!, Choice.HasSeasons, ref terms);
        if (Choice.HasMainSlopes)
        {
            _weather?.WriteMainSlopes(hour, ref terms);
        }

        _sun?.Write(hour, ref terms);
        return terms.Count;
    }
}
