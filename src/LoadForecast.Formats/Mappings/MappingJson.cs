using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace LoadForecast.Formats.Mappings;

/// <summary>Mappings as the JSON that users write. A mistake is refused with its place.</summary>
internal static class MappingJson
{
    public const int MostBytes = 64 << 10;

    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        NumberHandling = JsonNumberHandling.Strict,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false) },
    };

    public static string Write(Mapping mapping) => JsonSerializer.Serialize(mapping, Options);

    public static ReadResult<Mapping> Parse(string json) =>
        ReadResult.Of(() =>
        {
            MappingCheck.Require(json.Length <= MostBytes, $"it is over {MostBytes >> 10} KiB");
            var mapping = Deserialize(json);
            MappingCheck.Check(mapping);
            return mapping;
        });

    private static Mapping Deserialize(string json)
    {
        try
        {
            return JsonSerializer.Deserialize<Mapping>(json, Options)
                ?? throw MappingCheck.Bad("it is not a JSON object");
        }
        catch (JsonException bad)
        {
            var lacking = bad.Message.Split("missing required properties") is [_, var names]
                ? $" It lacks{names.Split(':')[^1]}"
                : "";
            throw MappingCheck.Bad(
                (
                    $"at {Refusal.Excerpt(bad.Path)}, line {bad.LineNumber + 1}, it does not follow "
                    + $"mapping.schema.json.{lacking}"
                ).TrimEnd('.')
            );
        }
    }
}
