using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Access;

namespace LoadForecast.Functions.Access;

/// <summary>What a key or a grant may be. A body that breaks a rule ends its request with a 400.</summary>
internal static class AccessRules
{
    private const int MostNames = 100;

    /// <returns>The key's scopes.</returns>
    public static Scope[] CheckKey(Wire.NewKey key, DateTimeOffset now)
    {
        var scopes = key.Scopes.Select(WireNames.Parse<Scope>).Distinct().ToList();
        Require(Identifier.Problem(key.Name) is null, $"'name' {Identifier.Problem(key.Name)}.");
        Require(
            scopes.Count > 0 && !scopes.Contains(null),
            "'scopes' must hold at least one of read, ingest, upload, operate and admin, and no other."
        );
        Require(!(key.ExpiresAt <= now), "'expiresAt' must be a time to come, in ISO 8601 with Z or an offset.");
        CheckLimit("key", key.Groups, key.Meters, key.Programs);
        Require(
            key.Programs is null || scopes.TrueForAll(scope => scope is Scope.Read or Scope.Operate),
            "A key that is limited to programmes can have only the scopes read and operate."
        );
        Require(
            key.Meters is null || scopes is [Scope.Read],
            "A key that is limited to meters can have only the scope read."
        );
        Require(
            key.Groups?.Contains(MeterInfo.AllGroup) != true,
            "'groups' must hold names of groups other than 'all'. Leave it out for the whole fleet."
        );
        Require(
            key.Groups is null || !scopes.Contains(Scope.Admin),
            "An admin key can make other keys, so it cannot be limited to groups."
        );
        return [.. scopes.OfType<Scope>()];
    }

    public static void CheckGrant(Wire.NewGrant grant)
    {
        Require(
            (grant.Groups ?? grant.Meters ?? grant.Programs) is not null,
            "A grant needs 'groups', 'meters' or 'programs'. The group 'all' is the whole fleet."
        );
        CheckLimit("grant", grant.Groups, grant.Meters, grant.Programs);
    }

    private static void CheckLimit(
        string what,
        IReadOnlyList<string>? groups,
        IReadOnlyList<string>? meters,
        IReadOnlyList<string>? programs
    )
    {
        static bool AreNames(IReadOnlyList<string> names) =>
            names.Count is > 0 and <= MostNames && names.All(name => Identifier.Problem(name) is null);

        Require(meters is null || AreNames(meters), $"'meters' must hold the ids of 1 to {MostNames} meters.");
        Require(groups is null || AreNames(groups), $"'groups' must hold the names of 1 to {MostNames} groups.");
        Require(groups is null || meters is null, $"A {what} is limited to groups or to meters, not to both.");
        Require(
            programs is null || AreNames(programs),
            $"'programs' must hold the ids of 1 to {MostNames} programmes."
        );
        Require(
            programs is null || (groups ?? meters) is null,
            $"A {what} that is limited to programmes has no groups or meters."
        );
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw ApiException.BadBody(otherwise);
        }
    }
}
