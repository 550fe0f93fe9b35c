using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Evaluation;

/// <summary>What a backtest does.</summary>
/// <param name="From">The first origin, in Unix seconds.</param>
/// <param name="Step">Hours between origins.</param>
internal sealed record BacktestOptions(long From, int Hours = 24, int Step = 24)
{
    /// <summary>Origins lie before this instant; null for the end of the readings.</summary>
    public long? To { get; init; }

    public IReadOnlyList<string> Models { get; init; } = [ModelNames.Auto];

    public int WindowHours { get; init; } = FitOptions.DefaultWindowHours;

    /// <summary>Days between a meter's fits; null for the service's own rule.</summary>
    public int? RefitDays { get; init; }

    /// <summary>
    /// The hours by which readings are late. The hours that are scored begin this long after an origin.
    /// </summary>
    public int DelayHours { get; init; }

    /// <summary>The weather of the hours after an origin; null to give them what was observed.</summary>
    public Weather? WeatherForecast { get; init; }

    public bool WeekdaysOnly { get; init; }

    /// <summary>
    /// Whether the forecasts include the events, each of which is taken to have been called before the origin.
    /// </summary>
    public bool WithEvents { get; init; }

    /// <summary>The share of meters that pooled models never train on.</summary>
    public double HeldOutShare { get; init; }

    /// <summary>Runs each model that uses pooled training again, with one pooled model for each segment.</summary>
    public bool BySegment { get; init; }

    /// <summary>
    /// Runs each model again for each of these, as if the meters had only so many days of readings at every origin.
    /// </summary>
    public IReadOnlyList<int> HistoryDays { get; init; } = [];

    /// <summary>Forecasts groups for every model, not only for <c>auto</c>.</summary>
    public bool Groups { get; init; }

    public GroupTree Tree { get; init; } = GroupTree.Flat;

    public CancellationToken Cancellation { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;
}

/// <summary>One way of running a model.</summary>
/// <param name="HistoryDays">The days of readings that it was given; null for all.</param>
internal sealed record Variant(string Model, bool BySegment = false, int? HistoryDays = null)
{
    public bool IsPlain => !BySegment && HistoryDays is null;

    public string Label =>
        Model + (BySegment ? " by segment" : "") + (HistoryDays is { } days ? $" after {days} d" : "");
}

/// <summary>Every forecast of one variant.</summary>
/// <param name="Forecasts">
/// By origin, then meter; null where the meter had no readings yet, or no more. A dropped weekend hour is NaN.
/// </param>
/// <param name="Groups">By origin.</param>
/// <param name="FitTime">Of all <paramref name="Fits"/>, summed over threads.</param>
/// <param name="TrainingTime">The wall time of the pooled training that it drew on.</param>
internal sealed record ModelRun(
    Variant Variant,
    MeterForecast?[][] Forecasts,
    GroupForecast[][] Groups,
    int Fits,
    TimeSpan FitTime,
    TimeSpan TrainingTime
);

/// <summary>
/// The forecasts of a backtest, beside what was then read. <see cref="ScoredPoint"/> and <see cref="Scores"/> turn
/// them into figures.
/// </summary>
/// <param name="Meters">Whole histories, in order of id.</param>
/// <param name="HeldOut">For each meter, whether pooled models were kept from it.</param>
internal sealed record BacktestResult(
    BacktestOptions Options,
    MeterHistory[] Meters,
    bool[] HeldOut,
    long[] Origins,
    ModelRun[] Runs
)
{
    /// <summary>By group, the meters with readings that add up to its load.</summary>
    public ILookup<string, MeterHistory> CountedByGroup()
    {
        var read = Array.FindAll(Meters, history => !history.IsEmpty);
        var counted = new CountedMeters(Options.Tree, read.Select(history => history.Meter));
        return read.SelectMany(counted.SharesOf).ToLookup(share => share.Group, share => share.History);
    }

    /// <summary>With a quantity in place of import, in both the readings and the forecasts.</summary>
    public BacktestResult As(Quantity quantity)
    {
        MeterForecast?[] OfMeters(MeterForecast?[] made) => Array.ConvertAll(made, forecast => forecast?.As(quantity));
        GroupForecast[] OfGroups(GroupForecast[] made) =>
            Array.ConvertAll(made, group => group with { Forecast = group.Forecast?.As(quantity) });
        ModelRun OfRun(ModelRun run) =>
            run with
            {
                Forecasts = Array.ConvertAll(run.Forecasts, OfMeters),
                Groups = Array.ConvertAll(run.Groups, OfGroups),
            };

        return this with
        {
            Meters = Array.ConvertAll(Meters, history => history.As(quantity)),
            Runs = Array.ConvertAll(Runs, OfRun),
        };
    }
}
