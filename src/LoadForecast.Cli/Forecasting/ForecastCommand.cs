using System.CommandLine;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network;
using LoadForecast.Core.Series;

namespace LoadForecast.Cli.Forecasting;

/// <summary>The verb <c>forecast</c>: every meter, or every group, from its last reading on.</summary>
internal static class ForecastCommand
{
    /// <summary>Notes of one kind beyond this many are counted, not printed.</summary>
    private const int MostNotes = 5;

    public static Command Create()
    {
        var arguments = new FleetArguments();
        var model = new Option<string>("--model")
        {
            HelpName = "NAME",
            Description = $"For meters that --meters pins no model for: {FleetArguments.ModelList}.",
            DefaultValueFactory = _ => ModelNames.Auto,
            CustomParser = result => FleetArguments.Model(result, result.Tokens[0].Value),
        };
        var groups = new Option<bool>("--groups")
        {
            Description = "Print the totals of each group, and of all meters, in place of the meters.",
        };
        var command = new Command("forecast", "Prints each meter's forecast as CSV: the mean and quantiles, in kWh.")
        {
            model,
            groups,
        };
        arguments.AddTo(command);
        command.SetAction(parsed =>
        {
            var (fleet, weather, tree) = arguments.Load(parsed);
            var options = new FitOptions(parsed.GetRequiredValue(model), parsed.GetValue(arguments.Window));
            var made = FleetForecaster.TrainAndForecast(
                fleet,
                weather,
                options,
                parsed.GetValue(arguments.Hours),
                parsed.GetValue(groups),
                parsed.GetValue(arguments.BySegment),
                new SlowProgress().Report,
                tree
            );
            var forecasts = parsed.GetValue(groups)
                ? [.. made.Groups.Select(group => (group.Clock, group.Forecast))]
                : fleet.Select(history => history.Meter).Zip(made.Meters).ToArray();
            using var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16);
            var csv = new ForecastWriter(
                output,
                parsed.GetValue(groups) ? "group" : "meter_id",
                arguments.Resolution(parsed),
                arguments.Quantiles(parsed)
            );
            foreach (var (meter, forecast) in forecasts.Where(meter => meter.Item2 is not null))
            {
                csv.Write(meter, forecast!.As(arguments.Quantity(parsed)), forecast.Model);
            }

            PrintNotes(forecasts, arguments.Resolution(parsed));
        });
        return command;
    }

    private static void PrintNotes((MeterInfo Meter, MeterForecast? Forecast)[] forecasts, Resolution resolution)
    {
        Note[] none =
        [
            new Note("not-forecast", "There is no complete hour of import readings, so there is no forecast."),
        ];
        Note[] NotesOf(MeterForecast? forecast) =>
            forecast is null ? none : ForecastPeriods.NotesOf(forecast, resolution);

        foreach (
            var kind in forecasts
                .SelectMany(meter => NotesOf(meter.Forecast).Select(note => (meter.Meter.Id, Note: note)))
                .GroupBy(meter => meter.Note.Code)
        )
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
}
