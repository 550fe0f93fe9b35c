using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Evaluation;

/// <summary>
/// Rolls the origin forward. At each origin every step, pooled training included, is handed histories that end there.
/// </summary>
internal sealed class Backtest
{
    private readonly BacktestOptions _options;
    private readonly Weather _weather;
    private readonly MeterHistory[] _meters;
    private readonly bool[] _heldOut;
    private readonly long[] _origins;
    private readonly Action<string>? _report;
    private readonly TrainingLog _training;

    private Backtest(
        IEnumerable<MeterHistory> fleet,
        Weather weather,
        BacktestOptions options,
        Action<string>? report,
        TrainingLog training
    )
    {
        _options = options;
        _weather = weather;
        _report = report;
        _training = training;
        _meters =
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
        _meters = GroupLoads.AddTo(_meters, options.Models);
        var unseen = _meters
            .Select(history => history.Meter.Id)
            .OrderBy(PooledSample.Rank)
            .TakeLast((int)Math.Round(options.HeldOutShare * _meters.Length))
            .ToHashSet();
        _heldOut = [.. _meters.Select(history => unseen.Contains(history.Meter.Id))];
        _origins = Origins(_meters, options);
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
                .Models.Where(model => options.BySegment && ModelCatalogue.PooledFor(model).Count > 0)
                .Select(model => new Variant(model, BySegment: true)),
            .. options.HistoryDays.SelectMany(days =>
                options.Models.Select(model => new Variant(model, HistoryDays: days))
            ),
        ];
        return new BacktestResult(
            options,
            backtest._meters,
            backtest._heldOut,
            backtest._origins,
            [.. variants.Select(backtest.Run)]
        );
    }

    /// <summary>
    /// Lays a forecast of weekday hours out on the clock, with NaN at weekends; null where the origin is in one.
    /// </summary>
    private static MeterForecast? OnTheClock(MeterForecast forecast, MeterHistory history)
    {
        var local = history.Calendar.Hours(forecast.Origin, forecast.Hours.Length);
        Estimate[] LaidOut(Estimate[] weekdayHours)
        {
            var next = 0;
            return Array.ConvertAll(local, hour => hour.IsWeekend ? Estimate.Unknown : weekdayHours[next++]);
        }

        var export = forecast.Export is null ? null : LaidOut(forecast.Export);
        return local[0].IsWeekend ? null : forecast with { Hours = LaidOut(forecast.Hours), Export = export };
    }

    private ModelRun Run(Variant variant)
    {
        var forecaster = new FleetForecaster(
            new FitOptions(variant.Model, _options.WindowHours),
            _weather,
            _options.Threads
        )
        {
            HoursBetweenForecasts = _options.Step,
            Tree = _options.Tree,
            WithEvents = _options.WithEvents,
            Cancellation = _options.Cancellation,

            // A history that is cut short anew at each origin belongs to a new meter, which has no earlier fit.
            RefitIsDue =
                variant.HistoryDays is not null ? (_, _) => true
                : _options.RefitDays is { } days
                    ? (fit, history) => history.Origin - fit.Origin >= (long)days * UnixTime.Day
                : null,
        };
        var forecasts = new MeterForecast?[_origins.Length][];
        var groups = new GroupForecast[_origins.Length][];
        var pooled = PooledModels.None;
        var trainedAt = (long?)null;
        var trainingTime = TimeSpan.Zero;

        // A new meter is by nature unseen, so where some are held out, they alone play the part.
        int[] places =
        [
            .. Enumerable
                .Range(0, _meters.Length)
                .Where(i => variant.HistoryDays is null || _heldOut[i] || !_heldOut.Contains(true)),
        ];
        foreach (var (turn, origin) in _origins.Index())
        {
            var weather = _options.WeatherForecast is { } ahead ? _weather.FollowedBy(ahead, origin) : _weather;
            MeterHistory AsKnown(MeterHistory history) =>
                weather == _weather ? history : history with { Weather = weather.For(history.Meter) };

            if (trainedAt is null || origin - trainedAt >= (long)PooledTraining.RetrainDays * UnixTime.Day)
            {
                MeterHistory[] seen = [.. _meters.Where((_, i) => !_heldOut[i]).Select(AsKnown)];
                var parts = ModelCatalogue
                    .PooledFor(variant.Model)
                    .Select(name =>
                        _training.Round(name, variant.BySegment, origin, trainedAt, seen, _options, _report)
                    )
                    .ToArray();
                pooled = new PooledModels(parts.SelectMany(part => part.Models.All));
                trainedAt = origin;
                trainingTime = parts.Aggregate(trainingTime, (sum, part) => sum + part.Time);
            }

            _report?.Invoke($"{variant.Label}: origin {turn + 1} of {_origins.Length}");
            var since = variant.HistoryDays is { } kept ? origin - ((long)kept * UnixTime.Day) : long.MinValue / 2;
            MeterHistory[] past = [.. places.Select(i => AsKnown(_meters[i]).Before(origin).Since(since))];
            forecaster.Weather = weather;
            var made = forecaster.Forecast(past, pooled, _options.DelayHours + _options.Hours, _options.Groups);
            forecasts[turn] = new MeterForecast?[_meters.Length];
            groups[turn] =
            [
                .. made.Groups.Select(group =>
                    group with
                    {
                        Forecast = AfterDelay(group.Forecast),
                        LastWeek = RecentLoad.None,
                    }
                ),
            ];
            foreach (
                var (i, forecast) in places
                    .Zip(made.Meters)
                    .Where(meter =>
                        meter.Second is { Model: not ModelNames.SegmentProfile } found
                        && origin - found.Origin < UnixTime.Hour
                    )
            )
            {
                forecasts[turn][i] = AfterDelay(_options.WeekdaysOnly ? OnTheClock(forecast!, _meters[i]) : forecast);
            }
        }

        return new ModelRun(variant, forecasts, groups, forecaster.FitCount, forecaster.FitTime, trainingTime);
    }

    private MeterForecast? AfterDelay(MeterForecast? forecast) =>
        _options.DelayHours == 0 ? forecast : forecast?.WithoutFirst(_options.DelayHours);
}
