using LoadForecast.Core.Evaluation;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Series;

namespace LoadForecast.Benchmarks.Models;

/// <summary>The tables of accuracy on the London homes, from October to December 2013.</summary>
internal sealed class LondonTables(DataSet london, Action<string> report)
{
    private const int SubsetHomes = 7;
    private const int SubsetDays = 28;

    /// <summary>
    /// They take from a tenth of a second to several seconds for each fit, so they run on the subset alone.
    /// </summary>
    private static readonly string[] Slow =
    [
        "pca-regression",
        "svr",
        "svr-pca",
        "random-forest",
        "neural-network",
        "hourly-lwlr",
        "hourly-svr",
        "hourly-svr-rbf",
        "hourly-svr-poly",
    ];

    private static readonly BacktestOptions DayAhead = new(DataSet.October);
    private static readonly BacktestOptions HourAhead = new(DataSet.October, Hours: 1, Step: 1);

    private readonly TrainingLog training = new();

    /// <summary>On the subset each model is fitted once, and knows no other homes.</summary>
    public async Task ModelsAsync(IReadOnlyList<string> models)
    {
        var (homes, subsetTraining) = (london.Subset(SubsetHomes), new TrainingLog());
        BacktestResult OnSubset(BacktestOptions options, string model) =>
            Backtest.Run(
                homes,
                london.Weather,
                options with
                {
                    Models = [model],
                    RefitDays = SubsetDays,
                    To = DataSet.October + (SubsetDays * UnixTime.Day),
                },
                report,
                subsetTraining
            );
        static object[] SubsetCells(BacktestResult day, BacktestResult hour) =>
            OnWeekdays(hour) is var scores ? [AllHours(day).MaeRatio, scores.Mdape, scores.Mae] : [];
        object[] FleetCells(string model)
        {
            var (day, hour) = (
                AllHours(Run(DayAhead with { Models = [model] })),
                OnWeekdays(Run(HourAhead with { Models = [model] }))
            );
            return
            [
                day.MaeRatio,
                day.NrmseRatio,
                day.FleetMapeRatio,
                day.Coverage,
                hour.Mdape,
                hour.Mape,
                hour.Mae,
                hour.Coverage,
            ];
        }

        object[] blank = [.. Enumerable.Repeat("", 8)];
        var arima = await ArimaAsync(OnSubset(DayAhead, ModelNames.Average), OnSubset(HourAhead, ModelNames.Average));
        Markdown.Table(
            "Every model",
            [
                "Model",
                "Day: mae_ratio",
                "nrmse_ratio",
                "fleet_mape_ratio",
                "coverage",
                "Hour: mdape",
                "mape",
                "mae",
                "coverage",
                "Subset: day mae_ratio",
                "hour mdape",
                "hour mae",
            ],
            models
                .Select(model =>
                    (object[])
                        [
                            $"`{model}`",
                            .. Slow.Contains(model) ? blank : FleetCells(model),
                            .. SubsetCells(OnSubset(DayAhead, model), OnSubset(HourAhead, model)),
                        ]
                )
                .Append(["R's `auto.arima`", .. blank, .. SubsetCells(arima.Day, arima.Hour)])
        );
    }

    public void WeekAndGroups()
    {
        var week = Run(
            DayAhead with
            {
                Hours = 168,
                Step = 168,
                Models = [ModelNames.Auto, ModelNames.Boosted, ModelNames.Lstm, ModelNames.Lasso],
            }
        );
        Markdown.Table(
            "168 hours ahead: mae_ratio",
            ["Model", "All", .. Enumerable.Range(1, 7).Select(day => $"Day {day}"), "coverage"],
            week.Runs.Select(run =>
            {
                var points = ScoredPoint.Of(week, run);
                var all = new Scores(points);
                return (object[])
                    [
                        run.Variant.Label,
                        all.MaeRatio,
                        .. points
                            .GroupBy(point => point.Lead / 24)
                            .OrderBy(day => day.Key)
                            .Select(day => (object)new Scores([.. day]).MaeRatio),
                        all.Coverage,
                    ];
            })
        );

        var auto = Run(DayAhead);
        Markdown.Table(
            "Groups",
            ["Group", "mape", "mape_ratio", "coverage"],
            auto.Runs[0]
                .Groups[0]
                .Select(group =>
                    new Scores(ScoredPoint.OfGroup(auto, auto.Runs[0], group.Id)) is var scores
                        ? (object[])[group.Id, scores.FleetMape, scores.FleetMapeRatio, scores.Coverage]
                        : []
                )
        );
        int[] sizes = [.. new[] { 1, 2, 5, 10, 20, 50 }.Where(size => size < auto.Meters.Length), auto.Meters.Length];
        var homes = ScoredPoint.Of(auto, auto.Runs[0]);
        Markdown.Table(
            "Group size",
            ["Homes", .. sizes.Select(size => $"{size}")],
            [
                ["mape", .. sizes.Select(size => (object)Scores.MapeOfGroups(homes, size))],
            ]
        );
    }

    public void NewMeters()
    {
        var (heldTraining, options) = (new TrainingLog(), DayAhead with { HeldOutShare = 0.2 });
        var held = Backtest.Run(
            london.Fleet,
            london.Weather,
            options with
            {
                Models = [ModelNames.Auto, ModelNames.Boosted, ModelNames.Lstm],
                BySegment = true,
            },
            report,
            heldTraining
        );
        Markdown.Table(
            "Held-out meters",
            ["Model", "Seen: mae_ratio", "nrmse_ratio", "coverage", "Unseen: mae_ratio", "nrmse_ratio", "coverage"],
            held.Runs.Select(run =>
                (object[])
                    [
                        run.Variant.Label,
                        .. ScoredPoint
                            .Of(held, run)
                            .GroupBy(point => held.HeldOut[point.Meter])
                            .OrderBy(side => side.Key)
                            .Select(side => new Scores([.. side]))
                            .SelectMany(scores => new object[] { scores.MaeRatio, scores.NrmseRatio, scores.Coverage }),
                    ]
            )
        );

        var young = Backtest.Run(
            london.Fleet,
            london.Weather,
            options with
            {
                HistoryDays = [1, 3, 7, 14, 28],
            },
            report,
            heldTraining
        );
        Markdown.Table(
            "New meters",
            ["Days of history", "mae", "mae_ratio", "nrmse_ratio", "coverage", "p90 − p10"],
            young
                .Runs.Where(run => !run.Variant.IsPlain)
                .Select(run =>
                {
                    var points = ScoredPoint.Of(young, run);
                    var scores = new Scores(points);
                    return (object[])
                        [
                            run.Variant.HistoryDays!,
                            scores.Mae,
                            scores.MaeRatio,
                            scores.NrmseRatio,
                            scores.Coverage,
                            points.Average(point => point.Forecast.P90 - point.Forecast.P10),
                        ];
                })
        );
    }

    private static Scores AllHours(BacktestResult result) => new(ScoredPoint.Of(result, result.Runs[0]));

    private static Scores OnWeekdays(BacktestResult hourAhead) =>
        new(
            ScoredPoint
                .Of(hourAhead, hourAhead.Runs[0])
                .FindAll(point =>
                    DateTimeOffset.FromUnixTimeSeconds(hourAhead.Origins[point.Origin]).DayOfWeek
                        is not (DayOfWeek.Saturday or DayOfWeek.Sunday)
                )
        );

    /// <summary>
    /// Puts R's forecasts in place of those of two backtests. R gets the series that the LASSO gets: the load less its
    /// daily profile.
    /// </summary>
    private static async Task<(BacktestResult Day, BacktestResult Hour)> ArimaAsync(
        BacktestResult day,
        BacktestResult hour
    )
    {
        const int Training = FitOptions.DefaultWindowHours,
            Test = SubsetDays * 24;
        var profiles = Array.ConvertAll(day.Meters, home =>
        {
            var window = new LoadWindow(home.Before(DataSet.October), Training / 24);
            var profile = DailyProfile.Fit(window, 0, window.Length);
            return Array.ConvertAll(
                home.Calendar.Hours(DataSet.October - (Training * UnixTime.Hour), Training + Test),
                profile.At
            );
        });
        var made = await Peer.RunAsync(
            "Rscript",
            "arima.R",
            day.Meters.Zip(profiles, (home, usual) =>
                usual
                    .Select((kwh, i) => home.At(DataSet.October + ((long)(i - Training) * UnixTime.Hour)) - kwh)
                    .Select(deviation => double.IsNaN(deviation) ? 0 : deviation)
            )
        );

        BacktestResult Replace(BacktestResult result, int skipped)
        {
            Estimate At(int meter, int i) =>
                Math.Max(0, made[meter][skipped + i] + profiles[meter][Training + i]) is var kwh
                    ? new Estimate(kwh, double.NaN, kwh, double.NaN)
                    : default;
            MeterForecast?[][] forecasts =
            [
                .. result
                    .Runs[0]
                    .Forecasts.Select(
                        (meters, origin) =>
                            meters
                                .Select(
                                    (forecast, meter) =>
                                        forecast is null
                                            ? null
                                            : forecast with
                                            {
                                                Hours =
                                                [
                                                    .. forecast.Hours.Select(
                                                        (_, lead) => At(meter, (origin * result.Options.Step) + lead)
                                                    ),
                                                ],
                                            }
                                )
                                .ToArray()
                    ),
            ];
            return result with { Runs = [result.Runs[0] with { Forecasts = forecasts }] };
        }

        return (Replace(day, 0), Replace(hour, Test));
    }

    private BacktestResult Run(BacktestOptions options) =>
        Backtest.Run(london.Fleet, london.Weather, options, report, training);
}
