using System.CommandLine;
using LoadForecast.Cli.Files;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Forecasting.Explaining;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Output;

namespace LoadForecast.Cli.Forecasting;

/// <summary>The verb <c>forecast</c>: every meter, or every group, from its last reading on.</summary>
internal sealed class ForecastCommand
{
    private static readonly Note NotForecast = new(
        "not-forecast",
        "There is no complete hour of import readings, so there is no forecast."
    );

    private readonly FleetArguments _arguments = new();
    private readonly Option<string> _model = new("--model")
    {
        HelpName = "NAME",
        Description = $"For meters that --meters pins no model for: {FleetArguments.ModelList}.",
        DefaultValueFactory = _ => ModelNames.Auto,
        CustomParser = result => FleetArguments.Model(result, result.Tokens[0].Value),
    };

    private readonly Option<bool> _groups = new("--groups")
    {
        Description = "Print the totals of each group, and of all meters, in place of the meters.",
    };

    private readonly Option<bool> _explain = new("--explain")
    {
        Description = "Add a column for each part of the mean: the usual load, the weather and so on.",
    };

    private readonly Option<string> _overrides = new("--overrides")
    {
        HelpName = "FILE",
        Description = "A JSON array of overrides: meterId or group, start, end, and one of kw, addKw and factor.",
    };

    private readonly Option<string> _output = ForecastOutput.Option();

    public static Command Create()
    {
        var verb = new ForecastCommand();
        var command = new Command("forecast", "Prints each meter's forecast as CSV: the mean and quantiles, in kWh.")
        {
            verb._model,
            verb._groups,
            verb._explain,
            verb._overrides,
            verb._output,
        };
        verb._arguments.AddTo(command);
        command.SetAction(verb.Run);
        return command;
    }

    private static IEnumerable<ForecastRows> RowsOf(List<Subject> subjects, Quantity quantity, Resolution resolution) =>
        from subject in subjects
        let forecast = subject.Forecast?.As(quantity)
        where forecast is not null
        let periods = ForecastPeriods.Of(forecast, resolution, LocalCalendar.For(subject.Meter))
        select new ForecastRows(
            subject.Meter.Id,
            forecast.Origin,
            forecast.Model,
            subject.Explanation is { } why
                ? periods.ConvertAll(period => period with { PartsKwh = why.PartsOf(period) })
                : periods
        );

    private void Run(ParseResult parsed)
    {
        using var file = OutputFile.Open(
            parsed.GetValue(_output),
            [parsed.GetValue(_overrides), .. _arguments.InputPaths(parsed)]
        );
        var subjects = Forecast(parsed);
        var resolution = _arguments.Resolution(parsed);
        var idColumn = parsed.GetValue(_groups) ? ForecastTable.GroupColumn : ForecastTable.MeterColumn;
        var parts = subjects.SelectMany(subject => subject.Explanation?.Names ?? []).Distinct();
        var table = new ForecastTable(idColumn, resolution, _arguments.Quantiles(parsed), parts);
        var rows = RowsOf(subjects, _arguments.Quantity(parsed), resolution);
        ForecastOutput.Write(
            table,
            rows,
            file,
            rowsOfEach: parsed.GetValue(_arguments.Hours) * resolution.PartsPerHour()
        );

        Note[] NotesOf(Subject subject) =>
            subject.Forecast is { } forecast ? ForecastPeriods.NotesOf(forecast, resolution) : [NotForecast];
        ForecastOutput.PrintNotes(subjects.SelectMany(NotesOf, (subject, note) => (subject.Meter.Id, note)));
    }

    private List<Subject> Forecast(ParseResult parsed)
    {
        var (histories, weather, tree) = _arguments.Load(parsed);
        var options = new FitOptions(parsed.GetRequiredValue(_model), parsed.GetValue(_arguments.Window));
        var forecaster = new FleetForecaster(options, weather, Environment.ProcessorCount)
        {
            Tree = tree,
            Report = new SlowProgress().Report,
            KeepsFits = parsed.GetValue(_explain),
            Explains = parsed.GetValue(_explain),
            Overrides = LoadOverrides(parsed, histories, tree),
            WithEvents = parsed.GetValue(_arguments.WithEvents),
        };

        var fleet = forecaster.WithInputs(histories);
        var pooled = forecaster.Train(fleet, parsed.GetValue(_arguments.BySegment));
        var made = forecaster.Forecast(fleet, pooled, parsed.GetValue(_arguments.Hours), parsed.GetValue(_groups));
        HeadWarnings.Print(made.Groups);
        var quantity = _arguments.Quantity(parsed);
        Subject OfGroup(GroupForecast group) =>
            new(group.Clock, group.Forecast, made.Explanations?.OfGroup(group.Id, quantity));
        Subject OfMeter(MeterHistory history, MeterForecast? forecast) =>
            new(history.Meter, forecast, made.Explanations?.OfMeter(history.Meter.Id, quantity));

        return parsed.GetValue(_groups) ? [.. made.Groups.Select(OfGroup)] : [.. fleet.Zip(made.Meters, OfMeter)];
    }

    private Overrides LoadOverrides(ParseResult parsed, MeterHistory[] fleet, GroupTree tree)
    {
        if (parsed.GetValue(_overrides) is not { } path)
        {
            return Overrides.None;
        }

        var groups = tree.WithAncestorsEver(fleet.Select(history => GroupTree.GroupOf(history.Meter)));
        return OverridesFile.Load(path, fleet.Select(history => history.Meter.Id).ToHashSet(), groups);
    }

    /// <summary>A meter or a group, with its forecast if it has one.</summary>
    private sealed record Subject(MeterInfo Meter, MeterForecast? Forecast, Explanation? Explanation);
}
