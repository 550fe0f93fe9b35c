using System.Text.Json;
using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Storage.Access;

namespace LoadForecast.Functions.Access;

/// <summary>What a valid token's claims allow. Where they are unclear, they allow the less.</summary>
/// <param name="Scopes">With <see cref="Scope.Admin"/> come all the others.</param>
/// <param name="IsHousehold">It reads only meters that are named for it, and so none if its issuer forgot them.</param>
/// <param name="Groups">Null, like <paramref name="Meters"/>, if the claim is absent.</param>
internal sealed record TokenClaims(string Subject, Scope[] Scopes, bool IsHousehold, string[]? Groups, string[]? Meters)
{
    private const string Household = "household";

    /// <summary>Where Entra, and RFC 9068, put what a user has let an app do on their behalf.</summary>
    private static readonly string[] DelegationClaims = ["scp", "scope"];

    private static readonly string[] IdTokenClaims = ["nonce", "at_hash", "c_hash"];

    /// <summary>Null if the claim is absent.</summary>
    public string[]? Programs { get; init; }

    /// <returns>Null if the token names nobody.</returns>
    public static TokenClaims? Of(JsonElement claims, ServiceSettings settings)
    {
        // Entra's subject differs from app to app. Its object id is the one that an administrator can look up.
        if ((Names(claims, "oid") ?? Names(claims, "sub")) is not [var subject])
        {
            return null;
        }

        var roles = Rights.Of(Texts(claims, settings.TokenRolesClaim));
        var consented = DelegationClaims.SelectMany(name => Texts(claims, name)).SelectMany(ScopeNames).ToList();

        // An app may ask for household beside wider scopes, to serve every kind of user.
        var wider = Rights.Of(consented.Except([Household], StringComparer.OrdinalIgnoreCase));
        var delegated = wider.Scopes.Length > 0 && !roles.IsHousehold ? wider : Rights.Of(consented);
        var rights = delegated.Scopes.Length > 0 ? roles.CappedBy(delegated) : roles;
        var groups = Names(claims, settings.TokenGroupsClaim)?.Except([MeterInfo.AllGroup]).ToArray();
        return new(subject, rights.Scopes, rights.IsHousehold, groups, Names(claims, settings.TokenMetersClaim))
        {
            Programs = Names(claims, settings.TokenProgramsClaim),
        };
    }

    /// <summary>
    /// An issuer signs its ID tokens with the same keys, and Entra gives them the same audience and roles. They only
    /// tell an app who has signed in, and allow nothing.
    /// </summary>
    /// <param name="type">The <c>typ</c> of the token's header.</param>
    public static bool IsAccessToken(string type, JsonElement claims)
    {
        bool Has(string name) => claims.TryGetProperty(name, out _);

        // Keycloak and Cognito state the token's use in a claim.
        string[] stated = [type, .. Texts(claims, "typ"), .. Texts(claims, "token_use")];
        var uses = stated.Select(use => use.ToLowerInvariant().Replace("application/", "", StringComparison.Ordinal));
        if (uses.Except(["", "jwt", "jose"]).ToList() is [_, ..] particular)
        {
            return particular.TrueForAll(use => use is "at+jwt" or "bearer" or "access");
        }

        // Entra's access tokens always name the app that asked for them. Its ID tokens do not, and may lack a nonce.
        var isEntraUser = Has("tid") && (Has("preferred_username") || Has("name"));
        var namesApp = Has("azp") || Has("appid") || Has("scp");
        return !IdTokenClaims.Any(Has) && (namesApp || !isEntraUser);
    }

    /// <summary>Scopes are separated by spaces, and may follow the API's address.</summary>
    private static IEnumerable<string> ScopeNames(string text) => text.Split(' ').Select(scope => scope.Split('/')[^1]);

    /// <returns>Null only if the claim is absent.</returns>
    private static string[]? Names(JsonElement claims, string name) =>
        claims.TryGetProperty(name, out _)
            ? [.. Texts(claims, name).Where(text => Identifier.Problem(text) is null).Distinct()]
            : null;

    /// <summary>A claim holds one value or a list. Meters' ids are often numbers.</summary>
    private static IEnumerable<string> Texts(JsonElement claims, string name)
    {
        claims.TryGetProperty(name, out var claim);
        IEnumerable<JsonElement> values = claim.ValueKind == JsonValueKind.Array ? claim.EnumerateArray() : [claim];
        return values
            .Where(value => value.ValueKind is JsonValueKind.String or JsonValueKind.Number)
            .Select(value => value.ToString());
    }

    private sealed record Rights(Scope[] Scopes, bool IsHousehold)
    {
        public static Rights Of(IEnumerable<string> names)
        {
            var named = names.ToHashSet(StringComparer.OrdinalIgnoreCase);
            if (named.Contains(Household))
            {
                return new([Scope.Read], IsHousehold: true);
            }

            var isAdmin = named.Contains(nameof(Scope.Admin));
            return new(Array.FindAll(Enum.GetValues<Scope>(), scope => isAdmin || named.Contains($"{scope}")), false);
        }

        public Rights CappedBy(Rights cap) => new([.. Scopes.Intersect(cap.Scopes)], IsHousehold || cap.IsHousehold);
    }
}
