using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Context;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>Reads the bodies of events and plans. One that breaks a rule ends its request with a 400.</summary>
internal static class CallRules
{
    public const string DefaultStrategy = "default";
    private const int MostStrategies = 100;
    private const int UsualMostHours = 6;

    public static Period CheckedPeriod(this Wire.NewEvent body) => PeriodOf(body.Start, body.End);

    /// <param name="usualStrategy">For a body that states none.</param>
    /// <returns>None only for an event of a programme.</returns>
    public static EventTarget[] CheckedTargets(this Wire.NewEvent body, string usualStrategy)
    {
        var strategy = body.CheckedStrategy(usualStrategy);
        EventTarget[] targets =
        [
            .. (body.Targets ?? []).Select(target => Checked(target, strategy)),
            .. Names("meterIds", body.MeterId, body.MeterIds, ResponseLimits.Meters)
                .Select(id => new EventTarget(strategy, id)),
            .. Names("groups", body.Group, body.Groups, ResponseLimits.Groups)
                .Select(group => new EventTarget(strategy, Group: group)),
        ];
        var ids = Names("targets", null, targets.MeterIds(), ResponseLimits.Meters);
        var groups = Names("targets", null, targets.Groups(), ResponseLimits.Groups);
        var hasList = (body.MeterIds ?? body.Groups ?? (object?)body.Targets) is not null;
        if (ids.Count + groups.Count == 0 && (body.Program is null || hasList))
        {
            throw ApiException.BadBody(
                "Say whom to call: 'meterId', 'meterIds', 'group', 'groups', 'targets' or 'program'.  "
                    + "The group 'all' is every meter."
            );
        }

        return targets.Distinct().Count() == ids.Count + groups.Count
            ? targets
            : throw ApiException.BadBody("A meter or a group is given two strategies.");
    }

    public static string CheckedStrategy(this Wire.NewEvent body, string usual) =>
        Name("strategy", body.Strategy ?? usual);

    /// <summary>The event as a new one would be stated with these changes.</summary>
    public static Wire.NewEvent AppliedTo(this Wire.EventAmendment body, EventRecord stored)
    {
        var keepsTargets = (body.MeterIds ?? body.Groups ?? (object?)body.Targets) is null;
        var kept = stored.Targets.Select(target =>
            EventWire.Of(target with { Strategy = body.Strategy ?? target.Strategy })
        );
        return new()
        {
            Start = body.Start ?? ApiJson.Time(stored.Start),
            End = body.End ?? ApiJson.Time(stored.End),
            Strategy = body.Strategy ?? stored.Targets[0].Strategy,
            Program = stored.Program,
            MeterIds = body.MeterIds,
            Groups = body.Groups,
            Targets = keepsTargets && !stored.CallsEnrolled ? [.. kept] : body.Targets,
        };
    }

    public static List<string> CheckedMeterIds(this Wire.NewOptOuts body) =>
        Names("meterIds", null, body.MeterIds, ResponseLimits.Meters) is [_, ..] ids
            ? ids
            : throw ApiException.BadBody("'meterIds' names nobody.");

    public static int CheckedMaxHours(this Wire.NewDispatchPlan body) =>
        body.MaxHours is null or (>= 1 and <= 24)
            ? body.MaxHours ?? UsualMostHours
            : throw ApiException.BadBody("'maxHours' must be a whole number from 1 to 24.");

    public static List<string> CheckedMeterIds(this Wire.NewDispatchPlan body) =>
        Names("meterIds", body.MeterId, body.MeterIds, ResponseLimits.Meters);

    public static List<string> CheckedGroups(this Wire.NewDispatchPlan body) =>
        Names("groups", body.Group, body.Groups, ResponseLimits.Groups);

    public static HashSet<string> CheckedExclusions(this Wire.NewDispatchPlan body) =>
        [.. Names("exclude", null, body.Exclude, ResponseLimits.Meters)];

    /// <summary>The group to keep under its capacity.</summary>
    public static string CheckedCapacityGroup(this Wire.NewDispatchPlan body)
    {
        if (body.Start is not null || body.End is not null || body.TargetKw is not null)
        {
            throw ApiException.BadBody(
                "With 'underCapacityOn' the plan finds its own time and target. "
                    + "Leave out 'start', 'end' and 'targetKw'."
            );
        }

        return body.CheckedGroups() is [var only] && body.CheckedMeterIds().Count == 0
            ? only
            : throw ApiException.BadBody(
                "'underCapacityOn' needs one 'group', and no meters. 'exclude' leaves some out."
            );
    }

    public static PlanGoal CheckedGoal(this Wire.NewDispatchPlan body)
    {
        var period = PeriodOf(body.Start, body.End);
        return body.TargetKw is > 0 and <= 1e12
            ? body.CheckedGoal(period, body.TargetKw.Value)
            : throw ApiException.BadBody("'targetKw' must be a number above 0: the kW to take off in every interval.");
    }

    public static PlanGoal CheckedGoal(this Wire.NewDispatchPlan body, Period period, double targetKw) =>
        new(period, targetKw, body.CheckedConfidence(), CheckedStrategies(body), body.Borrow == true);

    public static double CheckedConfidence(this Wire.NewDispatchPlan body) =>
        body.Confidence is null or (>= 0.5 and <= 0.999)
            ? body.Confidence ?? PlanGoal.DefaultConfidence
            : throw ApiException.BadBody("'confidence' must be a number from 0.5 to 0.999, such as 0.9.");

    /// <returns>Null if the body states none.</returns>
    public static Quantity? CheckedQuantity(this Wire.NewDispatchPlan body) =>
        body.Quantity is null
            ? null
            : WireNames.Parse<Quantity>(body.Quantity)
                ?? throw ApiException.BadBody("'quantity' must be import or net.");

    /// <returns>Null for any.</returns>
    private static List<string>? CheckedStrategies(Wire.NewDispatchPlan body)
    {
        var allowed = Names("strategies", body.Strategy, body.Strategies, MostStrategies);
        if (allowed.Count == 0 && body.Strategies is not null)
        {
            throw ApiException.BadBody("'strategies' is empty. Leave it out to allow any.");
        }

        return allowed.Count > 0 ? allowed : null;
    }

    private static Period PeriodOf(DateTimeOffset? start, DateTimeOffset? end) =>
        start is null || end is null
            ? throw ApiException.BadBody("The body needs 'start' and 'end', such as 2026-07-01T17:00:00Z.")
            : ResponseLimits.PeriodOf(
                start.Value.ToUnixTimeSeconds(),
                end.Value.ToUnixTimeSeconds(),
                ApiException.BadBody
            );

    private static EventTarget Checked(Wire.EventTarget? target, string defaultStrategy)
    {
        if (target is null || (target.MeterId is null) == (target.Group is null))
        {
            throw ApiException.BadBody("Each of 'targets' needs either a 'meterId' or a 'group'.");
        }

        return new EventTarget(Name("targets", target.Strategy ?? defaultStrategy), target.MeterId, target.Group);
    }

    public static string Name(string property, string? name) =>
        Identifier.Problem(name) is { } problem
            ? throw ApiException.BadBody($"A name in '{property}' {problem}.")
            : name!;

    private static List<string> Names(string property, string? one, IEnumerable<string?>? many, int most)
    {
        var stated = (many ?? []).Concat(one is null ? [] : [one]);
        var names = stated.Select(name => Name(property, name)).Distinct().ToList();
        return names.Count <= most
            ? names
            : throw ApiException.BadBody($"'{property}' may hold at most {most:N0} names.");
    }
}
