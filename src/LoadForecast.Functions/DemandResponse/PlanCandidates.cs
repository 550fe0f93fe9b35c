using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>Reads the meters that a plan may choose among.</summary>
internal sealed class PlanCandidates(CalledMeters called, LoadReader reader)
{
    private static readonly Note Unknown = new("meter-not-found", "There is no such meter.");
    private static readonly Note NotEnrolled = new(
        "not-enrolled",
        "The meter is not enrolled and in service at the event's start."
    );
    private static readonly Note AtLimit = new(
        ProgramCalls.LimitReached,
        "The meter has had the most calls that the programme allows in a week or a season."
    );

    /// <param name="roster">The programme's meters, if the plan is for one.</param>
    public async Task<List<(string MeterId, Answer<Candidate> Answer)>> ReadAsync(
        ApiCall call,
        Wire.NewDispatchPlan body,
        Period period,
        BaselineQuery baseline,
        Dictionary<string, RosterEntry>? roster
    )
    {
        var excluded = body.CheckedExclusions();
        var caller = roster is not null && call.Caller.IsLimited ? call.Caller.WithMeters(roster.Keys) : call.Caller;
        var meters = await (await NamedAsync(call, caller, body, period, roster))
            .Where(meter => !excluded.Contains(meter.Record.Id) && roster?.ContainsKey(meter.Record.Id) != false)
            .Take(ResponseLimits.Meters + 1)
            .OrderBy(meter => meter.Record.Id, StringComparer.Ordinal)
            .ToListAsync(call.Cancel);
        if (meters.Count > ResponseLimits.Meters)
        {
            throw new LimitExceededException(
                $"That is more than {ResponseLimits.Meters:N0} meters. Take smaller groups, one at a time."
            );
        }

        await RefuseExcludedGroupsAsync(call, meters, excluded);
        Answer<Candidate> CandidateOf(MeterLoad load) =>
            roster?[load.Meter.Id].MayCall == false
                ? AtLimit
                : Candidate.Of(load.ForPrediction(baseline.Quantity, period.Start), period, baseline.Rule);

        var spanOf = LoadReader.Before(period, MeterResponse.MostEvents, ResponseLimits.HistoryDays(meters.Count));
        var found = await reader.MapAsync(
            meters,
            period,
            spanOf,
            baseline.UsesWeather(),
            load => (load.Meter.Id, CandidateOf(load)),
            call.Cancel
        );
        var missing = body.CheckedMeterIds().Except(excluded).Except(meters.Select(meter => meter.Record.Id));
        return [.. found, .. missing.Select(id => (id, (Answer<Candidate>)(roster is null ? Unknown : NotEnrolled)))];
    }

    /// <summary>The share of their reduction that the chosen meters have used again just after their past events.</summary>
    public async Task<double> ReboundShareAsync(
        DispatchPlan plan,
        Period period,
        BaselineQuery baseline,
        CancellationToken cancel
    )
    {
        var strategies = plan.Offers.ToDictionary(offer => offer.MeterId, offer => offer.Strategy);
        var meters = await called.FindAsync(Caller.Owner, strategies.Keys, cancel);
        var past = await reader.MapAsync(
            meters,
            period,
            LoadReader.Before(period, MeterResponse.MostEvents, ResponseLimits.HistoryDays(meters.Count)),
            baseline.UsesWeather(),
            load =>
                Rebound.InPast(
                    load.As(baseline.Quantity),
                    strategies[load.Meter.Id],
                    period.Start,
                    DayBaseline.By(baseline.Rule)
                ),
            cancel
        );
        var reduction = past.Sum(meter => meter.ReductionKwh);
        return reduction > 0 ? Math.Clamp(past.Sum(meter => meter.ReboundKwh) / reduction, 0, 1) : 0;
    }

    private async Task<IAsyncEnumerable<PlacedMeter>> NamedAsync(
        ApiCall call,
        Caller caller,
        Wire.NewDispatchPlan body,
        Period period,
        Dictionary<string, RosterEntry>? roster
    )
    {
        var ids = body.CheckedMeterIds();
        var groups = body.CheckedGroups();
        if (ids.Count + groups.Count == 0)
        {
            if (body.MeterIds is not null || body.Groups is not null)
            {
                throw ApiException.BadBody(
                    "'meterIds' and 'groups' name nobody. Leave them out to consider every meter."
                );
            }

            groups.Add(MeterInfo.AllGroup);
        }

        await called.RequireGroupsAsync(call, groups, period.Start);
        return roster is not null && groups.Contains(MeterInfo.AllGroup)
            ? roster.Values.Select(entry => entry.Meter).ToAsyncEnumerable()
            : called.GatherAsync(caller, ids, groups, period.Start, call.Cancel);
    }

    /// <summary>
    /// An unknown id among the exclusions is harmless, but a group's name would leave all its meters to be called.
    /// </summary>
    private async Task RefuseExcludedGroupsAsync(ApiCall call, List<PlacedMeter> meters, HashSet<string> excluded)
    {
        var groups = meters
            .Select(meter => meter.Record.Info().Group)
            .OfType<string>()
            .Distinct()
            .SelectMany(group => call.Caller.Network.Lineage(group).SkipLast(1))
            .Where(group => excluded.Contains(group) && call.Caller.SeesGroup(group))
            .Distinct()
            .ToList();
        var namesakes = await called.FindAsync(call.Caller, groups, call.Cancel);
        if (groups.Except(namesakes.Select(meter => meter.Record.Id)).FirstOrDefault() is { } group)
        {
            throw ApiException.BadBody(
                $"'exclude' takes ids of meters, and '{group}' is a group. "
                    + "Name the groups to call in 'groups' instead."
            );
        }
    }
}
