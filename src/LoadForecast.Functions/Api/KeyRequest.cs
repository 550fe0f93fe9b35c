using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Storage.Access;

namespace LoadForecast.Functions.Api;

/// <summary>The body of <c>POST keys</c>.</summary>
internal sealed record KeyRequest(
    string Name,
    Scope[] Scopes,
    string[]? Groups = null,
    string[]? Meters = null,
    string? ExpiresAt = null
)
{
    private const int MostGroups = 100;
    private const int MostMeters = 100;

    public DateTimeOffset? Expiry() =>
        UnixTime.TryParse(ExpiresAt, out var time) ? DateTimeOffset.FromUnixTimeSeconds(time) : null;

    /// <returns>Null if such a key can be made.</returns>
    public string? Problem(DateTimeOffset now)
    {
        if (Identifier.Problem(Name) is { } problem)
        {
            return $"'name' {problem}.";
        }

        if (Scopes.Length == 0)
        {
            return "'scopes' must hold at least one of read, ingest, upload, operate and admin.";
        }

        if (ExpiresAt is not null && !(Expiry() > now))
        {
            return "'expiresAt' must be a time to come, in ISO 8601 with Z or an offset.";
        }

        if (Meters is not null)
        {
            return MetersProblem(Meters);
        }

        return Groups is null ? null : GroupsProblem(Groups);
    }

    private string? MetersProblem(string[] meters)
    {
        if (meters.Length is 0 or > MostMeters || meters.Any(id => id is null || Identifier.Problem(id) is not null))
        {
            return $"'meters' must hold the ids of 1 to {MostMeters} meters.";
        }

        if (Groups is not null)
        {
            return "A key is limited to groups or to meters, not to both.";
        }

        return Scopes.All(scope => scope == Scope.Read)
            ? null
            : "A key that is limited to meters can have only the scope read.";
    }

    private string? GroupsProblem(string[] groups)
    {
        if (groups.Length is 0 or > MostGroups)
        {
            return $"'groups' must name 1 to {MostGroups} groups; leave it out for the whole fleet.";
        }

        if (groups.Any(group => group is null or MeterInfo.AllGroup || Identifier.Problem(group) is not null))
        {
            return "'groups' must hold names of groups other than 'all'.";
        }

        return Scopes.Contains(Scope.Admin)
            ? "An admin key can make other keys, so it cannot be limited to groups."
            : null;
    }
}
