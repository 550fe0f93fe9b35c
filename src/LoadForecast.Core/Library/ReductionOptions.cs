using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Prediction;

namespace LoadForecast.Core;

/// <summary>How an event is predicted or settled.</summary>
public sealed record ReductionOptions
{
    /// <summary>One of <see cref="Reductions.Baselines"/>. The default is <c>adaptive</c>.</summary>
    public string Baseline { get; init; } = DayRule.DefaultName;

    /// <summary>For a prediction: one of <see cref="Reductions.Methods"/>. The default is <c>auto</c>.</summary>
    public string Method { get; init; } = ReductionMethods.Auto;

    /// <summary>Import, the default, or net load, with which export counts as a reduction.</summary>
    public EnergyFlow Quantity { get; init; }

    /// <summary>
    /// Similar meters. A prediction borrows from their responses, and the baseline <c>control-group</c> takes its
    /// controls from those that were not called.
    /// </summary>
    public IReadOnlyList<MeterData> OtherMeters { get; init; } = [];

    /// <summary>For the method <c>similarity</c> and the baseline <c>forecaster</c>.</summary>
    public IReadOnlyList<WeatherPoint> Weather { get; init; } = [];
}

/// <summary>What a meter is expected to use in one interval of an event.</summary>
/// <param name="Start">Included, in UTC.</param>
/// <param name="End">Excluded, in UTC.</param>
/// <param name="ReducedKwh">The expected load while it is called.</param>
/// <param name="P10Kwh">One interval in ten should fall below it.</param>
/// <param name="P90Kwh">One interval in ten should exceed it.</param>
/// <param name="BaselineKwh">What it would use without the event; null if it has no ordinary days.</param>
public sealed record PredictedInterval(
    DateTimeOffset Start,
    DateTimeOffset End,
    double ReducedKwh,
    double P10Kwh,
    double P90Kwh,
    double? BaselineKwh
);

/// <summary>What a meter is expected to do in an event.</summary>
/// <param name="Intervals">The meter's own. There are none if it cannot be predicted, and a note then says why.</param>
/// <param name="PastEvents">How many of its own events the prediction was made from.</param>
/// <param name="Notes">What was unusual.</param>
public sealed record EventPrediction(
    IReadOnlyList<PredictedInterval> Intervals,
    int PastEvents,
    IReadOnlyList<CodedNote> Notes
);

/// <summary>What a meter used in one interval of an event, beside its baseline.</summary>
/// <param name="Start">Included, in UTC.</param>
/// <param name="End">Excluded, in UTC.</param>
/// <param name="BaselineKwh">What it would have used without the event; null if that cannot be told.</param>
/// <param name="ActualKwh">Null if the interval has not been read.</param>
public sealed record SettledInterval(DateTimeOffset Start, DateTimeOffset End, double? BaselineKwh, double? ActualKwh);

/// <summary>What a meter did in an event.</summary>
/// <param name="Intervals">The meter's own. There are none if its readings cannot show the event.</param>
/// <param name="ReductionKwh">The baseline less the load, over the intervals that have both; null if none has.</param>
/// <param name="BaselineDays">The local dates that the baseline was made from, the latest first.</param>
/// <param name="IsProvisional">True while readings that bear on it are missing.</param>
/// <param name="Notes">What was unusual.</param>
public sealed record EventSettlement(
    IReadOnlyList<SettledInterval> Intervals,
    double? ReductionKwh,
    IReadOnlyList<DateOnly> BaselineDays,
    bool IsProvisional,
    IReadOnlyList<CodedNote> Notes
);
