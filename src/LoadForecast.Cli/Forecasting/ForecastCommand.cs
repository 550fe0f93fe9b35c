using System.CommandLine;
using LoadForecast.Cli.Files;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Output;

namespace LoadForecast.Cli.Forecasting;

/// <summary>The verb <c>forecast</c>: every meter, or every group, from its last reading on.</summary>
internal sealed class ForecastCommand
{
    /// <summary>Notes of one kind beyond this many are counted, not printed.</summary>
    private const int MostNotes = 5;

    private const int RowsPerRowGroup = 100_000;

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

    private readonly Option<string> _output = new("--output")
    {
        HelpName = "OUT",
        Description = "Write to a file: Parquet if its name ends in .parquet, and otherwise CSV.",
    };

    public static Command Create()
    {
        var verb = new ForecastCommand();
        var command = new Command("forecast", "Prints each meter's forecast as CSV: the mean and quantiles, in kWh.")
        {
            verb._model,
            verb._groups,
            verb._output,
        };
        verb._arguments.AddTo(command);
        command.SetAction(verb.Run);
        return command;
    }

    private static void PrintNotes(List<Subject> subjects, Resolution resolution)
    {
        Note[] NotesOf(Subject subject) =>
            subject.Forecast is { } forecast ? ForecastPeriods.NotesOf(forecast, resolution) : [NotForecast];

        var notes = subjects.SelectMany(NotesOf, (subject, note) => (subject.Meter.Id, Note: note));
        foreach (var kind in notes.GroupBy(each => each.Note.Code))
        {
            foreach (var (id, note) in kind.Take(MostNotes))
            {
                Console.Error.WriteLine($"note: {id}: {note.Message}");
            }

            if (kind.Count() > MostNotes)
            {
                Console.Error.WriteLine(
                    $"note: {kind.Count() - MostNotes} more have a note of this kind ({kind.Key})."
                );
            }
        }
    }

    private static IEnumerable<ForecastRows> RowsOf(List<Subject> subjects, Quantity quantity, Resolution resolution) =>
        from subject in subjects
        let forecast = subject.Forecast?.As(quantity)
        where forecast is not null
        let periods = ForecastPeriods.Of(forecast, resolution, LocalCalendar.For(subject.Meter))
        select new ForecastRows(subject.Meter.Id, forecast.Origin, forecast.Model, periods);

    private void Run(ParseResult parsed)
    {
        var path = parsed.GetValue(_output);
        using var file = OutputFile.Open(path, _arguments.InputPaths(parsed));
        var subjects = Forecast(parsed);
        var resolution = _arguments.Resolution(parsed);
        var idColumn = parsed.GetValue(_groups) ? ForecastTable.GroupColumn : ForecastTable.MeterColumn;
        var table = new ForecastTable(idColumn, resolution, _arguments.Quantiles(parsed));
        var rows = RowsOf(subjects, _arguments.Quantity(parsed), resolution);
        if (file is null)
        {
            using var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16);
            ForecastCsv.Write(table, rows, output);
        }
        else if (path!.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase))
        {
            var perRowGroup = RowsPerRowGroup / (parsed.GetValue(_arguments.Hours) * resolution.PartsPerHour());
            var batches = rows.Chunk(perRowGroup).Select(some => some.ToList()).ToAsyncEnumerable();
            file.WriteBytes(stream =>
                ForecastParquet.WriteAsync(table, batches, stream, default).GetAwaiter().GetResult()
            );
        }
        else
        {
            file.Write(output => ForecastCsv.Write(table, rows, output));
        }

        PrintNotes(subjects, resolution);
    }

    private List<Subject> Forecast(ParseResult parsed)
    {
        var (histories, weather, tree) = _arguments.Load(parsed);
        var options = new FitOptions(parsed.GetRequiredValue(_model), parsed.GetValue(_arguments.Window));
        var forecaster = new FleetForecaster(options, weather, Environment.ProcessorCount)
        {
            Tree = tree,
            Report = new SlowProgress().Report,
            KeepsFits = false,
            WithEvents = parsed.GetValue(_arguments.WithEvents),
        };

        var fleet = forecaster.WithInputs(histories);
        var pooled = forecaster.Train(fleet, parsed.GetValue(_arguments.BySegment));
        var made = forecaster.Forecast(fleet, pooled, parsed.GetValue(_arguments.Hours), parsed.GetValue(_groups));
        HeadWarnings.Print(made.Groups);
        return parsed.GetValue(_groups)
            ? [.. made.Groups.Select(group => new Subject(group.Clock, group.Forecast))]
            : [.. fleet.Zip(made.Meters, (history, forecast) => new Subject(history.Meter, forecast))];
    }

    /// <summary>A meter or a group, with its forecast if it has one.</summary>
    private sealed record Subject(MeterInfo Meter, MeterForecast? Forecast);
}
