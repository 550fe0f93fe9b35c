using System.CommandLine;
using LoadForecast.Cli.Files;
using LoadForecast.Cli.Reports;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Prediction;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Formats;

namespace LoadForecast.Cli.Forecasting;

/// <summary>
/// The verb <c>reduction</c>: each event's load, predicted from what was known before it, and held against what was
/// then read.
/// </summary>
internal sealed class ReductionCommand
{
    private static readonly string MethodList = string.Join(", ", ReductionMethods.All);

    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "Readings, in any format that 'inspect' understands.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly ReadingArguments _reading = new();
    private readonly ContextArguments _context = new();
    private readonly Option<bool> _leaveOneOut = new("--leave-one-out")
    {
        Description = "Predict each event from all of the meter's other events, later ones too.",
    };
    private readonly Option<string> _quantity = new Option<string>("--quantity")
    {
        Description = "With net load, export counts as a reduction too.",
        DefaultValueFactory = _ => "import",
    }.AcceptOnlyFromAmong("import", "net");

    private readonly Option<string> _predictions = new("--predictions")
    {
        HelpName = "OUT",
        Description = "Write every prediction to a CSV file, those of future events too.",
    };

    private readonly Option<string[]> _methods = new("--methods")
    {
        HelpName = "A,B",
        Description = $"Any of {MethodList}. The default is all of them.",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result =>
        {
            string[] names = [.. result.Tokens[0].Value.Split(',', StringSplitOptions.TrimEntries).Distinct()];
            if (names.Except(ReductionMethods.All).FirstOrDefault() is { } unknown)
            {
                result.AddError($"There is no method '{unknown}'. The methods are {MethodList}.");
            }

            return names;
        },
    };

    public static Command Create()
    {
        var verb = new ReductionCommand();
        var command = new Command(
            "reduction",
            "Predicts the load in each demand-response event from what was known before it started, and "
                + "prints the errors."
        )
        {
            verb._files,
            verb._methods,
            verb._leaveOneOut,
            verb._quantity,
            verb._predictions,
        };
        verb._context.Events.File.Required = true;
        verb._context.AddTo(command);
        verb._reading.AddTo(command);
        command.SetAction(verb.Run);
        return command;
    }

    /// <summary>The meters that have readings, in order of id.</summary>
    public static MeterLoad[] LoadsOf(FleetFiles loaded)
    {
        var weather = loaded.WeatherOfGroups();
        var calendar = loaded.Calendar();
        return Array.ConvertAll(loaded.Readings, meter => new MeterLoad(
            loaded.Meters[meter.MeterId],
            meter.Readings,
            calendar.For(loaded.Meters[meter.MeterId]),
            weather
        ));
    }

    private static void PrintScores(string title, List<PredictedEvent> events, IReadOnlyList<string> methods)
    {
        var scores = methods
            .Select((method, place) => (Method: method, Score: ReductionBacktest.Score(events, place)!))
            .Where(each => each.Score is not null)
            .ToList();
        if (scores.Count == 0)
        {
            Console.WriteLine($"Nothing to score: {WhyUnscored(events)} --predictions writes what could be predicted.");
            return;
        }

        TextTable.Print(
            Console.Out,
            title,
            ["method", "meters", "events", "mape", "mape_ratio", "share_within_10pct", "coverage"],
            scores.Select(each =>
                (object[])
                    [
                        each.Method,
                        each.Score.Meters,
                        each.Score.Events,
                        each.Score.Mape,
                        each.Score.MapeRatio,
                        each.Score.ShareWithinTenPercent,
                        each.Score.Coverage,
                    ]
            )
        );
    }

    private static string WhyUnscored(List<PredictedEvent> events)
    {
        var read = events.FindAll(each => Array.Exists(each.Actual, double.IsFinite));
        if (read.Count == 0)
        {
            return "no event has its readings.";
        }

        var withoutImport = read.Count(each => NoImport.In(each.Actual));
        if (withoutImport == read.Count || read.Exists(each => each.Yardstick is not null))
        {
            return $"{withoutImport} of the {read.Count} event(s) that were read have no import to reduce, "
                + "as when a home exports.";
        }

        return $"no event has both its readings and {PastAverage.FewestAlike} others on its meter "
            + "to be predicted from.";
    }

    private static void Write(TextWriter output, List<PredictedEvent> events, IReadOnlyList<string> methods)
    {
        var csv = new CsvWriter(output);
        csv.Header(
            "meter_id",
            "event_start",
            "timestamp",
            "method",
            "reduced_kwh",
            "p10_kwh",
            "p90_kwh",
            "baseline_kwh",
            "actual_kwh",
            "past_events",
            "notes"
        );
        foreach (
            var (each, method, made) in events.SelectMany(each =>
                methods.Zip(each.Predictions, (method, answer) => (each, method, answer.Value))
            )
        )
        {
            for (var i = 0; i < made?.Intervals.Count; i++)
            {
                csv.Text(each.MeterId)
                    .Time(each.Event.Start)
                    .Time(made.Intervals.StartOf(i))
                    .Text(method)
                    .Number(made.ReducedKwh[i])
                    .Number(made.P10Kwh[i])
                    .Number(made.P90Kwh[i])
                    .Number(made.BaselineKwh?[i] ?? double.NaN)
                    .Number(each.Actual[i])
                    .Number(made.PastEvents, 0)
                    .Text(string.Join(' ', made.Notes.Select(note => note.Code)))
                    .EndRow();
            }
        }
    }

    private static void WarnOfGaps(FleetFiles loaded, MeterLoad[] fleet, List<PredictedEvent> events)
    {
        var ids = fleet.Select(load => load.Meter.Id).ToHashSet();
        var groups = loaded.Tree.WithAncestorsEver(fleet.Select(load => GroupTree.GroupOf(load.Meter)));
        if (
            Array.FindAll(loaded.Events, called =>
                called.MeterId is null ? !groups.Contains(called.Group!) : !ids.Contains(called.MeterId)
            )
            is [var first, ..] unmatched
        )
        {
            var hint = first.MeterId is null
                ? $"group {first.Group}; --meters says which meters are in a group"
                : $"meter {first.MeterId}";
            Console.Error.WriteLine(
                events.Count > 0
                    ? $"warning: {unmatched.Length} event(s) call no meter that has readings, such as that for {hint}."
                    : throw new CommandException($"No event calls a meter that has readings. The first is for {hint}.")
            );
        }

        foreach (
            var refused in events
                .Select(each => (each, each.Predictions.FirstOrDefault(answer => answer.IsRefused)?.Reason))
                .Where(pair => pair.Reason is not null)
                .GroupBy(pair => pair.Reason!.Code)
        )
        {
            var (example, reason) = refused.First();
            Console.Error.WriteLine(
                $"warning: {refused.Count()} event(s) lack a prediction, such as that of {example.MeterId} at "
                    + $"{UnixTime.Format(example.Event.Start)}. {reason!.Message}"
            );
        }
    }

    private void Run(ParseResult parsed)
    {
        var loaded = FleetFiles.Load(parsed.GetRequiredValue(_files), _reading.Options(parsed), _context.Paths(parsed));
        var fleet = LoadsOf(loaded);
        var names = parsed.GetValue(_methods) is [_, ..] asked ? asked : ReductionMethods.All;
        var quantity = Enum.Parse<Quantity>(parsed.GetRequiredValue(_quantity), ignoreCase: true);
        var events = ReductionBacktest.Run(
            fleet,
            names,
            parsed.GetValue(_leaveOneOut),
            new SlowProgress().Report,
            quantity
        );
        WarnOfGaps(loaded, fleet, events);
        if (events.Count == 0)
        {
            throw new CommandException("The events file holds no event.");
        }

        using var predictionsFile = OutputFile.Open(
            parsed.GetValue(_predictions),
            [.. parsed.GetRequiredValue(_files), .. _context.Paths(parsed).All]
        );
        predictionsFile?.Write(file => Write(file, events, names));
        PrintScores(
            parsed.GetValue(_leaveOneOut)
                ? "Each event, predicted from the meter's other events"
                : "Each event, predicted from what was known at its start",
            events,
            names
        );
    }
}
