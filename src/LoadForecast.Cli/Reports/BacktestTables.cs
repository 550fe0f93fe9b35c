using LoadForecast.Core.Evaluation;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Series;

namespace LoadForecast.Cli.Reports;

/// <summary>Prints a backtest's figures.</summary>
internal sealed class BacktestTables(
    TextWriter output,
    BacktestResult result,
    Resolution resolution,
    QuantileLevel[] quantiles
)
{
    private static readonly QuantileLevel[] Tails = [new(0.01m), new(0.05m), new(0.95m), new(0.99m)];

    private static readonly int[] GroupSizes = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000];

    /// <summary>The first hour ahead of each column of the table by horizon.</summary>
    private static readonly int[] Horizons = [1, 2, 3, 7, 13, 25, 49, 97, 169];

    private readonly List<object[]> _errors = [];
    private readonly List<object[]> _ratios = [];
    private readonly List<object[]> _horizons = [];
    private readonly List<object[]> _heldOut = [];
    private readonly List<object[]> _histories = [];
    private readonly List<object[]> _groups = [];
    private readonly List<object[]> _sizes = [];

    private readonly List<object[]> _calibration = [];

    private QuantileLevel[] Levels =>
        [.. quantiles.Union(Tails).Union(QuantileLevel.Standard).OrderBy(level => level.Share)];

    private BacktestOptions Options => result.Options;

    private (int From, int To)[] Bands =>
        [
            .. Horizons
                .Zip(Horizons.Skip(1), (from, next) =>
                    (
                        From: Math.Max(from, Options.DelayHours + 1),
                        To: Math.Min(next - 1, Options.DelayHours + Options.Hours)
                    )
                )
                .Where(band => band.From <= band.To),
        ];

    private int[] Sizes => [.. GroupSizes.Where(size => size < result.Meters.Length), result.Meters.Length];

    /// <summary>How the figures came about, a sentence or two to a line.</summary>
    public static string[] Method(BacktestResult result) =>
        [
            $"{result.Meters.Length} meters, {result.Origins.Length} origins every {result.Options.Step} h "
                + $"from {UnixTime.Format(result.Origins[0])}, "
                + $"{result.Options.Hours} h ahead{(result.Options.WeekdaysOnly ? ", weekdays only" : "")}.",
            $"Meters are refitted every {result.Options.RefitDays ?? MeterFitter.RefitDays} days, and pooled "
                + $"models retrained every {PooledTraining.RetrainDays}.",
            "A model sees only readings from before its origin. " + WeatherAhead(result.Options),
            .. result.Options.DelayHours is > 0 and var delay
                ? [$"Readings are {delay} h late, so the hours scored begin that long after each origin."]
                : Array.Empty<string>(),
        ];

    public void Print()
    {
        Array.ForEach(Method(result), output.WriteLine);
        Array.ForEach(result.Runs, Measure);
        Print(
            "Errors in kWh, for each meter and then over meters. Percentage errors are shares, and leave out "
                + "the zero points.",
            [
                "model",
                "meters",
                "points",
                "zeros",
                "mape",
                "mape_sd",
                "mdape",
                "mae",
                "mse",
                "nrmse",
                "pinball",
                "coverage",
            ],
            _errors
        );
        Print(
            "Against the 7-day same-hour average (below 1 is better), and cost.",
            ["model", "mae_ratio", "nrmse_ratio", "fleet_mape", "fleet_mape_ratio", "fit_ms", "training_s"],
            _ratios
        );
        Print(
            "MAE by hours ahead.",
            ["model", .. Bands.Select(band => band.From == band.To ? $"{band.From}" : $"{band.From}-{band.To}")],
            _horizons
        );
        Print(
            "Calibration: the share of points below each quantile, which should equal its level.",
            ["model", "of", .. Levels.Select(level => level.Name)],
            _calibration
        );
        Print(
            "Meters that pooled models were trained on, and those held out.",
            ["model", "meters", "count", "mae_ratio", "nrmse_ratio", "mdape", "coverage"],
            _heldOut
        );
        Print(
            "New meters, against their own same-hour average over as many of the last 7 days as they have.",
            ["model", "days", "mae", "mae_ratio", "nrmse_ratio", "coverage"],
            _histories
        );
        Print(
            "Each group's own forecast, where all its members were read.",
            ["model", "group", "points", "mape", "mape_ratio", "coverage"],
            _groups
        );
        Print(
            "MAPE of the summed means of so many meters, drawn at random.",
            ["model", .. Sizes.Select(size => $"{size}")],
            _sizes
        );
    }

    private void Print(string title, string[] header, List<object[]> rows)
    {
        if (rows.Count > 0)
        {
            TextTable.Print(output, title, header, rows);
        }
    }

    private void Measure(ModelRun run)
    {
        var points = ScoredPoint.Of(result, run, resolution);
        var label = run.Variant.Label;
        var all = new Scores(points);
        if (run.Variant.HistoryDays is { } days)
        {
            _histories.Add([run.Variant.Model, days, all.Mae, all.MaeRatio, all.NrmseRatio, all.Coverage]);
            return;
        }

        _errors.Add([
            label,
            all.Meters.Length,
            all.Points,
            all.ZeroPoints,
            all.Mape,
            all.MapeSpread,
            all.Mdape,
            all.Mae,
            all.Mse,
            all.Nrmse,
            all.Pinball,
            all.Coverage,
        ]);
        _ratios.Add([
            label,
            all.MaeRatio,
            all.NrmseRatio,
            all.FleetMape,
            all.FleetMapeRatio,
            Tenths(run.FitTime.TotalMilliseconds / Math.Max(1, run.Fits)),
            Tenths(run.TrainingTime.TotalSeconds),
        ]);
        AddCalibration(label, "meters", points);
        if (Options.Hours > 1 && resolution is not (Resolution.Daypart or Resolution.Day))
        {
            AddHorizons(label, points);
        }

        if (Options.HeldOutShare > 0)
        {
            AddHeldOut(label, points);
        }

        if (Options.Groups)
        {
            AddGroups(run, points);
        }
    }

    private void AddCalibration(string label, string subject, List<ScoredPoint> points) =>
        _calibration.Add([label, subject, .. Levels.Select(level => (object)Scores.ShareBelow(points, level.Value))]);

    private void AddHorizons(string label, List<ScoredPoint> points)
    {
        object MaeIn((int From, int To) band) =>
            new Scores(points.FindAll(point => point.Lead + 1 >= band.From && point.Lead < band.To)).Mae;

        _horizons.Add([label, .. Bands.Select(MaeIn)]);
    }

    private void AddHeldOut(string label, List<ScoredPoint> points)
    {
        foreach (var side in points.GroupBy(point => result.HeldOut[point.Meter]).OrderBy(side => side.Key))
        {
            var scores = new Scores([.. side]);
            _heldOut.Add([
                label,
                side.Key ? "unseen" : "seen",
                scores.Meters.Length,
                scores.MaeRatio,
                scores.NrmseRatio,
                scores.Mdape,
                scores.Coverage,
            ]);
        }
    }

    private void AddGroups(ModelRun run, List<ScoredPoint> meterPoints)
    {
        var label = run.Variant.Label;
        foreach (var id in run.Groups.SelectMany(made => made).Select(group => group.Id).Distinct())
        {
            var points = ScoredPoint.OfGroup(result, run, id, resolution);
            var scores = new Scores(points);
            _groups.Add([label, id, scores.Points, scores.FleetMape, scores.FleetMapeRatio, scores.Coverage]);
            AddCalibration(label, $"group {id}", points);
        }

        _sizes.Add([label, .. Sizes.Select(size => (object)Scores.MapeOfGroups(meterPoints, size))]);
    }

    private static string WeatherAhead(BacktestOptions options) =>
        options.WeatherForecast is null
            ? "The one exception is weather, where given: the hours ahead get the file's values."
            : "The hours ahead get the weather forecast.";

    private static string Tenths(double value) =>
        value.ToString("F1", System.Globalization.CultureInfo.InvariantCulture);
}
