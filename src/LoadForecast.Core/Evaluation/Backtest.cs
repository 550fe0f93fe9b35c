using LoadForecast.Core.Models;
using LoadForecast.Core.Network;
using LoadForecast.Core.Pooled;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Evaluation;

/// <summary>Rolls the origin forward. At each origin every step, pooled training included, is handed histories that end there.</summary>
internal sealed class Backtest
{
    private readonly BacktestOptions options;
    private readonly Weather weather;
    private readonly MeterHistory[] meters;
    private readonly bool[] heldOut;
    private readonly long[] origins;
    private readonly Action<string>? report;
    private readonly TrainingLog training;

    private Backtest(
        IEnumerable<MeterHistory> fleet,
        Weather weather,
        BacktestOptions options,
        Action<string>? report,
        TrainingLog training
    )
    {
        (this.options, this.weather, this.report, this.training) = (options, weather, report, training);
        meters =
        [
            .. fleet
                .Select(history =>
                    history with
                    {
                        Meter = history.Meter with { Model = null },
                        WeekdaysOnly = options.WeekdaysOnly,
                    }
                )
                .OrderBy(history => history.Meter.Id, StringComparer.Ordinal),
        ];
        meters = options.Models.Contains(ModelNames.LstmPaper) ? GroupLoads.AddTo(meters) : meters;
        var unseen = meters
            .Select(history => history.Meter.Id)
            .OrderBy(PooledSample.Rank)
            .TakeLast((int)Math.Round(options.HeldOutShare * meters.Length))
            .ToHashSet();
        heldOut = [.. meters.Select(history => unseen.Contains(history.Meter.Id))];
        origins = Origins(meters, options);
    }

    /// <summary>The origins that have readings before and after them.</summary>
    public static long[] Origins(IEnumerable<MeterHistory> fleet, BacktestOptions options)
    {
        var read = fleet.Where(history => !history.IsEmpty).ToArray();
        var (start, end) =
            read.Length == 0
                ? (0, 0)
                : (
                    read.Min(history => history.Start),
                    Math.Min(options.To ?? long.MaxValue, read.Max(history => history.Origin))
                );
        List<long> times = [];
        for (var origin = options.From; origin < end; origin += (long)options.Step * UnixTime.Hour)
        {
            if (origin > start)
            {
                times.Add(origin);
            }
        }

        return [.. times];
    }

    /// <param name="report">Told what is being done, often.</param>
    public static BacktestResult Run(
        IEnumerable<MeterHistory> fleet,
        Weather weather,
        BacktestOptions options,
        Action<string>? report = null,
        TrainingLog? training = null
    )
    {
        var backtest = new Backtest(fleet, weather, options, report, training ?? new TrainingLog());
        Variant[] variants =
        [
            .. options.Models.Select(model => new Variant(model)),
            .. options
                .Models.Where(model => options.BySegment && ModelNames.PooledFor(model).Count > 0)
                .Select(model => new Variant(model, BySegment: true)),
            .. options.HistoryDays.SelectMany(days =>
                options.Models.Select(model => new Variant(model, HistoryDays: days))
            ),
        ];
        return new BacktestResult(
            options,
            backtest.meters,
            backtest.heldOut,
            backtest.origins,
            [.. variants.Select(backtest.Run)]
        );
    }

    /// <summary>Lays a forecast of weekday hours out on the clock, with NaN at weekends; null where the origin is in one.</summary>
    private static MeterForecast? OnTheClock(MeterForecast forecast, MeterHistory history)
    {
        var local = history.Calendar.Hours(forecast.Origin, forecast.Hours.Length);
        var (dropped, next) = (new Estimate(double.NaN, double.NaN, double.NaN, double.NaN), 0);
        return local[0].IsWeekend
            ? null
            : forecast with
            {
                Hours = [.. local.Select(hour => hour.IsWeekend ? dropped : forecast.Hours[next++])],
            };
    }

    private ModelRun Run(Variant variant)
    {
        var forecaster = new FleetForecaster(
            new FitOptions(variant.Model, options.WindowHours),
            weather,
            options.Threads
        )
        {
            HoursBetweenForecasts = options.Step,

            // A history that is cut short anew at each origin belongs to a new meter, which has no earlier fit.
            RefitIsDue =
                variant.HistoryDays is not null ? (_, _) => true
                : options.RefitDays is { } days
                    ? (fit, history) => history.Origin - fit.Origin >= (long)days * UnixTime.Day
                : null,
        };
        var (forecasts, groups) = (new MeterForecast?[origins.Length][], new GroupForecast[origins.Length][]);
        var (pooled, trainedAt, trainingTime) = (PooledModels.None, (long?)null, TimeSpan.Zero);

        // A new meter is by nature unseen, so where some are held out, they alone play the part.
        int[] places =
        [
            .. Enumerable
                .Range(0, meters.Length)
                .Where(i => variant.HistoryDays is null || heldOut[i] || !heldOut.Contains(true)),
        ];
        foreach (var (turn, origin) in origins.Index())
        {
            if (trainedAt is null || origin - trainedAt >= (long)PooledTraining.RetrainDays * UnixTime.Day)
            {
                MeterHistory[] seen = [.. meters.Where((_, i) => !heldOut[i])];
                var parts = ModelNames
                    .PooledFor(variant.Model)
                    .Select(name => training.Round(name, variant.BySegment, origin, trainedAt, seen, options, report))
                    .ToArray();
                (pooled, trainedAt) = (new PooledModels(parts.SelectMany(part => part.Models.All)), origin);
                trainingTime = parts.Aggregate(trainingTime, (sum, part) => sum + part.Time);
            }

            report?.Invoke($"{variant.Label}: origin {turn + 1} of {origins.Length}");
            var since = variant.HistoryDays is { } kept ? origin - ((long)kept * UnixTime.Day) : long.MinValue / 2;
            MeterHistory[] past = [.. places.Select(i => meters[i].Before(origin).Since(since))];
            var made = forecaster.Forecast(past, pooled, options.Hours, options.Groups);
            (forecasts[turn], groups[turn]) = (
                new MeterForecast?[meters.Length],
                [.. made.Groups.Select(group => group with { RecentKwh = [] })]
            );
            foreach (
                var (i, forecast) in places
                    .Zip(made.Meters)
                    .Where(meter =>
                        meter.Second is { Model: not ModelNames.SegmentProfile } found
                        && origin - found.Origin < UnixTime.Hour
                    )
            )
            {
                forecasts[turn][i] = options.WeekdaysOnly ? OnTheClock(forecast!, meters[i]) : forecast;
            }
        }

        return new ModelRun(variant, forecasts, groups, forecaster.FitCount, forecaster.FitTime, trainingTime);
    }
}
