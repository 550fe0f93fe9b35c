using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Training;

namespace LoadForecast.Functions.Training;

/// <summary>
/// When pooled models are trained: at first, after four weeks of new readings, when the fleet's size changes by half,
/// and when other models are asked for.
/// </summary>
internal sealed class TrainingSchedule(ServiceSettings settings, TrainingStore store)
{
    private const double SizeChange = 1.5;
    private const int FewestHours = 14 * 24;

    public TimeSpan Delay => TimeSpan.FromSeconds(settings.TrainingDelaySeconds);

    /// <summary>The models in use that draw on pooled ones.</summary>
    public string[] Asked(FleetSummary fleet) =>
        [
            .. fleet
                .PinnedModels.Append(settings.Model)
                .Distinct()
                .Where(model => ModelCatalogue.PooledFor(model).Count > 0)
                .Order(StringComparer.Ordinal),
        ];

    public TrainingMark MarkOf(FleetSummary fleet) =>
        new(
            fleet.Origin ?? 0,
            fleet.Tally.Hours,
            $"{string.Join(' ', Asked(fleet))}{(settings.TrainBySegment ? " by-segment" : "")}"
        );

    public async Task<bool> IsDueAsync(FleetSummary fleet, CancellationToken cancel) =>
        settings.Training && IsDue(fleet, await store.StateAsync(cancel));

    public bool IsDue(FleetSummary fleet, TrainingState state)
    {
        var now = MarkOf(fleet);
        if (Asked(fleet).Length == 0 || now.Hours < FewestHours)
        {
            return false;
        }

        if (state.Mark is not { } last)
        {
            return true;
        }

        var mayNowBeEnough = state.Serving.Length == 0 && now != last;
        var isOld = Math.Abs(now.Origin - last.Origin) >= (long)PooledTraining.RetrainDays * UnixTime.Day;
        var hasOtherSize = Math.Max(now.Hours, last.Hours) >= SizeChange * Math.Min(now.Hours, last.Hours);
        return now.Asked != last.Asked || mayNowBeEnough || isOld || hasOtherSize;
    }
}
