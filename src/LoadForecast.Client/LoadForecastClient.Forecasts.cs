using System.Diagnostics.CodeAnalysis;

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
    [SuppressMessage(
        "ApiDesign",
        "RS0027",
        Justification = "Its longer overload has no optional parameter, so no call is ambiguous."
    )]
    public Task<GroupRisk> GetGroupRiskAsync(string id, CancellationToken cancel = default) =>
        _connection.ReadAsync<GroupRisk>(ApiRequest.Get("groups/{id}/risk", id), cancel);

    /// <summary>Lists the groups and days at risk of overload, the likeliest first.</summary>
    [SuppressMessage(
        "ApiDesign",
        "RS0027",
        Justification = "Its longer overload has no optional parameter, so no call is ambiguous."
    )]
    public IAsyncEnumerable<Risk> ListRisksAsync(double? minProbability = null, CancellationToken cancel = default) =>
        _connection.ListAsync<Risk>(ApiRequest.Get("risks").With(new { minProbability }), cursor: null, cancel);

    /// <summary>
    /// Gets a group's peak and risk of overload on each day ahead, as a query says.
    /// </summary>
    public Task<GroupRisk> GetGroupRiskAsync(string id, RiskQuery query, CancellationToken cancel) =>
        _connection.ReadAsync<GroupRisk>(ApiRequest.Get("groups/{id}/risk", id).With(query), cancel);

    /// <summary>Lists the groups and days at risk of overload, as a query says.</summary>
    public IAsyncEnumerable<Risk> ListRisksAsync(double? minProbability, RiskQuery query, CancellationToken cancel) =>
        _connection.ListAsync<Risk>(
            ApiRequest.Get("risks").With(new { minProbability }).With(query),
            cursor: null,
            cancel
        );

    /// <summary>Lists the groups that have a capacity, but no forecast, or one that ends before a time.</summary>
    public IAsyncEnumerable<UnknownRisk> ListUnknownRisksAsync(
        DateTimeOffset? from = null,
        CancellationToken cancel = default
    ) => _connection.ListAsync<UnknownRisk>(ApiRequest.Get("risks/unknown").With(new { from }), cursor: null, cancel);

    /// <summary>Gets a group's past load by the hour; by default that of the last week.</summary>
    public Task<GroupReadings> GetGroupReadingsAsync(
        string id,
        DateTimeOffset? from = null,
        DateTimeOffset? to = null,
        CancellationToken cancel = default
    ) =>
        _connection.ReadAsync<GroupReadings>(ApiRequest.Get("groups/{id}/readings", id).With(new { from, to }), cancel);

    /// <summary>Gets the causes of a meter's forecast.</summary>
    public Task<Explanation> GetMeterExplanationAsync(
        string id,
        ForecastQuery? query = null,
        DateTimeOffset? asOf = null,
        CancellationToken cancel = default
    ) =>
        _connection.ReadAsync<Explanation>(
            ApiRequest.Get("meters/{id}/explanation", id).With(query).With(new { asOf }),
            cancel
        );

    /// <summary>Gets the causes of a group's forecast.</summary>
    public Task<Explanation> GetGroupExplanationAsync(
        string id,
        ForecastQuery? query = null,
        DateTimeOffset? asOf = null,
        CancellationToken cancel = default
    ) =>
        _connection.ReadAsync<Explanation>(
            ApiRequest.Get("groups/{id}/explanation", id).With(query).With(new { asOf }),
            cancel
        );

    /// <summary>Overrides a meter's or a group's forecast for a span of time.</summary>
    public Task<ForecastOverride> CreateOverrideAsync(NewOverride change, CancellationToken cancel = default) =>
        _connection.ReadAsync<ForecastOverride>(new ApiRequest(HttpMethod.Post, "overrides").WithJson(change), cancel);

    /// <summary>Lists the overrides, the newest first.</summary>
    public IAsyncEnumerable<ForecastOverride> ListOverridesAsync(CancellationToken cancel = default) =>
        _connection.ListAsync<ForecastOverride>(ApiRequest.Get("overrides"), cursor: null, cancel);

    /// <summary>Withdraws an override.</summary>
    public Task DeleteOverrideAsync(string id, CancellationToken cancel = default) =>
        _connection.DeleteAsync(ApiRequest.For(HttpMethod.Delete, "overrides/{id}", id), cancel);
}
