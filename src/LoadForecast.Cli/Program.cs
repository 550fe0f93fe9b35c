using System.CommandLine;
using LoadForecast.Cli;
using LoadForecast.Cli.Files;
using LoadForecast.Cli.Forecasting;
using LoadForecast.Cli.Service;

var root = new RootCommand(
    "Forecasts of household electricity load, and of reduced consumption in demand-response events."
);
root.Subcommands.Add(ServeCommand.Create());
root.Subcommands.Add(UploadCommand.Create());
root.Subcommands.Add(KeysCommand.Create());
root.Subcommands.Add(GrantsCommand.Create());
root.Subcommands.Add(InspectCommand.Create());
root.Subcommands.Add(ForecastCommand.Create());
root.Subcommands.Add(BacktestCommand.Create());
root.Subcommands.Add(ReductionCommand.Create());

return await CommandRunner.RunAsync(root, args);
