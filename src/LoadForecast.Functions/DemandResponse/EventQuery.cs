using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Prediction;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Api;
using LoadForecast.Storage.Context;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>How a prediction is to be made.</summary>
internal sealed record PredictionQuery(string Method, BaselineQuery Baseline)
{
    public static PredictionQuery Of(ApiCall call)
    {
        var method = call.Text("method") ?? ReductionMethods.Auto;
        var baseline = BaselineQuery
            .Ahead(call.Text("baseline"), ApiException.BadQuery)
            .For(call.Choice<Quantity>("quantity"), ApiException.BadQuery);
        return ReductionMethods.All.Contains(method)
            ? new PredictionQuery(method, baseline)
            : throw ApiException.BadParameter("method", $"one of {string.Join(", ", ReductionMethods.All)}");
    }
}

/// <summary>How a settlement is to be made.</summary>
/// <param name="Controls">The group from which controls are chosen.</param>
/// <param name="ControlMeters">How many each meter gets.</param>
internal sealed record SettlementQuery(BaselineQuery Baseline, string Controls, int ControlMeters)
{
    public static SettlementQuery Of(ApiCall call) =>
        new(
            BaselineQuery.ForSettlement(call),
            call.Text("controlGroup") ?? MeterInfo.AllGroup,
            call.Number("controlMeters", 1, 100) ?? ControlGroup.DefaultSize
        );
}

/// <summary>What is asked of an event: either its prediction or its settlement.</summary>
/// <param name="KeyGroups">Those to which the caller is limited; null for none.</param>
internal sealed record EventQuery(
    string EventId,
    string[]? KeyGroups,
    PredictionQuery? Prediction = null,
    SettlementQuery? Settlement = null
);

/// <summary>The answer to an <see cref="EventQuery"/> for one meter.</summary>
/// <param name="Reason">Why it has no prediction.</param>
internal sealed record MeterOutcome(
    string MeterId,
    string Strategy,
    KeptPrediction? Prediction = null,
    Note? Reason = null,
    MeterSettlement? Settlement = null
);
