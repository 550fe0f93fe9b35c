using System.Text.Json;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Upgrades;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Meters;

/// <summary>Meters and their attributes.</summary>
internal sealed class MeterFunctions(
    Gate gate,
    VisibleMeters meters,
    MeterSearch search,
    Fleet fleet,
    TotalsStore totals,
    MeterErasure erasure,
    ForecastQueue forecastQueue,
    TimeProvider clock
)
{
    [Function(nameof(GetMeter))]
    public Task<IResult> GetMeter(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "meters/{id}")] HttpRequest request
    ) => gate.RunAsync(request, MeterRoutes.GetMeter, GetAsync);

    [Function(nameof(PutMeter))]
    public Task<IResult> PutMeter(
        [HttpTrigger(AuthorizationLevel.Anonymous, "put", Route = "meters/{id}")] HttpRequest request
    ) => gate.RunAsync(request, MeterRoutes.PutMeter, PutAsync);

    [Function(nameof(DeleteMeter))]
    public Task<IResult> DeleteMeter(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "meters/{id}")] HttpRequest request
    ) =>
        gate.RunAsync(request, MeterRoutes.DeleteMeter, async call =>
            await erasure.EraseAsync(call.Id()) ? Results.NoContent() : throw ApiException.NotFound("meter")
        );

    private async Task<IResult> GetAsync(ApiCall call)
    {
        var named = await meters.NamedAsync(call);
        var meter = named.ToWire(search, call.Caller);
        var group = GroupTree.GroupOf(named.Record.Info());
        if (
            meter.Quality is { } quality
            && (await totals.GroupAsync(group, call.Cancel))?.Read().SuspectedHead == meter.Id
        )
        {
            Note[] warning = [LargestMember.Warning(meter.Id, group)];
            meter = meter with { Quality = quality with { Flags = [.. quality.Flags, .. warning.ToWire()] } };
        }

        return ApiJson.Reply(meter);
    }

    private async Task<IResult> PutAsync(ApiCall call)
    {
        var stated = Attributes(await call.BodyAsync<Dictionary<string, JsonElement>>());
        if (call.Caller.IsLimited)
        {
            // It cannot create a meter either: being allowed or refused an id would tell it which ids others use.
            await meters.NamedAsync(call);
            if (stated.TryGetValue(MeterField.Group, out var group) && !call.Caller.SeesGroup(group))
            {
                throw new ApiException(
                    403,
                    "group-not-allowed",
                    "This key can move a meter only between its own groups."
                );
            }
        }

        RequireActiveSpan(stated);
        RequireDatableMove(call, stated);
        var changes = new Dictionary<string, Dictionary<MeterField, string?>> { [call.Id()] = stated };
        var cohorts = await fleet.DescribeAsync(
            changes,
            clock.GetUtcNow().UtcTicks,
            meter => call.Caller.SeesGroup(meter?.Info().Group),
            CancellationToken.None
        );
        await forecastQueue.EnqueueAsync(cohorts, CancellationToken.None);
        return await GetAsync(call);
    }

    /// <summary>
    /// An attribute that is left out stays as it is, and null clears it. What GET adds is ignored, so that its answer
    /// can be sent back.
    /// </summary>
    private static Dictionary<MeterField, string?> Attributes(Dictionary<string, JsonElement> body)
    {
        var stated = new Dictionary<MeterField, string?>();
        foreach (var (name, value) in body)
        {
            if (name.All(char.IsAsciiLetter) && Enum.TryParse<MeterField>(name, ignoreCase: true, out var field))
            {
                var isDegrees =
                    field is MeterField.Latitude or MeterField.Longitude && value.ValueKind == JsonValueKind.Number;
                var text = isDegrees ? value.GetRawText() : TextOf(name, value);
                stated[field] = AttributeRules.Problem(field, text) is { } problem
                    ? throw ApiException.BadBody($"'{name}' cannot be used. {problem}")
                    : text;
            }
            else if (
                !typeof(Wire.Meter)
                    .GetProperties()
                    .Any(property => property.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            )
            {
                throw ApiException.BadBody(
                    "A meter's attributes are group, validFrom, role, segment, timeZone, holidays, model, activeFrom, activeTo, "
                        + "latitude and longitude; the body has another."
                );
            }
        }

        return stated;
    }

    /// <summary>A dated move changes whom past events called, in groups that a limited key may not see.</summary>
    private static void RequireDatableMove(ApiCall call, Dictionary<MeterField, string?> stated)
    {
        if (stated.GetValueOrDefault(MeterField.ValidFrom) is null)
        {
            return;
        }

        if (call.Caller.IsLimited)
        {
            throw new ApiException(403, "key-limited", "Only a key for the whole fleet can date a move.");
        }

        if (!stated.ContainsKey(MeterField.Group))
        {
            throw ApiException.BadBody("'validFrom' dates a move, so it needs 'group'.");
        }
    }

    private static void RequireActiveSpan(Dictionary<MeterField, string?> stated)
    {
        if (
            UnixTime.TryParse(stated.GetValueOrDefault(MeterField.ActiveFrom), out var from)
            && UnixTime.TryParse(stated.GetValueOrDefault(MeterField.ActiveTo), out var to)
            && to <= from
        )
        {
            throw ApiException.BadBody("'activeTo' must be after 'activeFrom'.");
        }
    }

    private static string? TextOf(string name, JsonElement value)
    {
        try
        {
            return value.GetString();
        }
        catch (InvalidOperationException)
        {
            throw ApiException.BadBody($"'{name}' must be text or null.");
        }
    }
}
