using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Prediction;
using LoadForecast.Core.DemandResponse.Programs;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Context;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>How a prediction is to be made.</summary>
internal sealed record PredictionQuery(string Method, BaselineQuery Baseline)
{
    private static readonly TextParameter MethodParameter = new("method", "How the load is predicted.")
    {
        Choices = [.. ReductionMethods.All],
        Default = ReductionMethods.Auto,
    };

    public static Parameter[] Parameters { get; } =
    [MethodParameter, BaselineQuery.AheadParameter, BaselineQuery.QuantityParameter];

    public static PredictionQuery Of(ApiRequest call, ProgramRules? program = null)
    {
        var method = MethodParameter.In(call)!;
        var baseline = BaselineQuery
            .Ahead(call.TextOf(BaselineQuery.AheadParameter.Name), ApiException.BadQuery, program)
            .For(BaselineQuery.QuantityOf(call, program), ApiException.BadQuery);
        return ReductionMethods.All.Contains(method)
            ? new PredictionQuery(method, baseline)
            : throw ApiException.BadParameter("method", $"one of {string.Join(", ", ReductionMethods.All)}");
    }

    public bool UsesWeather() => Method == ReductionMethods.Similarity || Baseline.UsesWeather();
}

/// <summary>How a settlement is to be made.</summary>
/// <param name="Controls">The group from which controls are chosen.</param>
/// <param name="ControlMeters">How many each meter gets.</param>
internal sealed record SettlementQuery(BaselineQuery Baseline, string Controls, int ControlMeters)
{
    private static readonly TextParameter Group = new(
        "controlGroup",
        "For control-group: the group that controls are chosen from."
    )
    {
        Default = MeterInfo.AllGroup,
    };

    private static readonly WholeParameter Size = new(
        "controlMeters",
        "For control-group: how many are matched to each meter.",
        1,
        100
    )
    {
        Default = ControlGroup.DefaultSize,
    };

    public static Parameter[] Parameters { get; } = [.. BaselineQuery.SettlementParameters, Group, Size];

    public static SettlementQuery Of(ApiRequest call, ProgramRules? program) =>
        new(BaselineQuery.ForSettlement(call, program), Group.In(call)!, Size.In(call)!.Value);

    /// <summary>As a programme pays; by default without one.</summary>
    public static SettlementQuery Of(ProgramRules? program) =>
        new(BaselineQuery.Of(program), MeterInfo.AllGroup, ControlGroup.DefaultSize);
}

/// <summary>What is asked of an event: either its prediction or its settlement.</summary>
/// <param name="KeyGroups">Those to which the caller is limited; null for none.</param>
internal sealed record EventQuery(
    string EventId,
    string[]? KeyGroups,
    PredictionQuery? Prediction = null,
    SettlementQuery? Settlement = null
)
{
    /// <summary>Those to which the caller is limited; null for none.</summary>
    public string[]? KeyPrograms { get; init; }

    public static EventQuery Of(Caller caller, EventRecord called) =>
        new(called.Id, caller.Groups) { KeyPrograms = caller.Programs };

    /// <summary>A meter that opts out is not settled. It stays in the prediction if that had been acted on.</summary>
    public bool Covers(CalledMeter meter, EventRecord called) =>
        meter.OptOut is null || (Prediction is not null && meter.OptOut.At >= called.Start);
}

/// <summary>The answer to an <see cref="EventQuery"/> for one meter.</summary>
/// <param name="Reason">Why it has no prediction.</param>
internal sealed record MeterOutcome(
    string MeterId,
    string Strategy,
    KeptPrediction? Prediction = null,
    Note? Reason = null,
    MeterSettlement? Settlement = null
)
{
    /// <summary>In a report, a digest of what it was worked out from.</summary>
    public string? Basis { get; init; }
}
