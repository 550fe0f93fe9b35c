using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Functions.Api;
using LoadForecast.Storage.Context;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>What the bodies of an event and of a plan share: a time, and meters or groups.</summary>
internal abstract record CallRequest
{
    public DateTimeOffset? Start { get; init; }

    public DateTimeOffset? End { get; init; }

    public string? Strategy { get; init; }

    public string? MeterId { get; init; }

    public string?[]? MeterIds { get; init; }

    public string? Group { get; init; }

    public string?[]? Groups { get; init; }

    public Period CheckedPeriod() =>
        Start is { } start && End is { } end
            ? ResponseLimits.PeriodOf(start.ToUnixTimeSeconds(), end.ToUnixTimeSeconds(), ApiException.BadBody)
            : throw ApiException.BadBody("The body needs 'start' and 'end', such as 2026-07-01T17:00:00Z.");

    public List<string> CheckedMeterIds() => Names("meterIds", MeterId, MeterIds, ResponseLimits.Meters);

    public List<string> CheckedGroups() => Names("groups", Group, Groups, ResponseLimits.Groups);

    protected static string Name(string property, string? name) =>
        Identifier.Problem(name) is { } problem
            ? throw ApiException.BadBody($"A name in '{property}' {problem}.")
            : name!;

    protected static List<string> Names(string property, string? one, IEnumerable<string?>? many, int most)
    {
        var stated = (many ?? []).Concat(one is null ? [] : [one]);
        var names = stated.Select(name => Name(property, name)).Distinct().ToList();
        return names.Count <= most
            ? names
            : throw ApiException.BadBody($"'{property}' may hold at most {most:N0} names.");
    }
}

/// <summary>A meter or a group, with a strategy of its own.</summary>
internal sealed record TargetRequest(string? MeterId = null, string? Group = null, string? Strategy = null);

internal sealed record EventRequest : CallRequest
{
    private const string DefaultStrategy = "default";

    public TargetRequest?[]? Targets { get; init; }

    public EventTarget[] CheckedTargets()
    {
        var strategy = Name("strategy", Strategy ?? DefaultStrategy);
        EventTarget[] targets =
        [
            .. (Targets ?? []).Select(target => Checked(target, strategy)),
            .. CheckedMeterIds().Select(id => new EventTarget(strategy, id)),
            .. CheckedGroups().Select(group => new EventTarget(strategy, Group: group)),
        ];
        var ids = Names(
            "targets",
            null,
            targets.Select(target => target.MeterId).OfType<string>(),
            ResponseLimits.Meters
        );
        var groups = Names(
            "targets",
            null,
            targets.Select(target => target.Group).OfType<string>(),
            ResponseLimits.Groups
        );
        if (ids.Count + groups.Count == 0)
        {
            throw ApiException.BadBody(
                "Say whom to call: 'meterId', 'meterIds', 'group', 'groups' or 'targets'. "
                    + "The group 'all' is every meter."
            );
        }

        return targets.Distinct().Count() == ids.Count + groups.Count
            ? targets
            : throw ApiException.BadBody("A meter or a group is given two strategies.");
    }

    private static EventTarget Checked(TargetRequest? target, string defaultStrategy)
    {
        if (target is null || (target.MeterId is null) == (target.Group is null))
        {
            throw ApiException.BadBody("Each of 'targets' needs either a 'meterId' or a 'group'.");
        }

        return new EventTarget(Name("targets", target.Strategy ?? defaultStrategy), target.MeterId, target.Group);
    }
}

internal sealed record PlanRequest : CallRequest
{
    private const int MostStrategies = 100;

    public double? TargetKw { get; init; }

    public double? Confidence { get; init; }

    public string?[]? Strategies { get; init; }

    public string?[]? Exclude { get; init; }

    public string? Baseline { get; init; }

    public Quantity? Quantity { get; init; }

    public bool Borrow { get; init; }

    public bool CreateEvent { get; init; }

    /// <summary>The local day on which to keep the group under its capacity, in place of a time and a target.</summary>
    public DateOnly? UnderCapacityOn { get; init; }

    /// <summary>The group to keep under its capacity.</summary>
    public string CheckedCapacityGroup()
    {
        if (Start is not null || End is not null || TargetKw is not null)
        {
            throw ApiException.BadBody(
                "With 'underCapacityOn' the plan finds its own time and target. "
                    + "Leave out 'start', 'end' and 'targetKw'."
            );
        }

        return CheckedGroups() is [var only] && CheckedMeterIds().Count == 0
            ? only
            : throw ApiException.BadBody(
                "'underCapacityOn' needs one 'group', and no meters. 'exclude' leaves some out."
            );
    }

    public HashSet<string> CheckedExclusions() => [.. Names("exclude", null, Exclude, ResponseLimits.Meters)];

    public PlanGoal CheckedGoal() => CheckedGoal(CheckedPeriod(), CheckedTargetKw());

    public PlanGoal CheckedGoal(Period period, double targetKw) =>
        new(period, targetKw, CheckedConfidence(), CheckedStrategies(), Borrow);

    public double CheckedConfidence() =>
        Confidence is null or (>= 0.5 and <= 0.999)
            ? Confidence ?? PlanGoal.DefaultConfidence
            : throw ApiException.BadBody("'confidence' must be a number from 0.5 to 0.999, such as 0.9.");

    private double CheckedTargetKw() =>
        TargetKw is > 0 and <= 1e12
            ? TargetKw.Value
            : throw ApiException.BadBody("'targetKw' must be a number above 0: the kW to take off in every interval.");

    /// <returns>Null for any.</returns>
    private List<string>? CheckedStrategies()
    {
        var allowed = Names("strategies", Strategy, Strategies, MostStrategies);
        if (allowed.Count == 0 && Strategies is not null)
        {
            throw ApiException.BadBody("'strategies' is empty. Leave it out to allow any.");
        }

        return allowed.Count > 0 ? allowed : null;
    }
}
