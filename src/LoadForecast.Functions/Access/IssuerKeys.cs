using LoadForecast.Functions.Http;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.Protocols;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;

namespace LoadForecast.Functions.Access;

/// <summary>
/// The signing keys of the issuer that the settings name. They are read every hour, and sooner for a token that is
/// signed with another. While the issuer is down, the last ones stay in use.
/// </summary>
/// <remarks>
/// The library's own cache renews in the background, and so refuses the first tokens after a rotation.
/// </remarks>
internal sealed partial class IssuerKeys(ServiceSettings settings, TimeProvider clock, ILogger<IssuerKeys> log)
    : IDisposable
{
    /// <summary>Anyone can send a token with an unknown key, which must not make us flood the issuer.</summary>
    public static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(10);

    private static readonly TimeSpan RenewAfter = TimeSpan.FromHours(1);

    private readonly HttpClient _http = new()
    {
        Timeout = TimeSpan.FromSeconds(10),
        MaxResponseContentBufferSize = 1 << 20,
    };
    private readonly Lock _gate = new();
    private Task _reading = Task.CompletedTask;
    private DateTimeOffset _triedAt;
    private KeySet _known = new([], default);
    private bool _isIssuerDown;

    /// <summary>Ends the request with a 503 if the token's key is unknown, and the issuer cannot be asked.</summary>
    public async Task<SecurityKey[]> ForAsync(string keyId)
    {
        if (_known.Has(keyId) && clock.GetUtcNow() - _known.ReadAt < RenewAfter)
        {
            return _known.Keys;
        }

        var reading = ReadIfAllowedAsync();

        // An issuer that has stopped answering would otherwise hold up every request for its timeout.
        if (!(_isIssuerDown && _known.Has(keyId)))
        {
            await reading;
        }

        return _isIssuerDown && !_known.Has(keyId)
            ? throw new ApiException(
                503,
                "issuer-unavailable",
                "The token cannot be checked, because its issuer is not answering. Try again shortly.",
                retryAfterSeconds: (int)ShortestPause.TotalSeconds
            )
            : _known.Keys;
    }

    public void Dispose() => _http.Dispose();

    private Task ReadIfAllowedAsync()
    {
        lock (_gate)
        {
            if (_reading.IsCompleted && clock.GetUtcNow() - _triedAt >= ShortestPause)
            {
                _triedAt = clock.GetUtcNow();
                _reading = Task.Run(ReadAsync);
            }

            return _reading;
        }
    }

    private async Task ReadAsync()
    {
        var address = $"{settings.TokenIssuer.TrimEnd('/')}/.well-known/openid-configuration";
        var retriever = new HttpDocumentRetriever(_http) { RequireHttps = !new Uri(address).IsLoopback };
        try
        {
            // Requests share this read, so none of them may cancel it.
            var issuer = await OpenIdConnectConfigurationRetriever.GetAsync(address, retriever, CancellationToken.None);
            _known = new KeySet([.. issuer.SigningKeys], clock.GetUtcNow());
            _isIssuerDown = false;
        }
        catch (Exception failure)
        {
            _isIssuerDown = true;
            LogUnread(failure.GetType().Name);
        }
    }

    [LoggerMessage(LogLevel.Warning, "The token issuer's signing keys could not be read ({Failure})")]
    private partial void LogUnread(string failure);

    private sealed record KeySet(SecurityKey[] Keys, DateTimeOffset ReadAt)
    {
        /// <summary>A token need not name its key.</summary>
        public bool Has(string keyId) => Array.Exists(Keys, key => keyId.Length == 0 || key.KeyId == keyId);
    }
}
