using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.Access;

/// <summary>
/// Works out what a token may see from its own claims and from the grant that is stored for its subject. Where both
/// limit it, it sees only what both allow.
/// </summary>
internal sealed class Grants(
    ServiceSettings settings,
    GrantStore store,
    NetworkStore network,
    Fleet fleet,
    TimeProvider clock
)
{
    private readonly Recent<GrantRecord> _recent = new(clock);

    public async Task SaveAsync(GrantRecord grant, CancellationToken cancel)
    {
        await store.SaveAsync(grant.Id, grant, cancel);
        _recent.Forget(grant.Id);
    }

    public async Task DeleteAsync(string id, CancellationToken cancel)
    {
        await store.DeleteAsync(id, cancel);
        _recent.Forget(id);
    }

    public async Task<Caller> CallerOfAsync(TokenClaims token, CancellationToken cancel)
    {
        var grant = await _recent.GetAsync(token.Subject, () => store.FindAsync(token.Subject, cancel));
        if (settings.TokenNeedsLimit && grant is null && token is { Groups: null, Meters: null, Programs: null })
        {
            throw new ApiException(
                403,
                "grant-missing",
                "The token has no claim of groups, meters or programmes, and no grant is stored for its subject."
            );
        }

        var id = $"token:{token.Subject}";
        var tree = await network.RecentTreeAsync();
        var granted = grant?.Groups?.Contains(MeterInfo.AllGroup) == true ? null : grant?.Groups;
        var groups = Both(token.Groups, granted, (some, others) => CommonGroups(some, others, tree));
        var meters = Both(token.Meters, grant?.Meters, (some, others) => some.Intersect(others));
        if (Both(token.Programs, grant?.Programs, (some, others) => some.Intersect(others)) is { } programs)
        {
            return (groups ?? meters) is null && !token.IsHousehold
                ? Caller.ForPrograms(id, [.. token.Scopes.Intersect([Scope.Read, Scope.Operate])], programs)
                : throw ApiException.KeyLimited(
                    "A token cannot be limited both to programmes and to groups or meters."
                );
        }

        if (meters is not null || token.IsHousehold)
        {
            // Within one token, a claim of meters stands in place of a claim of groups.
            var within = token.Meters is null ? groups : granted;
            Scope[] scopes = token.Scopes.Contains(Scope.Read) ? [Scope.Read] : [];
            return Caller.ForMeters(id, scopes, await InGroupsAsync(meters ?? [], within, tree, cancel));
        }

        // An admin could make a key without limits.
        return groups is null
            ? new Caller(id, token.Scopes, null)
            : new Caller(id, [.. token.Scopes.Except([Scope.Admin])], groups);
    }

    /// <summary>Null is no limit.</summary>
    private static string[]? Both(
        string[]? one,
        string[]? other,
        Func<string[], string[], IEnumerable<string>> common
    ) => one is null || other is null ? one ?? other : [.. common(one, other)];

    private static IEnumerable<string> CommonGroups(string[] some, string[] others, GroupTree tree) =>
        some.Where(group => tree.Lineage(group).Any(others.Contains))
            .Union(others.Where(group => tree.Lineage(group).Any(some.Contains)));

    private async Task<string[]> InGroupsAsync(string[] ids, string[]? groups, GroupTree tree, CancellationToken cancel)
    {
        if (groups is null)
        {
            return ids;
        }

        var meters = (await fleet.FindAsync(ids, cancel)).Select(meter => meter.Record.Info());
        return
        [
            .. meters
                .Where(meter => tree.Lineage(GroupTree.GroupOf(meter)).Any(groups.Contains))
                .Select(meter => meter.Id),
        ];
    }
}
