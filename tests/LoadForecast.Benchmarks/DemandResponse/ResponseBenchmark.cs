using System.CommandLine;
using LoadForecast.Benchmarks.Models;
using LoadForecast.Cli.Forecasting;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Prediction;

namespace LoadForecast.Benchmarks.DemandResponse;

/// <summary>Prints the tables of docs/demand-response.md.</summary>
internal static class ResponseBenchmark
{
    private static readonly Dictionary<string, Func<string, bool>> Parts = new()
    {
        ["campus"] = root => Campus(Load(root, "campus")),
        ["cross-validation"] = root => CrossValidation.Print(Load(root, "campus")),
        ["placebo"] = root => PlaceboTables.Print(Load(root, "london")),
        ["placebo-net"] = root => PlaceboTables.PrintNet(Load(root, "fontana")),
        ["preheating"] = root => PlaceboTables.PrintPreheated(Load(root, "quebec")),
        ["season"] = root => SeasonReplay.Print(Load(root, "london")),
        ["time-of-use"] = root => PriceResponse.Print(Load(root, "london")),
        ["delivery"] = _ => PlanTables.Delivery(),
        ["planner"] = _ => PlanTables.Speed(),
    };

    public static Command Create()
    {
        var data = new Option<string>("--data")
        {
            Description = "The folder that holds campus/, fontana/, london/ and quebec/.",
            DefaultValueFactory = _ => DataSet.DefaultRoot,
        };
        var only = new Option<string>("--only") { Description = "Make one part alone." }.AcceptOnlyFromAmong([
            .. Parts.Keys,
        ]);
        var command = new Command(
            "demand-response",
            "Prints the tables of docs/demand-response.md, and fails if a figure misses its bound."
        )
        {
            data,
            only,
        };
        command.SetAction(parsed =>
        {
            var missed = Parts
                .Where(part =>
                    part.Key == (parsed.GetValue(only) ?? part.Key) && !part.Value(parsed.GetRequiredValue(data))
                )
                .Select(part => part.Key)
                .ToList();
            missed.ForEach(part => Console.Error.WriteLine($"missed: {part}"));
            return missed.Count == 0 ? 0 : 1;
        });
        return command;
    }

    private static MeterLoad[] Load(string root, string name) => ReductionCommand.LoadsOf(DataSet.Files(root, name));

    private static bool Campus(MeterLoad[] buildings)
    {
        var methods = ReductionMethods.All;
        var (past, others) = (
            ReductionBacktest.Run(buildings, methods),
            ReductionBacktest.Run(buildings, methods, leaveOneOut: true)
        );
        var scores = methods
            .Select(
                (method, place) =>
                    (
                        Method: method,
                        Past: ReductionBacktest.Score(past, place)!,
                        Others: ReductionBacktest.Score(others, place)!
                    )
            )
            .ToList();
        Markdown.Table(
            $"Campus: {scores[0].Past.Events} events of {scores[0].Past.Meters} buildings",
            [
                "Method",
                "MAPE",
                "Over `historical-average`",
                "Buildings within 10%",
                "p10 to p90 holds",
                "MAPE, leaving one out",
            ],
            scores.Select(each =>
                (object[])
                    [
                        $"`{each.Method}`",
                        each.Past.Mape,
                        each.Past.MapeRatio,
                        $"{each.Past.ShareWithinTenPercent:0%}",
                        $"{each.Past.Coverage:0%}",
                        each.Others.Mape,
                    ]
            )
        );
        return scores.Single(each => each.Method == ReductionMethods.Auto).Past
            is { MapeRatio: <= 0.85, ShareWithinTenPercent: >= 0.7 };
    }
}
