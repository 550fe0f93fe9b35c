using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using LoadForecast.EndToEnd.Tests.OpenApi;

namespace LoadForecast.EndToEnd.Tests.Released;

/// <summary>
/// Programs written against a release must keep working. The two text files list what has been released: add to them at
/// each release, and never take a line out. Other tests hold the service to its description.
/// </summary>
public class ReleasedInterfaceTests
{
    private static readonly string[] Combinators = ["allOf", "anyOf", "oneOf"];

    public static TheoryData<string> Verbs => [.. Baseline("verbs.txt")];

    [Fact]
    public void Every_released_route_keeps_its_parameters_and_properties_and_requires_no_more()
    {
        var released = Baseline("routes.txt");
        var operations = ApiDescription.Operations.Where(each => released.Contains($"{each.Method} {each.Route}"));
        var present = operations.SelectMany(FactsOf).ToList();

        Assert.Empty(released.Except(present));
        Assert.Empty(present.Where(fact => fact.Contains(" requires ", StringComparison.Ordinal)).Except(released));
    }

    [Theory]
    [MemberData(nameof(Verbs))]
    public async Task Every_released_verb_keeps_its_options(string line)
    {
        var words = line.Split(' ').ToLookup(word => word.StartsWith('-'));

        var help = await Tool.RunAsync([.. words[false], "--help"]);

        Assert.Contains($"loadforecast {string.Join(' ', words[false])} ", help.Output);
        Assert.Empty(
            words[true].Except(Regex.Matches(help.Output, "(?m)^  (--[a-z-]+)").Select(match => match.Groups[1].Value))
        );
    }

    private static string[] Baseline(string name) =>
        File.ReadAllLines(Repository.PathTo($"tests/LoadForecast.EndToEnd.Tests/Released/{name}"));

    /// <summary>A line for each thing that a caller may rely on.</summary>
    private static List<string> FactsOf(Operation operation)
    {
        var route = $"{operation.Method} {operation.Route}";
        List<string> facts = [route];
        foreach (var parameter in Items(operation.Spec["parameters"]).Select(ApiDescription.Resolved))
        {
            facts.AddRange(FactsOf(parameter["schema"], $"{route} {parameter["in"]} {parameter["name"]}"));
            if ((bool?)parameter["required"] == true)
            {
                facts.Add($"{route} requires {parameter["name"]}");
            }
        }

        facts.AddRange(ContentFacts(operation.Spec["requestBody"], $"{route} body"));
        foreach (var (status, answer) in Members(operation.Spec["responses"]).Where(each => each.Key[0] == '2'))
        {
            facts.Add($"{route} {status}");
            facts.AddRange(ContentFacts(answer, $"{route} {status}"));
        }

        return facts;
    }

    private static IEnumerable<string> ContentFacts(JsonNode? message, string place) =>
        Members(ApiDescription.Resolved(message)?["content"])
            .SelectMany(content => FactsOf(content.Value["schema"], $"{place} $").Append($"{place} {content.Key}"));

    private static IEnumerable<string> FactsOf(JsonNode? schema, string place)
    {
        if (ApiDescription.Resolved(schema) is not JsonObject resolved)
        {
            return [];
        }

        return
        [
            .. Items(resolved["type"]).Select(type => $"{place}:{type}"),
            .. Items(resolved["enum"]).Select(value => $"{place}={value}"),
            .. Members(resolved["properties"])
                .SelectMany(property => FactsOf(property.Value, $"{place}.{property.Key}")),
            .. FactsOf(resolved["items"], $"{place}[]"),
            .. Combinators.SelectMany(name => Items(resolved[name])).SelectMany(part => FactsOf(part, place)),
        ];
    }

    private static JsonNode[] Items(JsonNode? node) =>
        node switch
        {
            null => [],
            JsonArray items => [.. items],
            _ => [node],
        };

    private static JsonObject Members(JsonNode? node) => node?.AsObject() ?? [];
}
