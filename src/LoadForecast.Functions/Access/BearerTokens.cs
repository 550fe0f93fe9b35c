using System.Text.Json;
using LoadForecast.Functions.Http;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace LoadForecast.Functions.Access;

/// <summary>Checks OAuth 2 access tokens from the issuer that the settings name.</summary>
internal sealed class BearerTokens(ServiceSettings settings, IssuerKeys keys)
{
    private const int LongestToken = 32_000;

    /// <summary>
    /// Only signatures by a private key: with a shared secret, whoever can check a token can make one.
    /// </summary>
    private static readonly string[] Algorithms =
    [
        "RS256",
        "RS384",
        "RS512",
        "PS256",
        "PS384",
        "PS512",
        "ES256",
        "ES384",
        "ES512",
    ];

    private readonly JsonWebTokenHandler _handler = new() { MaximumTokenSizeInBytes = LongestToken };

    /// <summary>Ends the request with a 401 unless the token is valid.</summary>
    public async Task<TokenClaims> ReadAsync(string presented)
    {
        if (!settings.HasSignIn())
        {
            throw Refused("This service takes no tokens, because no issuer is set. Send a key.");
        }

        var token = Parse(presented) ?? throw Refused("The token is not a signed JSON Web Token.");
        var rules = new TokenValidationParameters
        {
            ValidIssuer = settings.TokenIssuer,
            ValidAudience = settings.TokenAudience,
            ValidAlgorithms = Algorithms,
            IssuerSigningKeys = await keys.ForAsync(token.Kid),
            ClockSkew = TimeSpan.FromMinutes(1),
        };
        var result = await _handler.ValidateTokenAsync(token, rules);
        if (!result.IsValid)
        {
            throw Refused(ReasonFor(result.Exception));
        }

        var claims = JsonElement.Parse(Base64UrlEncoder.DecodeBytes(token.EncodedPayload));
        if (!TokenClaims.IsAccessToken(token.Typ, claims))
        {
            throw Refused("The token is not an access token. An ID token only tells an app who has signed in.");
        }

        return TokenClaims.Of(claims, settings) ?? throw Refused("The token names no subject.");
    }

    private static ApiException Refused(string reason) => new(401, Problem.TokenInvalid, reason);

    /// <summary>The library's own messages can quote the token.</summary>
    private static string ReasonFor(Exception failure) =>
        failure switch
        {
            SecurityTokenExpiredException => "The token has expired.",
            SecurityTokenNotYetValidException => "The token is not valid yet.",
            SecurityTokenNoExpirationException or SecurityTokenInvalidLifetimeException =>
                "The token has no proper time of expiry.",
            SecurityTokenInvalidAudienceException => "The token is for another audience.",
            SecurityTokenInvalidIssuerException => "The token is from another issuer.",
            _ => "The token is not signed with one of the issuer's keys, by RSA or ECDSA.",
        };

    private JsonWebToken? Parse(string presented)
    {
        try
        {
            return _handler.CanReadToken(presented) && new JsonWebToken(presented) is { IsEncrypted: false } token
                ? token
                : null;
        }
        catch (Exception malformed)
            when (malformed is ArgumentException or FormatException or JsonException or InvalidOperationException)
        {
            return null;
        }
    }
}
