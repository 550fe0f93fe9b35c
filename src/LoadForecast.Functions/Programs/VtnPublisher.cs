using System.Text.Json.Nodes;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Programs;
using LoadForecast.Storage.Tables;
using Microsoft.Extensions.Logging;

namespace LoadForecast.Functions.Programs;

/// <summary>
/// Brings the VTN's programmes and events up to date with the stored ones. It sends only what differs from what the VTN
/// last took, and looks an object up by name before creating it, so that nothing is published twice.
/// </summary>
internal sealed partial class VtnPublisher(
    ServiceSettings settings,
    VtnClient vtn,
    ProgramStore programs,
    EventStore events,
    DeliveryStore deliveries,
    TimeProvider clock,
    ILogger<VtnPublisher> log
)
{
    private const string Events = "events";

    /// <returns>False if the VTN could not be reached. The rest is then still to be sent.</returns>
    public async Task<bool> TryPublishAllAsync(Action onSent, CancellationToken cancel)
    {
        var isDone = true;
        await foreach (var program in programs.ListAsync(after: null, cancel))
        {
            isDone &= await TryPublishAsync(program.Id, onSent, cancel);
        }

        return isDone;
    }

    private async Task<bool> TryPublishAsync(string program, Action onSent, CancellationToken cancel)
    {
        var ahead = new Period(clock.GetUtcNow().ToUnixTimeSeconds(), TimeParameter.Last);
        var sent = await deliveries
            .ListAsync(program, cancel)
            .ToDictionaryAsync(each => each.Id, cancellationToken: cancel);

        // An event that was ended early or deleted may still be running by what the VTN knows.
        var coming = (await events.OfProgramAsync(program, ahead, cancel)).Select(called => called.Id);
        var unsent = new Queue<string>(
            coming
                .Union(sent.Values.Where(each => each.End > ahead.Start).Select(each => each.Id))
                .Order(StringComparer.Ordinal)
        );
        try
        {
            var vtnProgramId = await PublishProgramAsync(
                program,
                sent.GetValueOrDefault(DeliveryRecord.OfProgram),
                cancel
            );
            for (; unsent.TryPeek(out var id); unsent.Dequeue())
            {
                await PublishEventAsync(program, vtnProgramId, sent.GetValueOrDefault(id) ?? new(id, End: 0), cancel);
                onSent();
            }

            return true;
        }
        catch (VtnException failure)
        {
            LogUnsent(failure.Message);
            await NoteWaitingAsync(program, unsent, failure.Message, cancel);
            return false;
        }
    }

    private async Task<string> PublishProgramAsync(string program, DeliveryRecord? sent, CancellationToken cancel)
    {
        var digest = RowKeys.Hash(settings.VtnAddress, 32);
        if (sent is { VtnId: { } known } && sent.Digest == digest)
        {
            return known;
        }

        var id = await vtn.FindAsync("programs?", "programName", VtnObjects.NameOf(program), cancel)
            ?? await vtn.CreateAsync("programs", VtnObjects.OfProgram(program), cancel);
        await deliveries.SaveAsync(
            program,
            new(DeliveryRecord.OfProgram, End: 0) { VtnId = id, Digest = digest },
            cancel
        );
        return id;
    }

    private async Task PublishEventAsync(
        string program,
        string vtnProgramId,
        DeliveryRecord sent,
        CancellationToken cancel
    )
    {
        var called = await events.FindAsync(sent.Id, cancel);
        var body = VtnObjects.OfEvent(called, vtnProgramId);
        var digest = RowKeys.Hash(settings.VtnAddress + body?.ToJsonString(), 32);
        if (sent.Digest == digest)
        {
            if (sent.Version != called?.Version())
            {
                await deliveries.SaveAsync(program, sent with { Version = called?.Version() }, cancel);
            }

            return;
        }

        // Noted first, so that an event whose answer is lost is still looked for, even if it is deleted meanwhile.
        sent = sent with { End = Math.Max(sent.End, called?.End ?? 0), Digest = null };
        await deliveries.SaveAsync(program, sent, cancel);
        try
        {
            sent = sent with
            {
                VtnId = await SendAsync(vtnProgramId, sent, body, cancel),
                IsRefused = false,
                Reason = null,
            };
        }
        catch (VtnException refusal) when (refusal.Status is not null)
        {
            sent = sent with { IsRefused = true, Reason = refusal.Message };
        }

        await deliveries.SaveAsync(
            program,
            sent with
            {
                Digest = digest,
                Version = called?.Version(),
                AnsweredAt = clock.GetUtcNow(),
            },
            cancel
        );
    }

    /// <param name="body">Null withdraws the event.</param>
    /// <returns>The VTN's id for it; null once it has been withdrawn.</returns>
    private async Task<string?> SendAsync(
        string vtnProgramId,
        DeliveryRecord sent,
        JsonObject? body,
        CancellationToken cancel
    )
    {
        if (body is not null && sent.VtnId is { } known && await vtn.TryReplaceAsync(Events, known, body, cancel))
        {
            return known;
        }

        var id = await vtn.FindAsync(
            $"{Events}?programID={Uri.EscapeDataString(vtnProgramId)}&",
            "eventName",
            sent.Id,
            cancel
        );
        if (body is null)
        {
            await (id is null ? Task.CompletedTask : vtn.DeleteAsync(Events, id, cancel));
            return null;
        }

        return id is not null && await vtn.TryReplaceAsync(Events, id, body, cancel)
            ? id
            : await vtn.CreateAsync(Events, body, cancel);
    }

    private async Task NoteWaitingAsync(
        string program,
        IEnumerable<string> ids,
        string reason,
        CancellationToken cancel
    )
    {
        await foreach (var called in events.FindAsync(ids, cancel))
        {
            var sent = await deliveries.FindAsync(program, called.Id, cancel) ?? new(called.Id, called.End);
            if (sent.Version != called.Version() && sent.Reason != reason)
            {
                await deliveries.SaveAsync(program, sent with { Reason = reason }, cancel);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Events were not published, and will be sent again. {Reason}")]
    private partial void LogUnsent(string reason);
}
