using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Storage.Access;

namespace LoadForecast.Functions.Api;

/// <summary>The body of <c>POST keys</c>.</summary>
internal sealed record KeyRequest(string Name, Scope[] Scopes, string[]? Groups = null)
{
    private const int MostGroups = 100;

    /// <returns>Null if such a key can be made.</returns>
    public string? Problem()
    {
        if (Identifier.Problem(Name) is { } problem)
        {
            return $"'name' {problem}.";
        }

        if (Scopes.Length == 0)
        {
            return "'scopes' must hold at least one of read, ingest, upload, operate and admin.";
        }

        return Groups is null ? null : LimitProblem(Groups);
    }

    private string? LimitProblem(string[] groups)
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
