using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace LoadForecast.EndToEnd.Tests.Access;

/// <summary>An OpenID Connect issuer on loopback.</summary>
internal sealed class TestIssuer : IAsyncDisposable
{
    public const string Audience = "api://loadforecast-tests";

    private LoopbackServer _server;

    public string Url => _server.Url + "/tenant/v2.0";

    public RsaSecurityKey Key { get; set; } = NewKey("first");

    public bool IsDown { get; set; }

    public int KeyRequests { get; private set; }

    public (string, string?)[] Settings => [("TokenIssuer", Url), ("TokenAudience", Audience)];

    public static RsaSecurityKey NewKey(string id)
    {
        using var rsa = RSA.Create(2048);
        return new(rsa.ExportParameters(includePrivateParameters: true)) { KeyId = id };
    }

    public static async Task<TestIssuer> StartAsync()
    {
        var issuer = new TestIssuer();
        issuer._server = await LoopbackServer.StartAsync(issuer.AnswerAsync);
        return issuer;
    }

    public string Token(string role, Action<SecurityTokenDescriptor>? change = null)
    {
        var token = new SecurityTokenDescriptor
        {
            Issuer = Url,
            Audience = Audience,
            Expires = DateTime.UtcNow.AddHours(1),
            Claims = new Dictionary<string, object> { ["sub"] = "someone", ["roles"] = new[] { role, "unrelated" } },
            SigningCredentials = new(Key, SecurityAlgorithms.RsaSha256),
        };
        change?.Invoke(token);
        return new JsonWebTokenHandler { SetDefaultTimesOnTokenCreation = false }.CreateToken(token);
    }

    public string Token(string role, string claim, object value) => Token(role, token => token.Claims[claim] = value);

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private Task AnswerAsync(HttpContext http)
    {
        if (IsDown)
        {
            http.Abort();
            return Task.CompletedTask;
        }

        if (http.Request.Path == "/tenant/v2.0/.well-known/openid-configuration")
        {
            return http.Response.WriteAsJsonAsync(new { issuer = Url, jwks_uri = Url + "/keys" });
        }

        KeyRequests++;
        var (n, e) = (
            Base64UrlEncoder.Encode(Key.Parameters.Modulus),
            Base64UrlEncoder.Encode(Key.Parameters.Exponent)
        );
        return http.Response.WriteAsJsonAsync(
            new
            {
                keys = new[]
                {
                    new
                    {
                        kty = "RSA",
                        use = "sig",
                        kid = Key.KeyId,
                        n,
                        e,
                    },
                },
            }
        );
    }
}
