using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Scoring;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.Forecasts;

/// <summary>Tells of meters that have begun to use far more or less than their forecast.</summary>
internal sealed class UseWatch(Notifier notifier)
{
    /// <summary>Call it before the changes are stored, so that a crash repeats both.</summary>
    public Task TellAsync(int cohort, List<MeterChange> changes, CancellationToken cancel)
    {
        var begun = changes
            .Where(change => UseOf(change.After).IsUnusual() && !UseOf(change.Before!.Value).IsUnusual())
            .Select(change => change.After)
            .ToList();
        var groups = begun
            .GroupBy(meter => GroupTree.GroupOf(meter.Info()), UseOf)
            .Select(uses => new UseData(
                uses.Key,
                Above: uses.Count(use => use.ReadKwh > use.MeanKwh),
                Below: uses.Count(use => use.ReadKwh < use.MeanKwh)
            ));
        var cause = $"{cohort} {begun.Sum(meter => meter.Revision)} {begun.Max(meter => meter.Forecast?.Origin)}";
        return notifier.TellAsync(
            NotificationTypes.UseUnusual,
            "meters",
            cause,
            groups,
            group => [group.GroupId],
            cancel
        );
    }

    private static RecentUse UseOf(MeterRecord meter) => meter.Live?.Use ?? default;
}
