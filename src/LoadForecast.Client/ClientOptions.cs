namespace LoadForecast.Client;

/// <summary>How a client signs in, and how long it keeps trying. Give either a key or a source of tokens.</summary>
public sealed class ClientOptions
{
    /// <summary>A key of the service.</summary>
    public string? ApiKey { get; init; }

    /// <summary>Gives an OAuth 2 bearer token. It is called for every request, so it should cache its tokens.</summary>
    public Func<CancellationToken, ValueTask<string>>? GetToken { get; init; }

    /// <summary>How often a request is sent before its failure is final. The default is 6; 1 never retries.</summary>
    public int MaxTries { get; init; } = 6;

    /// <summary>The longest that one try may take. The default is 30 minutes, which allows a large upload.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromMinutes(30);

    /// <summary>
    /// Sends the requests, and stays the caller's to dispose. It should not follow redirects, which would carry the key
    /// to wherever they point. The default does not.
    /// </summary>
    public HttpMessageHandler? Handler { get; init; }

    /// <summary>Times the pauses between tries and between polls.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;
}
