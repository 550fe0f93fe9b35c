using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Web;
using LoadForecast.Client;
using LoadForecast.EndToEnd.Tests.OpenApi;

namespace LoadForecast.EndToEnd.Tests.Client;

/// <summary>
/// Holds the client against <c>openapi.json</c>: its methods, their parameters, and the types that they use.
/// </summary>
public class ClientShapeTests
{
    private static readonly string[] ForBrowsers = ["GetOpenApi", "GetConsole", "GetConsoleFile"];

    public static TheoryData<string> Operations =>
        [.. ApiDescription.Operations.Select(operation => operation.Id).Except(ForBrowsers)];

    [Theory]
    [MemberData(nameof(Operations))]
    public async Task An_operation_has_a_method_that_can_send_each_of_its_parameters(string id)
    {
        var (operation, method) = Find(id);
        using var handler = new StubHandler(StubHandler.Answer(400));
        using var client = new LoadForecastClient(
            StubHandler.Url,
            new ClientOptions { ApiKey = "k", Handler = handler }
        );

        var call = method.Invoke(
            client,
            [.. method.GetParameters().Select(parameter => Sample(parameter.ParameterType))]
        );
        await Assert.ThrowsAsync<LoadForecastException>(() =>
            call as Task ?? ((IAsyncEnumerable<object>)call).CountAsync().AsTask()
        );

        var sent = Assert.Single(handler.Requests).Message;
        var described = (operation.Spec["parameters"]?.AsArray() ?? [])
            .Select(ApiDescription.Resolved)
            .Where(parameter => (string)parameter["in"] == "query")
            .Select(parameter => (string)parameter["name"]);
        string[] paging = ["cursor"];
        Assert.Equal(
            (operation.Method, $"/prefix/api/v1/{operation.Route.Replace("{id}", "text")}"),
            (sent.Method.Method, sent.RequestUri.AbsolutePath)
        );
        Assert.Equal(
            described.Except(paging).Order(),
            HttpUtility.ParseQueryString(sent.RequestUri.Query).AllKeys.Except(paging).Order()
        );
    }

    [Theory]
    [MemberData(nameof(Operations))]
    public void The_types_of_its_body_and_its_answer_have_the_described_properties(string id)
    {
        var (operation, method) = Find(id);
        static JsonNode SchemaOf(JsonNode? message) => message?["content"]?["application/json"]?["schema"];
        var answer = SchemaOf(operation.Spec["responses"].AsObject().First(response => response.Key[0] == '2').Value);
        var result = method.ReturnType.GenericTypeArguments.SingleOrDefault();

        Assert.Equal(answer is null, result is null);
        if (answer is not null)
        {
            var isList = method.ReturnType.GetGenericTypeDefinition() == typeof(IAsyncEnumerable<>);
            AssertFits(result, isList ? ApiDescription.Resolved(answer)["properties"]["items"]["items"] : answer, id);
        }

        if (SchemaOf(operation.Spec["requestBody"]) is { } body)
        {
            AssertFits(method.GetParameters().First(parameter => parameter.Name != "id").ParameterType, body, id);
        }
    }

    private static (Operation, MethodInfo) Find(string id)
    {
        var method = typeof(LoadForecastClient).GetMethod($"{id}Async");
        Assert.True(method is not null, $"The client has no method {id}Async.");
        return (ApiDescription.Operations.Single(operation => operation.Id == id), method);
    }

    /// <summary>A value in which nothing is null, so that every parameter is sent.</summary>
    private static object? Sample(Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        object[] known = ["text", new MemoryStream(), JsonElement.Parse("{}"), Array.Empty<double>()];
        if (Array.Find(known, type.IsInstanceOfType) is { } value)
        {
            return value;
        }

        var sample = type.IsInterface ? null : Activator.CreateInstance(type);
        foreach (var property in type.IsClass ? type.GetProperties() : [])
        {
            property.SetValue(sample, Sample(property.PropertyType));
        }

        return sample;
    }

    private static string[] TypesOf(JsonNode schema) =>
        ApiDescription.Resolved(schema) switch
        {
            var resolved when resolved["oneOf"] is JsonArray choices => [.. choices.SelectMany(TypesOf)],
            var resolved when resolved["type"] is JsonArray types => [.. types.GetValues<string>()],
            var resolved => [(string)resolved["type"]],
        };

    private static void AssertFits(Type type, JsonNode schema, string place)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        schema = ApiDescription.Resolved(schema["oneOf"]?[0] ?? schema);
        if (schema["properties"] is not null)
        {
            AssertHasProperties(type, schema);
            return;
        }

        if ((schema["items"] ?? schema["additionalProperties"]) is JsonObject item)
        {
            AssertFits(type.GenericTypeArguments[^1], item, place);
            return;
        }

        Type[] fitting = (TypesOf(schema)[0], (string)schema["format"]) switch
        {
            ("string", "date-time") => [typeof(DateTimeOffset)],
            ("string", "date") => [typeof(DateOnly)],
            ("string", _) => [typeof(string)],
            ("integer", _) => [typeof(int), typeof(long)],
            ("number", _) => [typeof(double)],
            ("boolean", _) => [typeof(bool)],
            _ => [typeof(JsonElement)],
        };
        Assert.True(fitting.Contains(type), $"{place} is a {type.Name}, and should be a {fitting[0].Name}.");
    }

    private static void AssertHasProperties(Type type, JsonNode schema)
    {
        var properties = type.GetProperties().ToDictionary(property => property.Name, StringComparer.OrdinalIgnoreCase);
        foreach (var (name, described) in schema["properties"].AsObject())
        {
            Assert.True(properties.Remove(name, out var property), $"{type.Name} lacks the property {name}.");
            var isAlwaysThere =
                schema["required"]?.AsArray().GetValues<string>().Contains(name) == true
                && !TypesOf(described).Contains("null");
            var isNullable = new NullabilityInfoContext().Create(property).ReadState == NullabilityState.Nullable;
            Assert.True(isAlwaysThere || isNullable, $"{type.Name}.{property.Name} may be null or missing.");
            AssertFits(property.PropertyType, described, $"{type.Name}.{property.Name}");
        }

        // A plan's event is a NewEvent, of which the service fills only a part.
        Assert.DoesNotContain(properties.Values, property => property.IsDefined(typeof(RequiredMemberAttribute)));
    }
}
