using System.Text.Json;
using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Storage.Access;

namespace LoadForecast.Functions.Access;

/// <summary>What a valid token's claims allow. Where they are unclear, they allow the less.</summary>
internal static class TokenClaims
{
    /// <summary>
    /// Like <c>read</c>, but a token whose issuer forgot the claim of meters then reads none, not all.
    /// </summary>
    private const string HouseholdRole = "household";

    /// <returns>Null if the token names nobody.</returns>
    public static Caller? CallerOf(JsonElement claims, ServiceSettings settings)
    {
        // Entra's subject differs from app to app. Its object id is the one that an administrator can look up.
        if ((Values(claims, "oid") ?? Values(claims, "sub")) is not [{ Length: > 0 } subject])
        {
            return null;
        }

        var id = $"token:{subject}";
        var roles = (Values(claims, settings.TokenRolesClaim) ?? []).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var unlimited = new Caller(
            id,
            Array.FindAll(Enum.GetValues<Scope>(), scope => roles.Contains($"{scope}")),
            null
        );

        var meters = Values(claims, settings.TokenMetersClaim);
        if (meters is not null || roles.Contains(HouseholdRole))
        {
            var mayRead = unlimited.Has(Scope.Read) || roles.Contains(HouseholdRole);
            return Caller.ForMeters(id, mayRead ? [Scope.Read] : [], meters ?? []);
        }

        if (Values(claims, settings.TokenGroupsClaim) is { } groups)
        {
            // An admin could make a key without limits.
            var scopes = Array.FindAll(Enum.GetValues<Scope>(), scope => scope != Scope.Admin && unlimited.Has(scope));
            return new Caller(id, scopes, [.. groups.Except([MeterInfo.AllGroup])]);
        }

        return unlimited;
    }

    /// <summary>A claim holds one value or a list. Meters' ids are often numbers.</summary>
    /// <returns>Null only if the claim is absent.</returns>
    private static string[]? Values(JsonElement claims, string name)
    {
        if (!claims.TryGetProperty(name, out var claim))
        {
            return null;
        }

        IEnumerable<JsonElement> values = claim.ValueKind == JsonValueKind.Array ? claim.EnumerateArray() : [claim];
        var usable = values.Where(value => value.ValueKind is JsonValueKind.String or JsonValueKind.Number);
        return [.. usable.Select(value => value.ToString()).Where(text => Identifier.Problem(text) is null).Distinct()];
    }
}
