using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Access;

namespace LoadForecast.Functions.Access;

/// <summary>The holder of a valid key or token.</summary>
/// <param name="KeyId">The key's id, or <c>token:</c> and the token's subject.</param>
/// <param name="Groups">
/// The only groups that they may see or touch, with those below them; null for the whole fleet.
/// </param>
internal sealed record Caller(string KeyId, Scope[] Scopes, string[]? Groups)
{
    /// <summary>The holder of the key in the app's settings.</summary>
    public static Caller Owner { get; } = new("settings", [Scope.Admin], null);

    /// <summary>The tree of groups as this request found it.</summary>
    public GroupTree Network { get; init; } = GroupTree.Flat;

    /// <summary>
    /// The only meters that they may see, in which case they see no group. Null if there is no such limit.
    /// </summary>
    public IReadOnlySet<string>? Meters { get; private init; }

    /// <summary>The only programmes that they may see. Their <see cref="Meters"/> are then the enrolled ones.</summary>
    public string[]? Programs { get; private init; }

    /// <summary>The kind of their limit.</summary>
    public Audience Audience =>
        this switch
        {
            { Programs: not null } => Audience.Programs,
            { Meters: not null } => Audience.Households,
            { Groups: not null } => Audience.FleetOrGroups,
            _ => Audience.Fleet,
        };

    public bool IsLimited => Groups is not null;

    public static Caller ForMeters(string keyId, Scope[] scopes, string[] meters) =>
        new Caller(keyId, scopes, Groups: []).WithMeters(meters);

    /// <summary>With no meters yet.</summary>
    public static Caller ForPrograms(string keyId, Scope[] scopes, string[] programs) =>
        ForMeters(keyId, scopes, []) with
        {
            Programs = programs,
        };

    public Caller WithMeters(IEnumerable<string> ids) =>
        this with
        {
            Meters = ids as IReadOnlySet<string> ?? ids.ToHashSet(),
        };

    public bool SeesProgram(string? program) =>
        !IsLimited || (program is not null && Programs?.Contains(program) == true);

    public bool Has(Scope scope) => Scopes.Contains(scope) || Scopes.Contains(Scope.Admin);

    public bool HasScopeFor(Route route) => route.Scopes is [] || route.Scopes.Any(Has);

    public bool IsAudienceOf(Route route) => route.Scopes is [] || route.Audience.HasFlag(Audience);

    public bool MayCall(Route route) => HasScopeFor(route) && IsAudienceOf(route);

    /// <summary>A limited key never sees the group <c>all</c>, nor meters without a group.</summary>
    public bool SeesGroup(string? group) =>
        Groups is null || (group is not null && (Groups.Contains(group) || IsBelowOwnGroup(group)));

    public bool Sees(MeterInfo meter) => Meters?.Contains(meter.Id) ?? SeesGroup(meter.Group);

    /// <summary>Every group that a limited key sees; null for the whole fleet.</summary>
    public string[]? VisibleGroups() => Groups is null ? null : [.. Network.WithDescendants(Groups)];

    /// <summary>Those of a limited key's groups that are not a part of another; null for the whole fleet.</summary>
    public string[]? TopGroups() => Groups is null ? null : Array.FindAll(Groups, group => !IsBelowOwnGroup(group));

    private bool IsBelowOwnGroup(string group) =>
        Network.Lineage(group).Skip(1).Any(above => above != MeterInfo.AllGroup && Groups!.Contains(above));
}
