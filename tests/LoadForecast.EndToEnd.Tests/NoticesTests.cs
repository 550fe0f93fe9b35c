using System.Text.Json;
using System.Text.RegularExpressions;

namespace LoadForecast.EndToEnd.Tests;

public class NoticesTests
{
    [Fact]
    public void Every_package_that_the_tool_includes_has_a_notice()
    {
        var rows = File.ReadLines(Repository.PathTo("THIRD-PARTY-NOTICES.md"))
            .Where(line => line.StartsWith("| `", StringComparison.Ordinal));
        var noted = rows.SelectMany(row => Regex.Matches(row, "`(.+?)`")).Select(name => name.Groups[1].Value).ToList();
        var included = JsonElement
            .Parse(File.ReadAllText(Path.ChangeExtension(Tool.Dll, "deps.json")))
            .At("libraries")
            .EnumerateObject()
            .Where(library => library.Value.Text("type") == "package")
            .Select(library => library.Name.Split('/')[0])
            .ToList();

        Assert.Contains("NodaTime", included);
        Assert.All(included, package =>
            Assert.Contains(noted, name => $"{package}.".StartsWith($"{name}.", StringComparison.Ordinal))
        );
    }
}
