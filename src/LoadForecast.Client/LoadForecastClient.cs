namespace LoadForecast.Client;

/// <summary>
/// Calls a LoadForecast service. Keep one for the life of a program; many threads may use it at once.
/// </summary>
/// <remarks>
/// A request that the service refuses throws <see cref="LoadForecastException"/>, and a service that cannot be reached
/// throws <see cref="HttpRequestException"/>. Lists fetch their pages as they are enumerated.
/// </remarks>
public sealed partial class LoadForecastClient : IDisposable
{
    private readonly Connection _connection;

    /// <summary>Makes a client that signs in with a key.</summary>
    /// <param name="url">The service's address, with or without <c>/api/v1</c>.</param>
    /// <param name="apiKey">A key of the service.</param>
    public LoadForecastClient(Uri url, string apiKey)
        : this(url, new ClientOptions { ApiKey = apiKey }) { }

    /// <summary>Makes a client that signs in with a key or with bearer tokens.</summary>
    /// <param name="url">The service's address, with or without <c>/api/v1</c>.</param>
    /// <param name="options">How it signs in, and how long it keeps trying.</param>
    public LoadForecastClient(Uri url, ClientOptions options)
    {
        ArgumentNullException.ThrowIfNull(url);
        ArgumentNullException.ThrowIfNull(options);
        if (string.IsNullOrEmpty(options.ApiKey) == options.GetToken is null)
        {
            throw new ArgumentException("Give either ApiKey or GetToken.", nameof(options));
        }

        _connection = new Connection(url, options);
    }

    /// <summary>The address that routes are relative to. It ends in <c>/api/v1/</c>.</summary>
    public Uri Api => _connection.Api;

    /// <summary>Closes its connections.</summary>
    public void Dispose() => _connection.Dispose();

    /// <summary>Checks that the service and its storage answer.</summary>
    public Task<Health> GetHealthAsync(CancellationToken cancel = default) =>
        _connection.ReadAsync<Health>(ApiRequest.Get("health"), cancel);

    /// <summary>Gets the counts of the fleet, and the work that is pending or has failed.</summary>
    public Task<ServiceStatus> GetStatusAsync(CancellationToken cancel = default) =>
        _connection.ReadAsync<ServiceStatus>(ApiRequest.Get("status"), cancel);

    /// <summary>Tries all failed work again.</summary>
    public Task<RetryResult> RetryFailedAsync(CancellationToken cancel = default) =>
        _connection.ReadAsync<RetryResult>(new ApiRequest(HttpMethod.Post, "retries"), cancel);

    /// <summary>Gets what the instance that answers has used.</summary>
    public Task<ServiceDiagnostics> GetDiagnosticsAsync(CancellationToken cancel = default) =>
        _connection.ReadAsync<ServiceDiagnostics>(ApiRequest.Get("diagnostics"), cancel);

    /// <summary>Lists what has happened, oldest first.</summary>
    /// <param name="type">Only those of this type.</param>
    /// <param name="after">The <see cref="Notification.Sequence"/> of the last one that was handled.</param>
    public IAsyncEnumerable<Notification> ListNotificationsAsync(
        string? type = null,
        string? after = null,
        CancellationToken cancel = default
    ) => _connection.ListAsync<Notification>(ApiRequest.Get("notifications").With(new { type }), after, cancel);

    /// <summary>Gets what this client's key or token may do.</summary>
    public Task<CallerInfo> GetCallerAsync(CancellationToken cancel = default) =>
        _connection.ReadAsync<CallerInfo>(ApiRequest.Get("caller"), cancel);

    /// <summary>Creates a key. Its secret is given only in this answer.</summary>
    public Task<CreatedKey> CreateKeyAsync(NewKey key, CancellationToken cancel = default) =>
        _connection.ReadAsync<CreatedKey>(new ApiRequest(HttpMethod.Post, "keys").WithJson(key), cancel);

    /// <summary>Lists the keys, without their secrets.</summary>
    public IAsyncEnumerable<KeyInfo> ListKeysAsync(CancellationToken cancel = default) =>
        _connection.ListAsync<KeyInfo>(ApiRequest.Get("keys"), cursor: null, cancel);

    /// <summary>Revokes a key.</summary>
    public Task RevokeKeyAsync(string id, CancellationToken cancel = default) =>
        _connection.DeleteAsync(ApiRequest.For(HttpMethod.Delete, "keys/{id}", id), cancel);

    /// <summary>Limits a caller who signs in with tokens, in place of any grant that it had.</summary>
    /// <param name="id">The oid of its tokens, or else their sub.</param>
    public Task<Grant> PutGrantAsync(string id, NewGrant grant, CancellationToken cancel = default) =>
        _connection.ReadAsync<Grant>(ApiRequest.For(HttpMethod.Put, "grants/{id}", id).WithJson(grant), cancel);

    /// <summary>Gets a grant.</summary>
    public Task<Grant> GetGrantAsync(string id, CancellationToken cancel = default) =>
        _connection.ReadAsync<Grant>(ApiRequest.Get("grants/{id}", id), cancel);

    /// <summary>Lists the grants.</summary>
    public IAsyncEnumerable<Grant> ListGrantsAsync(CancellationToken cancel = default) =>
        _connection.ListAsync<Grant>(ApiRequest.Get("grants"), cursor: null, cancel);

    /// <summary>Deletes a grant.</summary>
    public Task DeleteGrantAsync(string id, CancellationToken cancel = default) =>
        _connection.DeleteAsync(ApiRequest.For(HttpMethod.Delete, "grants/{id}", id), cancel);

    /// <summary>Lists the requests that could change something.</summary>
    public IAsyncEnumerable<AuditEntry> ListAuditAsync(CancellationToken cancel = default) =>
        _connection.ListAsync<AuditEntry>(ApiRequest.Get("audit"), cursor: null, cancel);
}
