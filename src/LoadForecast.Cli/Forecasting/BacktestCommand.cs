using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using LoadForecast.Cli.Files;
using LoadForecast.Cli.Reports;
using LoadForecast.Core.Evaluation;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.LongTerm;
using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Output;

namespace LoadForecast.Cli.Forecasting;

/// <summary>The verb <c>backtest</c>: forecasts made from the past alone, held against what was then read.</summary>
internal sealed class BacktestCommand
{
    private readonly FleetArguments _arguments = new();
    private readonly Option<long?> _from = Time(
        "--from",
        "The first origin, such as 2013-10-01T00:00:00Z.",
        required: true
    );
    private readonly Option<long?> _to = Time(
        "--to",
        "Origins lie before this time. The default is the end of the readings.",
        required: false
    );
    private readonly Option<int> _step = FleetArguments.Number("--step", "Hours between origins.", 24, 1, 8760);
    private readonly Option<int> _months = FleetArguments.Number(
        "--months",
        "Forecast so many months as long-term does, from --from and each month after it.",
        null,
        1,
        Months.Most
    );
    private readonly Option<int> _refitDays = FleetArguments.Number(
        "--refit-days",
        "Days between a meter's fits. The default is the service's: 7, or less for a new meter.",
        null,
        1,
        3660
    );
    private readonly Option<int> _delay = FleetArguments.Number(
        "--delay",
        "Hours by which readings arrive late. The hours that are scored begin this long after the origin.",
        null,
        0,
        Forecaster.MostHours - 1
    );

    private readonly Option<string> _weatherForecast = new("--weather-forecast")
    {
        HelpName = "FILE",
        Description = "The weather of the hours after each origin. Those before it get --weather.",
    };

    private readonly Option<bool> _weekdaysOnly = new("--weekdays-only")
    {
        Description = "Drop Saturdays and Sundays from training and from scoring.",
    };
    private readonly Option<string> _predictions = new("--predictions")
    {
        HelpName = "OUT",
        Description = "Write every forecast to a CSV file.",
    };
    private readonly Option<string> _risks = new("--risks")
    {
        HelpName = "OUT",
        Description = "Write the first model's daily probabilities of overload to a CSV file. It needs --network.",
    };

    private readonly Option<string> _riskResolution = new("--risk-resolution")
    {
        Description = "The interval whose mean load --risks holds against a rating, where the readings are as fine.",
        DefaultValueFactory = _ => "hour",
    };

    private readonly Option<string> _report = new("--report")
    {
        HelpName = "FILE",
        Description = "Write the results as one HTML page, with charts.",
    };
    private readonly Option<bool> _groups = new("--groups")
    {
        Description = "Report each group's own forecast, and error against group size.",
    };
    private readonly Option<int> _holdOut = FleetArguments.Number(
        "--hold-out",
        "Keep this percentage of meters out of pooled training, and report them apart.",
        null,
        1,
        90
    );
    private readonly Option<bool> _byPeriod = new("--by-period")
    {
        Description =
            "Train the hourly-* models on hours, day-parts and days before --from, and test each one period ahead.",
    };
    private readonly Option<bool> _featureRanking = new("--feature-ranking")
    {
        Description = "Rank the hourly-* models' features on the readings before --from.",
    };
    private readonly Option<bool> _learningCurve = new("--learning-curve")
    {
        Description = "Report the hourly-* models' errors against the amount of training data.",
    };

    private readonly Option<string[]> _models = new("--models")
    {
        HelpName = "A,B",
        Description = $"Any of {FleetArguments.ModelList}. The default is auto.",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result =>
            [
                .. result
                    .Tokens[0]
                    .Value.Split(',', StringSplitOptions.TrimEntries)
                    .Distinct()
                    .Select(name => FleetArguments.Model(result, name)),
            ],
    };

    private readonly Option<int[]> _historyDays = new("--history-days")
    {
        HelpName = "A,B",
        Description =
            "Also forecast the meters (the held-out ones, if any) as if they had only so many days of readings.",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result =>
            [
                .. result
                    .Tokens[0]
                    .Value.Split(',')
                    .Select(days => FleetArguments.Whole(result, days, 1, 3660))
                    .Distinct(),
            ],
    };

    public static Command Create()
    {
        var verb = new BacktestCommand();
        var command = new Command(
            "backtest",
            "Replays the past, forecasting from each origin with only what was known then, and prints the errors."
        )
        {
            verb._from,
            verb._to,
            verb._step,
            verb._months,
            verb._models,
            verb._delay,
            verb._weatherForecast,
            verb._weekdaysOnly,
            verb._predictions,
            verb._risks,
            verb._riskResolution,
            verb._report,
            verb._refitDays,
            verb._groups,
            verb._holdOut,
            verb._historyDays,
            verb._byPeriod,
            verb._featureRanking,
            verb._learningCurve,
        };
        verb._riskResolution.AcceptOnlyFromAmong("5min", "15min", "30min", "hour");
        verb._arguments.AddTo(command);
        command.Validators.Add(verb.CheckReach);
        command.Validators.Add(verb.CheckClock);
        command.Validators.Add(verb.CheckMonths);
        command.SetAction(parsed =>
        {
            Action<ParseResult> run = parsed.GetValue(verb._months) > 0 ? verb.RunMonths : verb.Run;
            run(parsed);
        });
        return command;
    }

    private static Option<long?> Time(string name, string description, bool required) =>
        new(name)
        {
            HelpName = "TIME",
            Description = description,
            Required = required,
            CustomParser = result =>
            {
                var text = result.Tokens[0].Value;
                var isDate = DateOnly.TryParseExact(
                    text,
                    "yyyy-MM-dd",
                    CultureInfo.InvariantCulture,
                    DateTimeStyles.None,
                    out _
                );
                if (!UnixTime.TryParse(isDate ? text + "T00:00:00Z" : text, out var time))
                {
                    result.AddError(
                        $"{name} takes a time with Z or an offset, such as 2013-10-01T00:00:00Z, not '{text}'."
                    );
                }

                return time;
            },
        };

    /// <summary>Without the periods that were not forecast: a delay, or a dropped weekend.</summary>
    private static IEnumerable<ForecastRows> Predictions(BacktestResult result, Resolution resolution) =>
        from run in result.Runs
        where run.Variant.IsPlain
        from meter in result.Meters.Index()
        from forecast in run.Forecasts.Select(made => made[meter.Index]).OfType<MeterForecast>()
        let periods = ForecastPeriods.Of(forecast, resolution, meter.Item.Calendar)
        select new ForecastRows(
            meter.Item.Meter.Id,
            forecast.Origin,
            run.Variant.Model,
            periods.FindAll(period => !double.IsNaN(period.Kwh.Mean))
        );

    private static void WarnOfCoarseMeters(MeterHistory[] fleet, Resolution resolution)
    {
        var coarse = fleet.Count(history => (history.Parts?.PerHour ?? 1) < resolution.PartsPerHour());
        if (coarse > 0)
        {
            Console.Error.WriteLine(
                $"warning: {coarse} meter(s) are read less often than --resolution. "
                    + "Their forecasts follow a smooth curve, and are not scored. [coarse-readings]"
            );
        }
    }

    private static CommandException NoOrigin(MeterHistory[] read) =>
        new(
            "No origin lies within the readings, which run from "
                + $"{UnixTime.Format(read.Min(history => history.Start))} to "
                + $"{UnixTime.Format(read.Max(history => history.Origin))}. Change --from or --to."
        );

    private void CheckMonths(CommandResult result)
    {
        if (result.GetResult(_months) is null)
        {
            return;
        }

        Option[] ofOrigins = [_step, _delay, _refitDays, _weatherForecast, _weekdaysOnly, _holdOut, _historyDays];
        Option[] ofReports = [_risks, _report, _groups, _byPeriod, _featureRanking, _learningCurve];
        _arguments.CheckLongTerm(result, [.. ofOrigins, .. ofReports]);
        if (result.GetResult(_models)?.Tokens is [{ Value: not ModelNames.Auto }])
        {
            result.AddError("Months ahead have one model, so --models can only be auto.");
        }
    }

    private void CheckClock(CommandResult result)
    {
        if (
            result.GetResult(_weekdaysOnly) is { Implicit: false }
            && result.GetResult(_arguments.WithEvents) is { Implicit: false }
        )
        {
            result.AddError("--with-events needs every hour of the week, so it cannot go with --weekdays-only.");
        }
    }

    private void CheckReach(CommandResult result)
    {
        int Given(Option<int> option, int byDefault) =>
            result.GetResult(option)?.Tokens is [var token] && int.TryParse(token.Value, out var value)
                ? value
                : byDefault;

        var delay = Given(_delay, 0);
        if (delay > 0 && delay + Given(_arguments.Hours, 24) > Forecaster.MostHours)
        {
            result.AddError($"--delay and --hours may add up to at most {Forecaster.MostHours}.");
        }
    }

    private void Run(ParseResult parsed)
    {
        var resolution = _arguments.Resolution(parsed);
        var riskResolution = Resolutions.ByName[parsed.GetRequiredValue(_riskResolution)];
        var (fleet, weather, tree) = _arguments.Load(parsed, needsParts: riskResolution != Resolution.Hour);
        var forecastPath = parsed.GetValue(_weatherForecast);
        var options = Options(parsed) with
        {
            Tree = tree,
            WeatherForecast = forecastPath is null ? null : _arguments.LoadWeather(parsed, forecastPath, tree),
        };
        string?[] inputs = [forecastPath, .. _arguments.InputPaths(parsed)];
        if (parsed.GetValue(_risks) is not null && !tree.Groups.Any(group => group.IsRated()))
        {
            throw new CommandException("--risks needs a --network file that gives some group a capacity_kw.");
        }

        var read = Array.FindAll(fleet, history => !history.IsEmpty);
        if (Backtest.Origins(read, options).Length == 0)
        {
            throw NoOrigin(read);
        }

        WarnOfCoarseMeters(read, resolution);
        using var predictionsFile = OutputFile.Open(parsed.GetValue(_predictions), inputs);
        using var reportFile = OutputFile.Open(parsed.GetValue(_report), [parsed.GetValue(_predictions), .. inputs]);
        using var risksFile = OutputFile.Open(
            parsed.GetValue(_risks),
            [parsed.GetValue(_predictions), parsed.GetValue(_report), .. inputs]
        );
        var made = Backtest.Run(read, weather, options, new SlowProgress().Report);
        HeadWarnings.Print(made.Runs.SelectMany(run => run.Groups.LastOrDefault() ?? []));
        var result = made.As(_arguments.Quantity(parsed));
        var quantiles = _arguments.Quantiles(parsed);
        var table = new ForecastTable(ForecastTable.MeterColumn, resolution, quantiles);
        predictionsFile?.Write(file => ForecastCsv.Write(table, Predictions(result, resolution), file));
        reportFile?.Write(new BacktestReport(result).Write);
        new BacktestTables(Console.Out, result, resolution, quantiles).Print();
        if (risksFile is not null)
        {
            var risks = new RiskTables(ScoredRisk.Of(made, made.Runs[0], riskResolution));
            risksFile.Write(risks.WriteCsv);
            risks.Print(Console.Out);
        }

        new SingleHomeTables(Console.Out, made, resolution.PartsPerHour() > 1 ? Resolution.Hour : resolution).Print(
            parsed.GetValue(_byPeriod),
            parsed.GetValue(_featureRanking),
            parsed.GetValue(_learningCurve)
        );
    }

    private void RunMonths(ParseResult parsed)
    {
        var (fleet, _, tree) = _arguments.Load(parsed, yearsOfWeather: WeatherYears.FetchedYears);
        var read = Array.FindAll(fleet, history => !history.IsEmpty);
        var quantity = _arguments.Quantity(parsed);
        var backtest = new LongTermBacktest(read, tree, parsed.GetValue(_months), quantity);
        var origins = backtest.Origins(parsed.GetRequiredValue(_from)!.Value, parsed.GetValue(_to));
        if (origins.Length == 0)
        {
            throw NoOrigin(read);
        }

        using var file = OutputFile.Open(parsed.GetValue(_predictions), _arguments.InputPaths(parsed));
        var resolution = _arguments.Resolution(parsed);
        var table = new ForecastTable(ForecastTable.MeterColumn, resolution, _arguments.Quantiles(parsed));
        var rows =
            from made in backtest.Run(origins, new SlowProgress().Report)
            select new ForecastRows(
                made.History.Meter.Id,
                made.Origin,
                ModelNames.Auto,
                made.Periods(quantity, resolution)
            );

        // The forecasts are made, and scored, as their rows are taken.
        if (file is null)
        {
            _ = rows.Count();
        }

        file?.Write(output => ForecastCsv.Write(table, rows, output));
        LongTermTables.PrintScores(backtest.Scores, Console.Out);
    }

    private BacktestOptions Options(ParseResult parsed) =>
        new(parsed.GetRequiredValue(_from)!.Value, parsed.GetValue(_arguments.Hours), parsed.GetValue(_step))
        {
            To = parsed.GetValue(_to),
            Models = parsed.GetValue(_models) is [_, ..] names ? names : [ModelNames.Auto],
            WindowHours = parsed.GetValue(_arguments.Window),
            RefitDays = parsed.GetValue(_refitDays) is > 0 and var days ? days : null,
            DelayHours = parsed.GetValue(_delay),
            WeekdaysOnly = parsed.GetValue(_weekdaysOnly),
            WithEvents = parsed.GetValue(_arguments.WithEvents),
            HeldOutShare = parsed.GetValue(_holdOut) / 100.0,
            BySegment = parsed.GetValue(_arguments.BySegment),
            HistoryDays = parsed.GetValue(_historyDays) ?? [],
            Groups = parsed.GetValue(_groups) || parsed.GetValue(_risks) is not null,
        };
}
