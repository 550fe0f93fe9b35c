using System.Text.Json;
using System.Text.Json.Serialization;

namespace LoadForecast.Core.Tests.Oracles;

/// <summary>Generated inputs and a peer's answers for them, as <c>make.py</c> wrote them.</summary>
internal sealed class Oracle(string name)
{
    private static readonly JsonSerializerOptions Options = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    private readonly JsonElement root = JsonElement.Parse(
        File.ReadAllText(Repository.PathTo($"tests/LoadForecast.Core.Tests/Oracles/{name}.json"))
    );

    public double[] this[string key] => Get<double[]>(key);

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (left, right) => Math.Abs(left - right) <= tolerance);

    public double Number(string key) => Get<double>(key);

    public T Get<T>(string key) => root.GetProperty(key).Deserialize<T>(Options);
}
