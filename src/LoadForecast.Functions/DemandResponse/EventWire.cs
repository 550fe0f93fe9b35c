using LoadForecast.Functions.Http;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Programs;
using Riok.Mapperly.Abstractions;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>Events as the API gives them.</summary>
[Mapper]
internal sealed partial class EventWire(ServiceSettings settings, DeliveryStore deliveries, TimeProvider clock)
{
    public static partial Wire.EventTarget Of(EventTarget target);

    /// <param name="mostListed">Of its targets, and of its opt-outs.</param>
    public async Task<Wire.ResponseEvent> OfAsync(
        EventRecord called,
        CancellationToken cancel,
        int mostListed = int.MaxValue
    )
    {
        var now = clock.GetUtcNow().ToUnixTimeSeconds();
        return new()
        {
            Id = called.Id,
            Start = ApiJson.Time(called.Start),
            End = ApiJson.Time(called.End),
            State = StateAt(called, now),
            Strategies = [.. called.Targets.Select(target => target.Strategy).Distinct()],
            TargetCount = called.Targets.Length,
            Targets = [.. called.Targets.Take(mostListed).Select(Of)],
            Program = called.Program,
            Revision = called.Revision,
            OptOuts = [.. (called.OptOuts ?? []).Take(mostListed).Select(left => left.MeterId)],
            Delivery =
                settings.HasVtn() && called.Program is { } program
                    ? DeliveryOf(called, await deliveries.FindAsync(program, called.Id, cancel), now)
                    : null,
        };
    }

    private static string StateAt(EventRecord called, long now) =>
        called switch
        {
            { IsCancelled: true } => "cancelled",
            _ when now < called.Start => "upcoming",
            _ when now < called.End => "active",
            _ => "ended",
        };

    private static Wire.EventDelivery DeliveryOf(EventRecord called, DeliveryRecord? delivery, long now)
    {
        var state = delivery switch
        {
            null when called.End <= now || called.IsCancelled => "not-sent",
            null => "pending",
            _ when delivery.Version != called.Version() => Math.Max(called.End, delivery.End) <= now
                ? "not-sent"
                : "pending",
            { IsRefused: true } => "refused",
            { VtnId: null } => "withdrawn",
            _ => "delivered",
        };
        return new()
        {
            State = state,
            VtnId = delivery?.VtnId,
            AnsweredAt = delivery?.AnsweredAt,
            Reason = delivery?.Reason,
        };
    }
}
