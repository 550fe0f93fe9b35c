using System.CommandLine;
using LoadForecast.Cli.Forecasting;
using LoadForecast.Core.Evaluation;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Comparison;

namespace LoadForecast.Benchmarks.Models;

/// <summary>Prints the tables of docs/model-comparison.md.</summary>
internal static class AccuracyBenchmark
{
    /// <summary>2009-12-01T00:00:00Z, which leaves the last quarter of the Sceaux readings to test on.</summary>
    private const long SceauxSplit = 1_259_625_600;

    private static readonly string[] Parts = ["models", "week-and-groups", "new-meters", "sceaux"];

    public static Command Create()
    {
        var data = new Option<string>("--data")
        {
            Description = "The folder that holds london/ and sceaux/.",
            DefaultValueFactory = _ => DataSet.DefaultRoot,
        };
        var only = new Option<string>("--only") { Description = "Make one part alone." }.AcceptOnlyFromAmong(Parts);
        var models = new Option<string[]>("--model") { Description = "Make only this row of the table of models." };
        var command = new Command(
            "accuracy",
            "Prints the tables of docs/accuracy.md. The table of models needs R with the forecast package."
        )
        {
            data,
            only,
            models,
        };
        command.SetAction(
            async (parsed, _) =>
            {
                var root = parsed.GetRequiredValue(data);
                var london = new Lazy<LondonTables>(() =>
                    new LondonTables(DataSet.Load(root, "london"), new SlowProgress().Report)
                );
                foreach (var part in parsed.GetValue(only) is { } chosen ? [chosen] : Parts)
                {
                    switch (part)
                    {
                        case "models":
                            await london.Value.ModelsAsync(
                                parsed.GetValue(models) is [_, ..] some ? some : ModelCatalogue.Names
                            );
                            break;
                        case "week-and-groups":
                            london.Value.WeekAndGroups();
                            break;
                        case "new-meters":
                            london.Value.NewMeters();
                            break;
                        default:
                            Sceaux(DataSet.Load(root, "sceaux"));
                            break;
                    }
                }
            }
        );
        return command;
    }

    private static void Sceaux(DataSet sceaux)
    {
        var studies = Enum.GetValues<Resolution>()
            .Where(period => period.PartsPerHour() == 1)
            .Select(period => new SingleHomeStudy(sceaux.Fleet[0], SceauxSplit, period))
            .ToArray();
        Markdown.Table(
            "Sceaux: MAPE",
            ["Model", "Hours", "Best hour", "Worst hour", "01–06", "06–10", "10–17", "17–01", "Days", "Days, training"],
            PeriodRegression.Names.Select(model =>
            {
                var (hours, parts, days) = (
                    studies[0].Errors(model)!,
                    studies[1].Errors(model)!,
                    studies[2].Errors(model)!
                );
                return (object[])
                    [
                        model,
                        hours.TestMape,
                        hours.TestMapeByPeriod.Min(),
                        hours.TestMapeByPeriod.Max(),
                        .. parts.TestMapeByPeriod.Cast<object>(),
                        days.TestMape,
                        days.TrainingMape,
                    ];
            })
        );
        Markdown.Table(
            "Sceaux: features",
            ["Feature", "F", "Correlation"],
            studies[0]
                .RankFeatures()
                .Select(rank => (object[])[rank.Feature, (int)Math.Round(rank.F), rank.Correlation])
        );
        var curve = studies[0].LearningCurve("hourly-linear").ToArray();
        Markdown.Table(
            "Sceaux: learning curve",
            ["Training days", .. curve.Select(point => $"{point.TrainingRows}")],
            [
                ["Training MSE", .. curve.Select(point => (object)point.TrainingMse)],
                ["Test MSE", .. curve.Select(point => (object)point.TestMse)],
            ]
        );
    }
}
