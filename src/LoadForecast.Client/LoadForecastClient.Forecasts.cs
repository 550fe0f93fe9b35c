namespace LoadForecast.Client;

public sealed partial class LoadForecastClient
{
    /// <summary>Gets a meter's forecast.</summary>
    /// <param name="asOf">Gives the forecast that was being served at this time.</param>
    public Task<MeterForecast> GetForecastAsync(
        string id,
        ForecastQuery? query = null,
        DateTimeOffset? asOf = null,
        CancellationToken cancel = default
    ) =>
        _connection.ReadAsync<MeterForecast>(
            ApiRequest.Get("meters/{id}/forecast", id).With(query).With(new { asOf }),
            cancel
        );

    /// <summary>Gets the forecast of a group's total.</summary>
    /// <param name="asOf">Gives the forecast that was being served at this time.</param>
    public Task<GroupForecast> GetGroupForecastAsync(
        string id,
        ForecastQuery? query = null,
        DateTimeOffset? asOf = null,
        CancellationToken cancel = default
    ) =>
        _connection.ReadAsync<GroupForecast>(
            ApiRequest.Get("groups/{id}/forecast", id).With(query).With(new { asOf }),
            cancel
        );

    /// <summary>Writes the forecast of every meter, or of every meter in a group, to a stream.</summary>
    /// <param name="format">Either csv (the default) or parquet.</param>
    public Task ExportForecastsAsync(
        Stream destination,
        ForecastQuery? query = null,
        string? group = null,
        string? format = null,
        CancellationToken cancel = default
    ) =>
        _connection.DownloadAsync(
            ApiRequest.Get("forecasts").With(query).With(new { group, format }),
            destination,
            cancel
        );

    /// <summary>Gets which model serves a meter, and why.</summary>
    public Task<ModelReport> GetModelAsync(string id, CancellationToken cancel = default) =>
        _connection.ReadAsync<ModelReport>(ApiRequest.Get("meters/{id}/model", id), cancel);

    /// <summary>Gets how a meter's forecasts on record turned out.</summary>
    /// <param name="quantity">One of import (the default), export or net.</param>
    public Task<ForecastErrors> GetMeterErrorsAsync(
        string id,
        string? quantity = null,
        CancellationToken cancel = default
    ) => _connection.ReadAsync<ForecastErrors>(ApiRequest.Get("meters/{id}/errors", id).With(new { quantity }), cancel);

    /// <summary>Gets how a group's forecasts on record turned out.</summary>
    /// <param name="quantity">One of import (the default), export or net.</param>
    public Task<ForecastErrors> GetGroupErrorsAsync(
        string id,
        string? quantity = null,
        CancellationToken cancel = default
    ) => _connection.ReadAsync<ForecastErrors>(ApiRequest.Get("groups/{id}/errors", id).With(new { quantity }), cancel);

    /// <summary>Gets a group's peak and risk of overload on each day ahead.</summary>
    public Task<GroupRisk> GetGroupRiskAsync(string id, CancellationToken cancel = default) =>
        _connection.ReadAsync<GroupRisk>(ApiRequest.Get("groups/{id}/risk", id), cancel);

    /// <summary>Lists the groups and days at risk of overload, the likeliest first.</summary>
    public IAsyncEnumerable<Risk> ListRisksAsync(double? minProbability = null, CancellationToken cancel = default) =>
        _connection.ListAsync<Risk>(ApiRequest.Get("risks").With(new { minProbability }), cursor: null, cancel);
}
