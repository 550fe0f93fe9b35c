using System.CommandLine;
using System.CommandLine.Parsing;
using LoadForecast.Cli.Files;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;

namespace LoadForecast.Cli.Forecasting;

/// <summary>The arguments that <c>forecast</c> and <c>backtest</c> share.</summary>
internal sealed class FleetArguments
{
    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "Readings, in any format that 'inspect' understands.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string> _resolution = new("--resolution")
    {
        Description = "The length of the periods. The parts of a local day are 01-06, 06-10, 10-17 and 17-01.",
        DefaultValueFactory = _ => "hour",
    };
    private readonly Option<string> _quantity = new("--quantity")
    {
        Description = "What is forecast. Net load is import less export, and may be negative.",
        DefaultValueFactory = _ => "import",
    };

    private readonly Option<QuantileLevel[]> _quantiles = new("--quantiles")
    {
        HelpName = "A,B",
        Description = "Further quantiles, from 0.01 to 0.99, such as 0.05,0.95.",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = ParseQuantiles,
    };

    private readonly Option<bool> _fetchWeather = new("--fetch-weather")
    {
        Description = "Fetch weather from Open-Meteo, telling it the meters' places to a quarter of a degree.",
    };

    private readonly ReadingArguments _reading = new();
    private readonly ContextArguments _context = new();

    public static string ModelList { get; } = $"{string.Join(", ", ModelCatalogue.Names)}, or ar2 to ar240";

    public Option<int> Hours { get; } = Number("--hours", "Hours to forecast.", 24, 1, Forecaster.MostHours);

    public Option<int> Window { get; } =
        Number(
            "--window",
            "Hours that the autoregressive models train on.",
            FitOptions.DefaultWindowHours,
            FitOptions.ShortestWindowHours,
            FitOptions.LongestWindowHours
        );

    public Option<bool> WithEvents { get; } =
        new("--with-events")
        {
            Description = "Include what --events will do, with preheating and rebound. The default is ordinary load.",
        };

    public Option<bool> BySegment { get; } =
        new("--by-segment") { Description = "Train pooled models for each segment too." };

    private Option[] ShortTerm => [Hours, Window, BySegment, WithEvents];

    /// <summary>A whole number within bounds; 0 where it is not given and has no default.</summary>
    public static Option<int> Number(string name, string description, int? byDefault, int least, int most)
    {
        var option = new Option<int>(name)
        {
            HelpName = "N",
            Description = description,
            CustomParser = result => Whole(result, result.Tokens[0].Value, least, most),
        };
        if (byDefault is { } value)
        {
            option.DefaultValueFactory = _ => value;
        }

        return option;
    }

    public static int Whole(ArgumentResult result, string text, int least, int most)
    {
        if (
            !int.TryParse(text, System.Globalization.CultureInfo.InvariantCulture, out var value)
            || value < least
            || value > most
        )
        {
            result.AddError(
                $"{(result.Parent as OptionResult)?.Option.Name} takes a whole number from {least} to {most}, "
                    + $"not '{text}'."
            );
        }

        return value;
    }

    public static string Model(ArgumentResult result, string name)
    {
        if (!ModelCatalogue.IsKnown(name))
        {
            result.AddError($"There is no model '{name}'. The models are {ModelList}.");
        }

        return name;
    }

    /// <param name="hidesShortTerm">Leaves out of the help what <see cref="CheckLongTerm"/> refuses.</param>
    public void AddTo(Command command, bool hidesShortTerm = false)
    {
        Array.ForEach(ShortTerm, option => option.Hidden = hidesShortTerm);
        _resolution.AcceptOnlyFromAmong([.. Resolutions.ByName.Keys]);
        _quantity.AcceptOnlyFromAmong("import", "export", "net");
        command.Arguments.Add(_files);
        Array.ForEach<Option>(
            [Hours, _quantity, _resolution, _quantiles, Window, BySegment, WithEvents],
            command.Options.Add
        );
        _context.AddTo(command);
        command.Options.Add(_fetchWeather);
        _reading.AddTo(command);
    }

    /// <summary>Refuses the options that only a forecast of up to a week has.</summary>
    /// <param name="others">The verb's own of that kind.</param>
    public void CheckLongTerm(CommandResult result, params Option[] others)
    {
        foreach (
            var option in ShortTerm.Concat(others).Where(option => result.GetResult(option) is { Implicit: false })
        )
        {
            result.AddError($"{option.Name} is for forecasts of up to a week, and not for months ahead.");
        }

        if (
            result.GetResult(_resolution)?.Tokens is [var token]
            && token.Value.EndsWith("min", StringComparison.Ordinal)
        )
        {
            result.AddError("Months ahead are forecast by the hour, the daypart or the day, and no finer.");
        }
    }

    public Resolution Resolution(ParseResult parsed) => Resolutions.ByName[parsed.GetRequiredValue(_resolution)];

    public Quantity Quantity(ParseResult parsed) =>
        Enum.Parse<Quantity>(parsed.GetRequiredValue(_quantity), ignoreCase: true);

    public QuantileLevel[] Quantiles(ParseResult parsed) => parsed.GetValue(_quantiles) ?? [];

    public string?[] InputPaths(ParseResult parsed) =>
        [.. parsed.GetRequiredValue(_files), .. _context.Paths(parsed).All];

    /// <summary>A history for every meter that was read or described, in order of id.</summary>
    /// <param name="needsParts">Keeps the parts of hours, though the forecast's resolution needs none.</param>
    /// <param name="yearsOfWeather">At least so many are fetched, where weather is fetched.</param>
    public (MeterHistory[] Fleet, Weather Weather, GroupTree Tree) Load(
        ParseResult parsed,
        bool needsParts = false,
        int yearsOfWeather = 0
    )
    {
        var keepsParts = needsParts || Resolution(parsed).PartsPerHour() > 1;
        Dictionary<string, MeterHistory> histories = [];
        void SumToHours(MeterInfo meter, Reading[] readings)
        {
            var history = MeterHistory.From(meter, readings);
            histories[meter.Id] = keepsParts ? history.WithParts(readings) : history;
        }

        var loaded = FleetFiles.Load(
            parsed.GetRequiredValue(_files),
            _reading.Options(parsed),
            _context.Paths(parsed),
            SumToHours
        );
        if (parsed.GetValue(_fetchWeather))
        {
            var fetched = FleetWeather.FetchAsync(loaded, histories.Values, yearsOfWeather).GetAwaiter().GetResult();
            loaded = loaded with { Weather = [.. loaded.Weather, .. fetched] };
        }

        var weather = loaded.WeatherOfGroups();
        var calendar = loaded.Calendar();
        var inputs = new Inputs(loaded.InputRows, loaded.Tree);
        MeterHistory HistoryOf(MeterInfo meter) =>
            (histories.GetValueOrDefault(meter.Id) ?? MeterHistory.From(meter, [])) with
            {
                Weather = weather.For(meter),
                Inputs = inputs.For(meter),
                Switched = calendar.SwitchingsOf(meter),
                Events = [.. calendar.For(meter).Where(called => called.AppliesTo(meter))],
            };

        MeterHistory[] fleet =
        [
            .. loaded.Meters.Values.OrderBy(meter => meter.Id, StringComparer.Ordinal).Select(HistoryOf),
        ];
        return fleet.All(history => history.IsEmpty)
            ? throw new CommandException("No meter has a complete hour of readings.")
            : (fleet, weather, loaded.Tree);
    }

    public Weather LoadWeather(ParseResult parsed, string path, GroupTree tree) =>
        new(FleetFiles.LoadWeather(_context.Weather.WithMapping(parsed, path), _reading.Options(parsed)), tree);

    private static QuantileLevel[]? ParseQuantiles(ArgumentResult result)
    {
        var text = result.Tokens[0].Value;
        var levels = QuantileLevel.ParseList(text);
        if (levels is null)
        {
            result.AddError($"--quantiles takes {QuantileLevel.ListRule}, not '{text}'.");
        }

        return levels;
    }
}
