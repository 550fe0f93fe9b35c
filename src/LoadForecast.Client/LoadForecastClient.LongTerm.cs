namespace LoadForecast.Client;

public sealed partial class LoadForecastClient
{
    /// <summary>Gets a meter's energy and peak in each month ahead.</summary>
    /// <param name="months">From 1 to 24, the present one included; 12 by default.</param>
    /// <param name="quantity">One of import (the default), export or net.</param>
    public Task<LongTermForecast> GetMeterLongTermAsync(
        string id,
        int? months = null,
        string? quantity = null,
        CancellationToken cancel = default
    ) =>
        _connection.ReadAsync<LongTermForecast>(
            ApiRequest.Get("meters/{id}/long-term", id).With(new { months, quantity }),
            cancel
        );

    /// <summary>Gets a group's energy and peak in each month ahead.</summary>
    /// <param name="months">From 1 to 24, the present one included; 12 by default.</param>
    /// <param name="quantity">One of import (the default), export or net.</param>
    public Task<LongTermForecast> GetGroupLongTermAsync(
        string id,
        int? months = null,
        string? quantity = null,
        CancellationToken cancel = default
    ) =>
        _connection.ReadAsync<LongTermForecast>(
            ApiRequest.Get("groups/{id}/long-term", id).With(new { months, quantity }),
            cancel
        );

    /// <summary>Lists the rated groups by the coming season's risk. Ask again while any is pending.</summary>
    /// <param name="season">Either winter or summer; by default the first with at least 90 days to come.</param>
    public IAsyncEnumerable<SeasonRisk> ListSeasonRisksAsync(
        string? season = null,
        CancellationToken cancel = default
    ) => _connection.ListAsync<SeasonRisk>(ApiRequest.Get("risks/season").With(new { season }), cursor: null, cancel);

    /// <summary>Gets a group's months ahead under some changes. Nothing is stored.</summary>
    public Task<ScenarioForecast> CreateScenarioAsync(NewScenario scenario, CancellationToken cancel = default) =>
        _connection.ReadAsync<ScenarioForecast>(
            new ApiRequest(HttpMethod.Post, "scenarios").WithJson(scenario),
            cancel
        );
}
