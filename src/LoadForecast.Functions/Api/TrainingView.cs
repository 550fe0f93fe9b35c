using LoadForecast.Storage.Training;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Api;

/// <summary>The pooled models, as <c>status</c> shows them.</summary>
/// <param name="State"><c>idle</c>, <c>queued</c>, <c>training</c> or <c>failed</c>.</param>
/// <param name="Model">The model in training.</param>
/// <param name="Progress">Of that model, from 0 to 1.</param>
/// <param name="NotPromoted">The models of the latest run that validated worse than those that serve.</param>
internal sealed record TrainingView(
    string State,
    string? Model,
    double? Progress,
    ModelVersion[] Serving,
    ModelVersion[] NotPromoted
)
{
    public static TrainingView Of(TrainingState state, WorkItem? work) =>
        new(
            StateOf(state, work),
            state.Waiting.FirstOrDefault()?.Name,
            state.Waiting.Length > 0 ? Math.Round(state.Progress, 3) : null,
            state.Serving,
            [.. state.Trained.Where(model => !model.ValidatesNoWorse() && double.IsFinite(model.Score ?? 0))]
        );

    private static string StateOf(TrainingState state, WorkItem? work) =>
        work switch
        {
            null => "idle",
            { Failed: true } => "failed",
            _ when state.Waiting.Length > 0 => "training",
            _ => "queued",
        };
}
