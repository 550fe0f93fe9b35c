using System.Reflection;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Web;
using LoadForecast.Client;
using LoadForecast.EndToEnd.Tests.OpenApi;
using LoadForecast.EndToEnd.Tests.OpenApi.Generation;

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

        // A plan's quantity goes in its body.
        string[] unsent = operation.Id == "CreateDispatchPlan" ? ["quantity"] : ["cursor"];
        Assert.Equal(
            (operation.Method, $"/prefix/api/v1/{Regex.Replace(operation.Route, @"{\w+}", "text")}"),
            (sent.Method.Method, sent.RequestUri.AbsolutePath)
        );
        Assert.Equal(
            described.Except(unsent).Order(),
            HttpUtility.ParseQueryString(sent.RequestUri.Query).AllKeys.Except(unsent).Order()
        );
    }

    [Theory]
    [MemberData(nameof(Operations))]
    public void Its_method_sends_and_returns_the_wire_types_of_its_route(string id)
    {
        var route = ListedRoute.All.Single(listed => listed.Name == id).Route;
        var method = Find(id).Item2;
        var result = method.ReturnType.GenericTypeArguments.SingleOrDefault();
        var isList = result is not null && method.ReturnType.GetGenericTypeDefinition() == typeof(IAsyncEnumerable<>);

        Assert.Equal(
            route.Replies[0].Contents.FirstOrDefault()?.Type,
            isList ? typeof(Page<>).MakeGenericType(result) : result
        );
        if (route.Body?.Type is { } body)
        {
            Assert.Equal(body, method.GetParameters().First(parameter => parameter.Name != "id").ParameterType);
        }
    }

    private static (Operation, MethodInfo) Find(string id)
    {
        static int ValuesIn(Type type) =>
            type.Assembly == typeof(LoadForecastClient).Assembly ? type.GetProperties().Length : 1;

        var method = typeof(LoadForecastClient)
            .GetMethods()
            .Where(each => each.Name == $"{id}Async")
            .MaxBy(each => each.GetParameters().Sum(parameter => ValuesIn(parameter.ParameterType)));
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
}
