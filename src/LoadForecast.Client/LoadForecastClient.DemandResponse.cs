namespace LoadForecast.Client;

public sealed partial class LoadForecastClient
{
    /// <summary>Predicts a meter's load in an event that has not been called.</summary>
    /// <param name="strategy">By default, past events of every strategy count alike.</param>
    public Task<Reduction> GetReductionAsync(
        string id,
        DateTimeOffset start,
        DateTimeOffset end,
        string? strategy = null,
        PredictionQuery? query = null,
        CancellationToken cancel = default
    ) =>
        _connection.ReadAsync<Reduction>(
            ApiRequest
                .Get("meters/{id}/reduction", id)
                .With(
                    new
                    {
                        start,
                        end,
                        strategy,
                    }
                )
                .With(query),
            cancel
        );

    /// <summary>Plans whom to call, under which strategy, to reach a target.</summary>
    public Task<DispatchPlan> CreateDispatchPlanAsync(NewDispatchPlan plan, CancellationToken cancel = default) =>
        _connection.ReadAsync<DispatchPlan>(new ApiRequest(HttpMethod.Post, "dispatch-plans").WithJson(plan), cancel);

    /// <summary>Calls an event, such as the <see cref="DispatchPlan.Event"/> of a plan.</summary>
    public Task<ResponseEvent> CreateEventAsync(NewEvent called, CancellationToken cancel = default) =>
        _connection.ReadAsync<ResponseEvent>(new ApiRequest(HttpMethod.Post, "events").WithJson(called), cancel);

    /// <summary>Lists the events, or those that overlap a span of time.</summary>
    public IAsyncEnumerable<ResponseEvent> ListEventsAsync(
        DateTimeOffset? from = null,
        DateTimeOffset? to = null,
        CancellationToken cancel = default
    ) => _connection.ListAsync<ResponseEvent>(ApiRequest.Get("events").With(new { from, to }), cursor: null, cancel);

    /// <summary>Lists the events of a meter, a group or a programme.</summary>
    public IAsyncEnumerable<ResponseEvent> ListEventsAsync(EventFilter filter, CancellationToken cancel) =>
        _connection.ListAsync<ResponseEvent>(ApiRequest.Get("events").With(filter), cursor: null, cancel);

    /// <summary>Amends an event, ends it early or cancels it, under the same id.</summary>
    public Task<ResponseEvent> AmendEventAsync(
        string id,
        EventAmendment amendment,
        CancellationToken cancel = default
    ) =>
        _connection.ReadAsync<ResponseEvent>(
            ApiRequest.For(HttpMethod.Patch, "events/{id}", id).WithJson(amendment),
            cancel
        );

    /// <summary>Takes meters out of an event.</summary>
    public Task<ResponseEvent> OptOutAsync(string id, NewOptOuts meters, CancellationToken cancel = default) =>
        _connection.ReadAsync<ResponseEvent>(
            ApiRequest.For(HttpMethod.Post, "events/{id}/opt-outs", id).WithJson(meters),
            cancel
        );

    /// <summary>Lists the meters that an event calls.</summary>
    public IAsyncEnumerable<EventCall> ListCallsAsync(string id, CancellationToken cancel = default) =>
        _connection.ListAsync<EventCall>(ApiRequest.Get("events/{id}/calls", id), cursor: null, cancel);

    /// <summary>Gets an event.</summary>
    public Task<ResponseEvent> GetEventAsync(string id, CancellationToken cancel = default) =>
        _connection.ReadAsync<ResponseEvent>(ApiRequest.Get("events/{id}", id), cancel);

    /// <summary>Deletes an event.</summary>
    public Task DeleteEventAsync(string id, CancellationToken cancel = default) =>
        _connection.DeleteAsync(ApiRequest.For(HttpMethod.Delete, "events/{id}", id), cancel);

    /// <summary>Gets what is expected of an event. For a large one, it waits until that is worked out.</summary>
    /// <param name="meterId">Only this one of the event's meters.</param>
    public Task<EventPrediction> GetPredictionAsync(
        string id,
        PredictionQuery? query = null,
        string? meterId = null,
        CancellationToken cancel = default
    ) =>
        _connection.ReadAsync<EventPrediction>(
            ApiRequest.Get("events/{id}/prediction", id).With(query).With(new { meterId }),
            cancel
        );

    /// <summary>Gets what an event delivered. For a large one, it waits until that is worked out.</summary>
    /// <param name="meterId">Only this one of the event's meters.</param>
    public Task<EventSettlement> GetSettlementAsync(
        string id,
        SettlementQuery? query = null,
        string? meterId = null,
        CancellationToken cancel = default
    ) =>
        _connection.ReadAsync<EventSettlement>(
            ApiRequest.Get("events/{id}/settlement", id).With(query).With(new { meterId }),
            cancel
        );
}
