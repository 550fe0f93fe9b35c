using System.CommandLine;
using LoadForecast.Benchmarks;
using LoadForecast.Benchmarks.DemandResponse;
using LoadForecast.Benchmarks.Models;
using LoadForecast.Benchmarks.Scale;
using LoadForecast.Cli;

var root = new RootCommand("Measures LoadForecast beside its peers. The docs give each command's method and figures.");
root.Add(ScaleBenchmark.Create());
root.Add(ChangesBenchmark.Create());
root.Add(FleetBenchmark.Create());
root.Add(ForecastBenchmark.Create());
root.Add(EventsBenchmark.Create());
root.Add(IngestBenchmark.Create());
root.Add(InspectBenchmark.Create());
root.Add(LassoBenchmark.Create());
root.Add(LstmBenchmark.Create());
root.Add(AccuracyBenchmark.Create());
root.Add(ResponseBenchmark.Create());

return await CommandRunner.RunAsync(root, args);
