using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting;

/// <summary>What has happened to a meter since its last forecast, from the least to the most.</summary>
internal enum InputChange
{
    None,

    /// <summary>There are newer readings, or the weather or events ahead differ. The fit may still serve.</summary>
    NewData,

    /// <summary>Readings that its fit had seen were corrected.</summary>
    Correction,

    /// <summary>It is new, or its attributes, settings, past weather, past events or pooled models differ.</summary>
    Context,
}

/// <summary>What is known of a cohort's meter before its readings are loaded.</summary>
/// <param name="CandidatesChanged">Meters have joined or left the cohort since its partners were chosen.</param>
internal sealed record CohortMember(string Id, InputChange Change, bool CandidatesChanged = false);

/// <summary>All that one <see cref="ForecastStep"/> hands on to the next for a meter.</summary>
/// <param name="Forecast">Null where it cannot be forecast.</param>
internal sealed record MeterState(FittedMeter? Fit, MeterForecast? Forecast, LiveScore? Live)
{
    public static MeterState None { get; } = new(null, null, null);
}

/// <summary>A meter's history and its state.</summary>
internal sealed record LoadedMeter(MeterHistory History, MeterState State)
{
    public string Id => History.Meter.Id;

    /// <summary>True also for readings that make no history: export alone, or less than an hour.</summary>
    public bool HasReadings { get; init; } = !History.IsEmpty;
}

/// <summary>A meter after a <see cref="ForecastStep"/>, and what the step did for it.</summary>
internal sealed record StepResult(LoadedMeter Meter)
{
    public bool Refitted { get; init; }

    /// <summary>Its partners were sought again, with or without another result.</summary>
    public bool Paired { get; init; }

    /// <summary>Its fit or its pairings differ from those that it had.</summary>
    public bool FitChanged { get; init; }

    /// <summary>It has a new forecast.</summary>
    public bool Renewed { get; init; }

    /// <summary>The forecast that it had before the new one.</summary>
    public MeterForecast? Replaced { get; init; }

    public string Id => Meter.Id;

    public MeterState State => Meter.State;

    public StepResult With(MeterState state) => this with { Meter = Meter with { State = state } };
}
