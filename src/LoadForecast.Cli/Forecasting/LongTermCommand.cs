using System.CommandLine;
using System.Text.Json;
using LoadForecast.Cli.Files;
using LoadForecast.Cli.Reports;
using LoadForecast.Client;
using LoadForecast.Core.LongTerm;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Output;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.LongTerm;
using Note = LoadForecast.Core.Series.Note;

namespace LoadForecast.Cli.Forecasting;

/// <summary>The verb <c>long-term</c>: the months after every meter's or group's last reading.</summary>
internal sealed class LongTermCommand
{
    private static readonly Note NotForecast = new(
        "not-forecast",
        "There is under a day of readings, so there is no forecast."
    );

    private readonly FleetArguments _arguments = new();
    private readonly Option<int> _months = FleetArguments.Number(
        "--months",
        "Months to forecast.",
        Months.Usual,
        1,
        Months.Most
    );
    private readonly Option<string> _output = ForecastOutput.Option();
    private readonly Option<bool> _groups = new("--groups")
    {
        Description = "Print the totals of each group, and of all meters, in place of the meters.",
    };

    private readonly Option<bool> _byMonth = new("--by-month")
    {
        Description = "Print each calendar month's energy, peak and risk as CSV, in place of the hours.",
    };

    private readonly Option<string> _scenario = new("--scenario")
    {
        HelpName = "FILE",
        Description = "A JSON file of changes to a group, as POST scenarios takes it. The answer is printed as JSON.",
    };

    private readonly List<(string Id, Note Note)> _notes = [];

    public static Command Create()
    {
        var verb = new LongTermCommand();
        var command = new Command(
            "long-term",
            "Prints every hour of the months ahead as CSV, from the weather of earlier years."
        )
        {
            verb._months,
            verb._groups,
            verb._byMonth,
            verb._scenario,
            verb._output,
        };
        verb._arguments.AddTo(command, hidesShortTerm: true);
        command.Validators.Add(result => verb._arguments.CheckLongTerm(result));
        command.SetAction(verb.Run);
        return command;
    }

    private static void WriteScenario(string path, LongTermFleet fleet, GroupTree tree, TextWriter output)
    {
        var wanted = JsonFile.Read<NewScenario>(path, "a scenario with its 'group'", ApiJson.Options);
        if (wanted.Problem() is { } problem)
        {
            throw new CommandException($"{path}: {problem}");
        }

        var total = fleet.Total(wanted.Group);
        var simulator = (
            total is null ? null : fleet.SimulatorOf(total, wanted.Group, LocalMonth.EndOf(total, wanted.Months))
        ) ?? throw new CommandException($"{path}: there is no group '{wanted.Group}' with a day of readings.");
        try
        {
            var result = ScenarioRun.Of(
                simulator,
                wanted.Changes(),
                wanted.Months,
                tree.Find(wanted.Group),
                fleet.Meter
            );
            output.WriteLine(JsonSerializer.Serialize(result.ToWire(wanted.Group), ApiJson.Options));
        }
        catch (ScenarioException lack)
        {
            throw new CommandException($"{path}: {lack.Message}");
        }
    }

    private void Run(ParseResult parsed)
    {
        var scenario = parsed.GetValue(_scenario);
        using var file = OutputFile.Open(parsed.GetValue(_output), [scenario, .. _arguments.InputPaths(parsed)]);
        if (file is { IsParquet: true } && (scenario is not null || parsed.GetValue(_byMonth)))
        {
            throw new CommandException("Only the table of hours can be written as Parquet.");
        }

        var (histories, _, tree) = _arguments.Load(parsed, yearsOfWeather: WeatherYears.FetchedYears);
        var fleet = new LongTermFleet(histories, tree);
        if (scenario is not null)
        {
            ForecastOutput.WriteText(file, output => WriteScenario(scenario, fleet, tree, output));
            return;
        }

        var months = parsed.GetValue(_months);
        var quantity = _arguments.Quantity(parsed);
        var isByGroup = parsed.GetValue(_groups);
        var idColumn = isByGroup ? ForecastTable.GroupColumn : ForecastTable.MeterColumn;
        var subjects = isByGroup
            ? fleet.Groups.Select(group => new Subject(group, group, fleet.Total(group)))
            : histories.Select(meter => new Subject(meter.Meter.Id, GroupTree.GroupOf(meter.Meter), meter));
        if (parsed.GetValue(_byMonth))
        {
            var outlooks =
                from each in Simulate(fleet, subjects, history => LocalMonth.EndOf(history, months))
                select (each.Id, Outlooks.Of(each.Paths, months, quantity, isByGroup ? tree.Find(each.Id) : null));
            ForecastOutput.WriteText(file, output => LongTermTables.WriteMonths(idColumn, outlooks, output));
        }
        else
        {
            var resolution = _arguments.Resolution(parsed);
            var rows =
                from each in Simulate(fleet, subjects, history =>
                    Months.After(history.Origin, months, history.Calendar.Zone)
                )
                select new ForecastRows(
                    each.Id,
                    each.Paths.Origin,
                    Simulation.ModelName,
                    each.Paths.Periods(quantity, resolution)
                );
            var table = new ForecastTable(idColumn, resolution, _arguments.Quantiles(parsed));
            ForecastOutput.Write(table, rows, file, rowsOfEach: months * 31 * 24);
        }

        ForecastOutput.PrintNotes(_notes);
    }

    /// <summary>One at a time, since each takes tens of megabytes.</summary>
    private IEnumerable<(string Id, Simulation Paths)> Simulate(
        LongTermFleet fleet,
        IEnumerable<Subject> subjects,
        Func<MeterHistory, long> endOf
    )
    {
        var progress = new SlowProgress();
        foreach (var (id, group, history) in subjects)
        {
            progress.Report($"simulating {id}");
            var simulation = history is { IsEmpty: false }
                ? fleet.SimulatorOf(history, group, endOf(history))?.Run()
                : null;
            _notes.AddRange((simulation?.Notes ?? [NotForecast]).Select(note => (id, note)));
            if (simulation is not null)
            {
                yield return (id, simulation);
            }
        }
    }

    /// <summary>A meter or a group, and the group that it would borrow seasons from.</summary>
    private sealed record Subject(string Id, string Group, MeterHistory? History);
}
