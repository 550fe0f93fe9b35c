using System.Text.Json;

namespace LoadForecast.Client;

public sealed partial class LoadForecastClient
{
    /// <summary>Lists the meters, or those of one group, or those whose id begins with a prefix.</summary>
    public IAsyncEnumerable<Meter> ListMetersAsync(
        string? group = null,
        string? prefix = null,
        CancellationToken cancel = default
    ) => _connection.ListAsync<Meter>(ApiRequest.Get("meters").With(new { group, prefix }), cursor: null, cancel);

    /// <summary>Searches and sorts the meters.</summary>
    public IAsyncEnumerable<Meter> ListMetersAsync(MeterFilter filter, CancellationToken cancel) =>
        _connection.ListAsync<Meter>(ApiRequest.Get("meters").With(filter), cursor: null, cancel);

    /// <summary>Counts the meters that need attention, in the fleet or in one group.</summary>
    public Task<MeterConditions> GetMeterConditionsAsync(string? group = null, CancellationToken cancel = default) =>
        _connection.ReadAsync<MeterConditions>(ApiRequest.Get("meter-conditions").With(new { group }), cancel);

    /// <summary>Gets a meter's attributes, data quality and recent errors.</summary>
    public Task<Meter> GetMeterAsync(string id, CancellationToken cancel = default) =>
        _connection.ReadAsync<Meter>(ApiRequest.Get("meters/{id}", id), cancel);

    /// <summary>Sets a meter's attributes, and creates the meter if it is new.</summary>
    /// <param name="clear">The attributes to remove, such as <c>nameof(MeterAttributes.Group)</c>.</param>
    public Task<Meter> PutMeterAsync(
        string id,
        MeterAttributes attributes,
        IEnumerable<string>? clear = null,
        CancellationToken cancel = default
    )
    {
        ArgumentNullException.ThrowIfNull(attributes);
        var body = JsonSerializer.SerializeToNode(attributes, ApiRequest.Json)!;
        foreach (var name in clear ?? [])
        {
            body[JsonNamingPolicy.CamelCase.ConvertName(name)] = null;
        }

        return _connection.ReadAsync<Meter>(ApiRequest.For(HttpMethod.Put, "meters/{id}", id).WithJson(body), cancel);
    }

    /// <summary>Erases a meter and all of its data.</summary>
    public Task DeleteMeterAsync(string id, CancellationToken cancel = default) =>
        _connection.DeleteAsync(ApiRequest.For(HttpMethod.Delete, "meters/{id}", id), cancel);

    /// <summary>Gets a meter's readings from one time, included, to another, excluded.</summary>
    public Task<MeterReadings> GetReadingsAsync(
        string id,
        DateTimeOffset? from = null,
        DateTimeOffset? to = null,
        CancellationToken cancel = default
    ) =>
        _connection.ReadAsync<MeterReadings>(ApiRequest.Get("meters/{id}/readings", id).With(new { from, to }), cancel);

    /// <summary>Deletes the readings that start from one time, included, to another, excluded.</summary>
    public Task DeleteReadingsAsync(
        string id,
        DateTimeOffset from,
        DateTimeOffset to,
        CancellationToken cancel = default
    ) =>
        _connection.DeleteAsync(
            ApiRequest.For(HttpMethod.Delete, "meters/{id}/readings", id).With(new { from, to }),
            cancel
        );

    /// <summary>Lists the groups. The group <c>all</c> always exists.</summary>
    public IAsyncEnumerable<MeterGroup> ListGroupsAsync(CancellationToken cancel = default) =>
        _connection.ListAsync<MeterGroup>(ApiRequest.Get("groups"), cursor: null, cancel);
}
