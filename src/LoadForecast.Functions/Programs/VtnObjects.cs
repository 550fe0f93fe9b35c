using System.Text.Json.Nodes;
using System.Xml;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Functions.Programs;

/// <summary>Programmes and events as OpenADR 3.1 has them.</summary>
internal static class VtnObjects
{
    private const int LongestName = 128;

    public static string NameOf(string text) => text.Length <= LongestName ? text : RowKeys.Hash(text, 64);

    public static JsonObject OfProgram(string id) => new() { ["programName"] = NameOf(id) };

    /// <summary>
    /// One interval at the SIMPLE level 1, with the meters' ids as targets. Where they all have one strategy, that is its
    /// CONTROL_SETPOINT.
    /// </summary>
    /// <returns>Null if it calls nobody. An event without targets would go to everyone.</returns>
    public static JsonObject? OfEvent(EventRecord? called, string vtnProgramId)
    {
        var left = (called?.OptOuts ?? []).Select(each => each.MeterId).ToHashSet();
        var targets = Array.FindAll(called?.Targets ?? [], target => !left.Contains(target.MeterId!));
        if (called is null || called.IsCancelled || targets.Length == 0)
        {
            return null;
        }

        JsonArray payloads = [Payload("SIMPLE", 1)];
        if (targets.Select(target => target.Strategy).Distinct().ToList() is [var strategy])
        {
            payloads.Add(Payload("CONTROL_SETPOINT", NameOf(strategy)));
        }

        return new()
        {
            ["programID"] = vtnProgramId,
            ["eventName"] = called.Id,
            ["targets"] = new JsonArray([.. targets.Select(target => (JsonNode)NameOf(target.MeterId!))]),
            ["intervalPeriod"] = new JsonObject
            {
                ["start"] = UnixTime.Format(called.Start),
                ["duration"] = XmlConvert.ToString(TimeSpan.FromSeconds(called.End - called.Start)),
            },
            ["intervals"] = new JsonArray(new JsonObject { ["id"] = 0, ["payloads"] = payloads }),
        };
    }

    private static JsonObject Payload(string type, JsonNode value) =>
        new() { ["type"] = type, ["values"] = new JsonArray(value) };
}
