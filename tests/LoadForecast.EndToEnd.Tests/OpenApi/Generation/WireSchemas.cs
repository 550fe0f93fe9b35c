using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using LoadForecast.Client;
using LoadForecast.Functions.Http;

namespace LoadForecast.EndToEnd.Tests.OpenApi.Generation;

/// <summary>
/// The JSON Schemas of the wire types, as <see cref="JsonSchemaExporter"/> gives them, with the prose and the examples
/// of their doc comments.
/// </summary>
/// <param name="requests">The types of request bodies. Answers always have all of their properties.</param>
internal sealed class WireSchemas(Type[] requests)
{
    private static readonly Assembly Wire = typeof(LoadForecastClient).Assembly;

    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        NumberHandling = JsonNumberHandling.Strict,
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
    };

    private static readonly Dictionary<string, XElement> Docs = XDocument
        .Load(Path.ChangeExtension(Wire.Location, "xml"))
        .Descendants("member")
        .ToDictionary(member => member.Attribute("name").Value);

    /// <summary>Generated clients name their types after the schemas, so these keep their released names.</summary>
    private static readonly Dictionary<Type, string> ReleasedNames = new()
    {
        [typeof(ProblemDetails)] = "Problem",
        [typeof(LiveErrors)] = "Live",
        [typeof(ServiceStatus)] = "Status",
        [typeof(RetryResult)] = "Retries",
        [typeof(ServiceDiagnostics)] = "Diagnostics",
        [typeof(UploadPreview)] = "Preview",
        [typeof(MeterReading)] = "Reading",
        [typeof(MeterReadings)] = "Readings",
        [typeof(MeterForecast)] = "Forecast",
        [typeof(ModelReport)] = "Model",
        [typeof(MeterGroup)] = "Group",
        [typeof(KeyInfo)] = "Key",
        [typeof(ResponseEvent)] = "Event",
        [typeof(UnestimatedMeter)] = "Unestimated",
        [typeof(EventPrediction)] = "Prediction",
        [typeof(EventSettlement)] = "Settlement",
        [typeof(ReportProgress)] = "Progress",
        [typeof(ForecastRecord)] = "Record",
        [typeof(ForecastErrors)] = "Errors",
        [typeof(Page<AuditEntry>)] = "AuditPage",
        [typeof(Page<StoredMapping>)] = "MappingPage",
    };

    public SortedDictionary<string, JsonObject> Components { get; } =
        new(StringComparer.Ordinal)
        {
            ["Mapping"] = new()
            {
                ["type"] = "object",
                ["description"] = "The layout of a table, of at most 64 KiB. docs/mapping.schema.json describes it.",
                ["examples"] = JsonNode.Parse(
                    """
                    [{ "meterColumn": "Point", "time": { "columns": ["When"], "format": "dmy", "stamps": "end" },
                       "values": [{ "column": "Energy", "unit": "Wh" }] }]
                    """
                ),
            },
        };

    /// <summary>Adds a type and those that it uses to the components.</summary>
    /// <returns>Its name there.</returns>
    public string Add(Type type)
    {
        var name = NameOf(type);
        if (!Components.ContainsKey(name))
        {
            var exporting = new JsonSchemaExporterOptions
            {
                TreatNullObliviousAsNonNullable = true,
                TransformSchemaNode = Transform,
            };
            Components[name] = Options.GetJsonSchemaAsNode(type, exporting).AsObject();
        }

        return name;
    }

    private static string NameOf(Type type)
    {
        if (type == typeof(JsonElement))
        {
            return "Mapping";
        }

        return ReleasedNames.GetValueOrDefault(type)
            ?? (type.IsGenericType ? $"{NameOf(type.GenericTypeArguments[0])}Page" : type.Name);
    }

    private static XElement DocOf(MemberInfo member)
    {
        static string FullName(Type type) => $"{type.Namespace}.{type.Name}";
        return Docs[member is Type type ? $"T:{FullName(type)}" : $"P:{FullName(member.DeclaringType)}.{member.Name}"];
    }

    private static string SummaryOf(MemberInfo member) =>
        Regex.Replace(DocOf(member).Element("summary").Value.Trim(), @"\s+", " ");

    private IEnumerable<JsonNode> ExamplesOf(Type type) =>
        type.IsGenericType
            ? ExamplesOf(type.GenericTypeArguments[0])
                .Select(item => new JsonObject { ["items"] = new JsonArray(item), ["next"] = null })
            : DocOf(type).Elements("example").Select(example => Completed(example.Value, type));

    /// <summary>An answer's example is written as the service would write it, with the nulls that it leaves out.</summary>
    private JsonNode Completed(string example, Type type) =>
        requests.Contains(type)
            ? JsonNode.Parse(example)
            : JsonSerializer.SerializeToNode(
                JsonSerializer.Deserialize(example, type, ApiJson.Options),
                ApiJson.Options
            );

    private static void Constrain(JsonObject schema, Attribute attribute)
    {
        switch (attribute)
        {
            case ChoicesAttribute choices:
                JsonNode[] values = [.. choices.Values];
                (schema["items"] ?? schema)["enum"] = new JsonArray(values);
                break;
            case RangeAttribute range:
                schema[range.MinimumIsExclusive ? "exclusiveMinimum" : "minimum"] = JsonSerializer.SerializeToNode(
                    range.Minimum
                );
                schema["maximum"] = JsonSerializer.SerializeToNode(range.Maximum);
                break;
            case LengthAttribute length:
                schema["minItems"] = length.MinimumLength;
                schema["maxItems"] = length.MaximumLength;
                break;
            case MinLengthAttribute least:
                schema["minItems"] = least.Length;
                break;
            case MaxLengthAttribute most:
                schema["maxItems"] = most.Length;
                break;
            case DefaultValueAttribute usual:
                schema["default"] = JsonSerializer.SerializeToNode(usual.Value);
                break;
        }
    }

    private JsonObject Transform(JsonSchemaExporterContext context, JsonNode exported)
    {
        var type = Nullable.GetUnderlyingType(context.TypeInfo.Type) ?? context.TypeInfo.Type;
        if (context.Path.IsEmpty)
        {
            return Described(context.TypeInfo, exported.AsObject());
        }

        var property = context.PropertyInfo?.AttributeProvider as PropertyInfo;
        var mayBeNull = context.PropertyInfo is { IsGetNullable: true, ShouldSerialize: null };
        var schema = type switch
        {
            _ when type.Assembly == Wire => ReferenceTo(type, mayBeNull),
            _ when type == typeof(JsonElement) => new JsonObject
            {
                ["type"] = mayBeNull ? new JsonArray("object", "null") : "object",
                ["additionalProperties"] = true,
            },
            _ => Inline(exported.AsObject(), mayBeNull),
        };
        if (property is not null)
        {
            schema["description"] = SummaryOf(property);
            property.GetCustomAttributes().ToList().ForEach(attribute => Constrain(schema, attribute));
        }

        return schema;
    }

    private static JsonObject Inline(JsonObject exported, bool mayBeNull)
    {
        if (exported.ContainsKey("$ref"))
        {
            // The exporter has met it before, inside another wire type, which a reference is about to replace.
            return exported;
        }

        var type = exported["type"] is JsonArray types ? (string)types[0] : (string)exported["type"];
        exported["type"] = mayBeNull ? new JsonArray(type, "null") : type;
        return exported;
    }

    private JsonObject ReferenceTo(Type type, bool mayBeNull)
    {
        var reference = new JsonObject { ["$ref"] = $"#/components/schemas/{Add(type)}" };
        return mayBeNull
            ? new JsonObject { ["oneOf"] = new JsonArray(reference, new JsonObject { ["type"] = "null" }) }
            : reference;
    }

    private JsonObject Described(JsonTypeInfo info, JsonObject schema)
    {
        schema["description"] = SummaryOf(info.Type);
        if (!requests.Contains(info.Type))
        {
            JsonNode[] written =
            [
                .. info.Properties.Where(each => each.ShouldSerialize is null).Select(each => each.Name),
            ];
            schema["required"] = new JsonArray(written);
        }

        if (ExamplesOf(info.Type).ToArray() is [_, ..] examples)
        {
            schema["examples"] = new JsonArray(examples);
        }

        return schema;
    }
}
