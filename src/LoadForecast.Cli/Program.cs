using System.CommandLine;
using LoadForecast.Cli;
using LoadForecast.Cli.Files;
using LoadForecast.Cli.Forecasting;
using LoadForecast.Cli.Service;

var root = new RootCommand(
    "Forecasts of household electricity load, and of reduced consumption in demand-response events."
);
Dictionary<string, Func<Command>> verbs = new()
{
    ["serve"] = ServeCommand.Create,
    ["upload"] = UploadCommand.Create,
    ["keys"] = KeysCommand.Create,
    ["grants"] = GrantsCommand.Create,
    ["inspect"] = InspectCommand.Create,
    ["forecast"] = ForecastCommand.Create,
    ["long-term"] = LongTermCommand.Create,
    ["backtest"] = BacktestCommand.Create,
    ["reduction"] = ReductionCommand.Create,
};

// Building a verb loads and compiles much of what it uses, so the others are built only for help or a typo.
var isVerbNamed = args.Length > 0 && verbs.ContainsKey(args[0]);
foreach (var (name, create) in verbs)
{
    if (!isVerbNamed || name == args[0])
    {
        root.Subcommands.Add(create());
    }
}

return await CommandRunner.RunAsync(root, args);
