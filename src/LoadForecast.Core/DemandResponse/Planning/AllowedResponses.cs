using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse.Planning;

/// <summary>The responses that a plan may count on from each of its candidates, or why there are none.</summary>
internal sealed class AllowedResponses
{
    private const string Remedy = "Call a trial event, or set 'borrow' to use its group's response.";

    /// <summary>The standard errors by which a meter must lower its load under a strategy that others do not.</summary>
    private const double ClearEvidence = 4;

    private static readonly Note Called = new("already-called", "The meter is already in an event at that time.");

    private static readonly Note NeverMeasured = new(
        "no-past-events",
        $"The meter has no past event with both its readings and a baseline. {Remedy}"
    );

    private static readonly Note Untried = new(
        "strategy-untried",
        $"The meter has not been measured under any of the allowed strategies. {Remedy}"
    );

    private static readonly Note NoReduction = new(
        "no-reduction",
        "None of the allowed strategies that the meter has been measured under has lowered the candidates' load."
    );

    private readonly PlanGoal _goal;
    private readonly Dictionary<string, GroupResponse> _groups;
    private readonly HashSet<string> _lowering;

    public AllowedResponses(PlanGoal goal, List<Candidate> candidates)
    {
        _goal = goal;
        _groups = candidates
            .GroupBy(GroupOf)
            .ToDictionary(group => group.Key, group => GroupResponse.Of(group.SelectMany(each => each.Responses)));

        var all =
            _groups.Count == 1
                ? _groups.Values.First()
                : GroupResponse.Of(candidates.SelectMany(each => each.Responses));
        Errors = all.Errors;
        _lowering = all.Lowering(all.Strategies.Where(IsAllowed));
    }

    public ErrorModel Errors { get; }

    public Answer<MeterResponse[]> Of(Candidate candidate)
    {
        if (candidate.IsCalled)
        {
            return Called;
        }

        var group = _groups[GroupOf(candidate)];
        var untried = _goal.Borrow ? group.Strategies.Except(candidate.Responses.Select(own => own.Strategy)) : [];
        var allowed = candidate
            .Responses.Select(group.Shrink)
            .Concat(untried.Select(strategy => group.Borrow(strategy)!))
            .Where(response => IsAllowed(response.Strategy!))
            .ToArray();
        if (allowed.Length > 0)
        {
            return Array.FindAll(allowed, LowersLoad) is [_, ..] lowering ? lowering : NoReduction;
        }

        if (NoImport.In(candidate.BaselineKwh))
        {
            return NoImport.Note;
        }

        return candidate.Responses.Length == 0 ? NeverMeasured : Untried;
    }

    private string GroupOf(Candidate candidate) => _goal.CallsSoFar is null ? candidate.Meter.Group ?? "" : "";

    private bool IsAllowed(string strategy) => _goal.Strategies?.Contains(strategy) != false;

    private bool LowersLoad(MeterResponse response) =>
        _lowering.Contains(response.Strategy!)
        || response.Share * Math.Sqrt(response.Events) > ClearEvidence * response.Spread;
}
