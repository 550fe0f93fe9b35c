using LoadForecast.Core.Scoring;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Totals;

namespace LoadForecast.Functions.Meters;

/// <summary>Why a meter may need attention.</summary>
internal enum MeterCondition
{
    Silent,
    Flagged,
    Unusual,
}

/// <summary>The orders of the list of meters. All but the first put what needs attention first.</summary>
internal enum MeterOrder
{
    Id,
    Silence,
    Error,
    Use,
}

/// <summary>What the list of meters is searched and sorted by.</summary>
/// <param name="End">Of its readings, in Unix seconds.</param>
internal sealed record ListedMeter(
    MeterEntry Entry,
    MeterInfo Info,
    long? End,
    bool IsFlagged,
    double? Error,
    RecentUse Use
)
{
    public static ListedMeter Of(int cohort, MeterRecord meter) =>
        new(
            new MeterEntry(meter.Id, cohort),
            meter.Info(),
            meter.End(),
            meter.Forecast?.Quality.Flags.Length > 0,
            meter.Live?.Errors is { ActualKwh: > 0 } errors ? errors.RelativeError() : null,
            meter.Live?.Use ?? default
        );
}

/// <summary>
/// Finds meters by more than the start of their ids. That takes every meter's row, so what the whole fleet's hold is kept
/// until the totals change, as they do after any change to a meter.
/// </summary>
internal sealed class MeterSearch(
    VisibleMeters visible,
    Fleet fleet,
    MeterDirectory directory,
    TotalsStore totals,
    ServiceSettings settings,
    TimeProvider clock
)
{
    private Kept? _kept;

    /// <summary>In the given order, and then by id. What is not known of a meter puts it last.</summary>
    public static IEnumerable<ListedMeter> Sorted(IEnumerable<ListedMeter> meters, MeterOrder order)
    {
        double? Urgency(ListedMeter meter) =>
            order switch
            {
                MeterOrder.Silence => -meter.End,
                MeterOrder.Error => meter.Error,
                MeterOrder.Use => meter.Use.Ratio() is { } ratio ? Math.Abs(Math.Log(ratio)) : null,
                _ => null,
            };

        return meters.OrderByDescending(Urgency).ThenBy(meter => meter.Info.Id, StringComparer.Ordinal);
    }

    /// <summary>The visible meters of a group, or of all groups.</summary>
    public async Task<List<ListedMeter>> AllAsync(ApiCall call, string? group)
    {
        if (call.Caller.IsLimited || group is not (null or MeterInfo.AllGroup))
        {
            return await visible
                .ListAsync(call, group)
                .Select(meter => ListedMeter.Of(meter.Cohort.Number, meter.Record))
                .ToListAsync(call.Cancel);
        }

        var totalsMadeAt = (await totals.SummaryAsync(call.Cancel))?.MadeAt;
        var counts = await directory.CountsAsync(call.Cancel);
        if (_kept is { } kept && kept.TotalsMadeAt == totalsMadeAt && kept.Counts == counts)
        {
            return kept.Meters;
        }

        var meters = new List<ListedMeter>();
        for (var cohort = 0; cohort < counts.Cohorts(); cohort++)
        {
            var rows = await fleet.Cohort(cohort).MetersAsync(call.Cancel);
            meters.AddRange(rows.Select(row => ListedMeter.Of(cohort, row.Value)));
        }

        _kept = new Kept(totalsMadeAt, counts, meters);
        return meters;
    }

    /// <summary>A meter that is out of service is not silent, and one that is silent has no recent use.</summary>
    public bool Is(MeterCondition condition, ListedMeter meter)
    {
        var isStale = meter.End is { } end && settings.IsStale(end, clock);
        return condition switch
        {
            MeterCondition.Silent => isStale && meter.Info.IsActiveAt(clock.GetUtcNow().ToUnixTimeSeconds()),
            MeterCondition.Flagged => meter.IsFlagged,
            _ => !isStale && meter.Use.IsUnusual(),
        };
    }

    private sealed record Kept(DateTimeOffset? TotalsMadeAt, DirectoryCounts Counts, List<ListedMeter> Meters);
}
