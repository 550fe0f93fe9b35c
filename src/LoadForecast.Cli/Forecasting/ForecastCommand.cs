using System.CommandLine;
using LoadForecast.Cli.Files;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Forecasts;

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

    private void Run(ParseResult parsed)
    {
        var path = parsed.GetValue(_output);
        using var file = OutputFile.Open(path, _arguments.InputPaths(parsed));
        var subjects = Forecast(parsed);
        var made = subjects.FindAll(subject => subject.Forecast is not null);
        if (file is null)
        {
            using var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16);
            WriteCsv(output, made, parsed);
        }
        else if (path!.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase))
        {
            file.WriteBytes(stream => WriteParquet(stream, made, parsed));
        }
        else
        {
            file.Write(output => WriteCsv(output, made, parsed));
        }

        PrintNotes(subjects, _arguments.Resolution(parsed));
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
        };

        var fleet = forecaster.WithInputs(histories);
        var pooled = forecaster.Train(fleet, parsed.GetValue(_arguments.BySegment));
        var made = forecaster.Forecast(fleet, pooled, parsed.GetValue(_arguments.Hours), parsed.GetValue(_groups));
        return parsed.GetValue(_groups)
            ? [.. made.Groups.Select(group => new Subject(group.Clock, group.Forecast))]
            : [.. fleet.Zip(made.Meters, (history, forecast) => new Subject(history.Meter, forecast))];
    }

    private void WriteCsv(TextWriter output, List<Subject> made, ParseResult parsed)
    {
        var csv = new ForecastWriter(
            output,
            IdColumn(parsed),
            _arguments.Resolution(parsed),
            _arguments.Quantiles(parsed)
        );
        var quantity = _arguments.Quantity(parsed);
        foreach (var (meter, forecast) in made)
        {
            csv.Write(meter, forecast!.As(quantity), forecast.Model);
        }
    }

    /// <summary>The file is the same as the service's export.</summary>
    private void WriteParquet(Stream output, List<Subject> made, ParseResult parsed)
    {
        var query = new ForecastQuery(
            parsed.GetValue(_arguments.Hours),
            From: null,
            _arguments.Resolution(parsed),
            _arguments.Quantiles(parsed),
            _arguments.Quantity(parsed)
        );
        ExportedForecast Export(Subject subject) =>
            new(
                subject.Meter.Id,
                subject.Forecast!,
                query.PointsOf(subject.Forecast!, LocalCalendar.For(subject.Meter))
            );

        var batches = made.Chunk(RowsPerRowGroup / (query.Hours * query.Resolution.PartsPerHour()))
            .Select(some => some.Select(Export).ToList());
        ForecastParquet
            .WriteAsync(
                batches.ToAsyncEnumerable(),
                query.FurtherColumns,
                output,
                CancellationToken.None,
                IdColumn(parsed)
            )
            .GetAwaiter()
            .GetResult();
    }

    private string IdColumn(ParseResult parsed) => parsed.GetValue(_groups) ? "group" : "meter_id";

    /// <summary>A meter or a group, with its forecast if it has one.</summary>
    private sealed record Subject(MeterInfo Meter, MeterForecast? Forecast);
}
